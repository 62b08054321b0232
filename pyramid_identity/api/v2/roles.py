"""Roles."""

from collections.abc import Iterable

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ANY_OTHERS, Titled
from pyramid_identity.api.v2 import V2, exchange, lists, members
from pyramid_identity.api.v2.acls import ForAdmins
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.core.access import roles as core_roles
from pyramid_identity.core.v2 import visible, writing
from pyramid_identity.model.catalog import Service
from pyramid_identity.model.roles import Role

FIELDS = {"name": schemas.name(), "description": schemas.description(), "serviceId": schemas.key(null=True)}
ROLE = Titled("v2.Role", {"id": str, "name": str, "description": str | None, "serviceId?": object, **ANY_OTHERS})
ONE, MANY = {"role": ROLE}, lists.of("roles", ROLE)

roles = V2.route("/OS-KSADM/roles", ForAdmins)
role = V2.route("/OS-KSADM/roles/{role_id}", ForAdmins)


def render(request: Request, role: Role) -> Member:
    return members.shown(role, {"id": role.id, "name": role.name, "description": role.description}, service_of(role))


def service_of(role: Role) -> Member:
    return {"serviceId": role.extra.get("serviceId")}


def role_in_path(request: Request) -> Role:
    return members.in_path(request, Role, "role")


def service_id_for(request: Request, given: str) -> str:
    """`serviceId` is a label, which need not name a service."""
    service = visible.find(request.unit, Service, given, or_name=exchange.is_draft(request))
    return service.id if service else given


def answer_among(request: Request, ids: Iterable[str] | None, bare: bool = False) -> Member:
    given = request.query.get("serviceId")
    wanted = (given, service_id_for(request, given)) if given else ()
    test = (lambda role: role.extra.get("serviceId") in wanted) if wanted else None
    return lists.answer(request, "roles", lists.Stored(request.unit, Role, ids, test), render, bare)


@roles.on("GET", rule="list_roles", query=lists.query("serviceId"), answer=MANY)
def list_roles(request: Request) -> Member:
    return answer_among(request, None)


@V2.route("/roles", ForAdmins).on(
    "GET",
    rule="list_roles",
    query=lists.query(),
    dialect=DRAFT,
    name="list roles",
    answer=lists.of("roles", ROLE, bare=True),
)
def list_roles_barely(request: Request) -> Member:
    return answer_among(request, None, bare=True)


@roles.on("POST", rule="create_role", body=members.schema("role", FIELDS, ["name"]), dialect=SHIPPED, answer=ONE)
@roles.on(
    "PUT",
    rule="create_role",
    body=members.schema("role", FIELDS, check=members.needs_one_of("id", "name")),
    dialect=DRAFT,
    status=201,
    answer=ONE,
)
def create_role(request: Request) -> Member:
    attributes = members.with_identity("role", members.changes(request, "role"), exchange.is_draft(request))
    if service_id := attributes.pop("serviceId", None):
        attributes["extra"] = {**attributes.get("extra", {}), "serviceId": service_id_for(request, service_id)}
    return {"role": render(request, writing.create_role(request.unit, attributes))}


@role.on("GET", rule="get_role", answer=ONE)
@V2.route("/roles/{role_id}", ForAdmins).on("GET", rule="get_role", dialect=DRAFT, answer=ONE)
def show_role(request: Request) -> Member:
    return {"role": render(request, role_in_path(request))}


@role.on("DELETE", rule="delete_role")
def delete_role(request: Request) -> None:
    core_roles.delete(request.unit, role_in_path(request).id)
