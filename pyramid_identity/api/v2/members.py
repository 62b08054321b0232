"""What the bodies of tenants, users, groups, roles and services have in common."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from pyramid_identity.api.http.formats import Member, link
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.v2 import exchange
from pyramid_identity.core.v2 import visible
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import Extensible, Json, R

CHOSEN_ID = schemas.text(
    1,
    64,
    null=True,
    pattern=(
        r"^(?!\.|.*\.(json|xml|atom)$)[A-Za-z0-9_:.@-]+$(?!\n)",
        "must be of letters, digits and _-:.@, with no leading dot and no format suffix",
    ),
)
# A tenant or a user may name the one domain that it can be in.
IN_DEFAULT_DOMAIN = {"domain_id": schemas.text(choices=(DEFAULT_DOMAIN,))}
# These would be taken for added attributes and have no effect, which their sender would not expect.
_OF_V3 = (
    *("domain_id", "parent_id", "is_domain", "tags", "options", "default_project_id"),
    *("password_expires_at", "original_password", "password"),
)


def schema(
    envelope: str,
    fields: Mapping[str, Node],
    required: Collection[str] = (),
    check: Callable[[Json], str | None] | None = None,
) -> Node:
    """A body whose unknown attributes are kept."""
    fields = {"id": schemas.key(null=True), **fields}
    member = schemas.obj(fields, required, check=check, unknown="extra", refused=_OF_V3, ignored=("links", "extra"))
    return schemas.wrapped(envelope, member)


def needs_one_of(*names: str) -> Callable[[Json], str | None]:
    return lambda member: None if any(member.get(name) for name in names) else f"needs {' or '.join(names)}"


def changes(request: Request, envelope: str, added: Collection[str] = ()) -> Member:
    """The attributes in the request's body. Those named in `added` are stored as added attributes."""
    given = dict(request.validated[envelope])
    given.pop("domain_id", None)
    if given.get("id") is None:
        given.pop("id", None)
    if extra := {name: given.pop(name) for name in added if name in given}:
        given["extra"] = {**given.get("extra", {}), **extra}
    return given


def with_identity(envelope: str, attributes: Member, honour_id: bool) -> Member:
    """The attributes of a new record. An id that the client chose is also its name, unless it has one."""
    rest = {name: value for name, value in attributes.items() if name != "id"}
    if not (honour_id and "id" in attributes):
        return rest
    schemas.validate(schemas.wrapped(envelope, schemas.obj({"id": CHOSEN_ID})), {envelope: attributes})
    return {**attributes, "name": attributes.get("name") or attributes["id"]}


def shown(record: Extensible, member: Member, optional: Mapping[str, Any] = {}, hidden: Collection[str] = ()) -> Member:
    """`member`, what is set of `optional`, and those added attributes that could be taken for none of them."""
    taken = {*member, *optional, *hidden, "links"}
    added = {name: value for name, value in record.extra.items() if name not in taken}
    return {**member, **without_nulls(optional), **added}


def without_nulls(member: Mapping[str, Any]) -> Member:
    return {name: value for name, value in member.items() if value is not None}


def in_path(request: Request, cls: type[R], name: str) -> R:
    """The record whose id is in the path. In the drafts, a role or a service may go by its name."""
    or_name = name in ("role", "service") and exchange.is_draft(request)
    return visible.need(request.unit, cls, request.matchdict[f"{name}_id"], or_name)


def url(request: Request, *segments: str) -> str:
    return link(request, "v2.0", *segments)
