"""What the routes of every kind of delegation share."""

from collections.abc import Callable, Iterable
from typing import Any

import colander

from pyramid_identity.api.http.formats import Member, parse_time
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.v3 import lists
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.record import KEY_LENGTH, R
from pyramid_identity.model.roles import Role
from pyramid_identity.model.users import User

MOST_ROLES = 1000


class _Time(schemas.Strict):
    """Gives microseconds since the epoch."""

    def convert(self, node: Node, value: Any) -> Any:
        try:
            return parse_time(value)
        except ValueError as error:
            raise colander.Invalid(node, str(error)) from None


EXPIRY = Node(_Time(json_type="string", most=64, nullable=True))
ROLE_REFERENCE = schemas.obj(
    {"id": schemas.key(null=True), "name": schemas.key(null=True)}, check=schemas.needs_id_or_name
)
ROLE_REFERENCES = schemas.array(ROLE_REFERENCE, most=MOST_ROLES, null=True)


def answer_owned(
    request: Request,
    cls: type[R],
    filters: lists.Filters,
    render: Callable[[Request, R], Member],
    owner: str = "user_id",
) -> Member:
    """A list below /users/{user_id}."""
    user = request.unit.need(User, request.matchdict["user_id"])
    page = request.visible(filters.listing(request).narrowed(**{owner: user.id})).page(request.unit, cls)
    return lists.envelope(request, f"{cls.kind.name}s", [render(request, record) for record in page.items], page)


def render_roles(request: Request, role_ids: Iterable[str]) -> list[Member]:
    """A role that has been deleted since is left out."""
    return [ROLES.render(request, role) for role in request.unit.find(Role, id=set(role_ids))]


def answer_roles(request: Request, role_ids: Iterable[str]) -> Member:
    return ROLES.answer_page(request, lists.paging(request).page_among(request.unit, Role, role_ids))


def answer_role(request: Request, role_ids: Iterable[str]) -> Member:
    role_id = request.matchdict["role_id"]
    if role_id not in role_ids:
        raise NotFound(f"Could not find role: {role_id[:KEY_LENGTH]}.")
    return ROLES.answer(request, request.unit.need(Role, role_id))
