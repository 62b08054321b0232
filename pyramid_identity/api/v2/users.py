"""Users."""

from typing import Any

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ANY_OTHERS, Titled
from pyramid_identity.api.v2 import V2, exchange, lists, members
from pyramid_identity.api.v2.acls import ForAdmins
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.tenancy import users as core_users
from pyramid_identity.core.v2 import visible, writing
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import KEY_LENGTH, name_key
from pyramid_identity.model.roles import Role
from pyramid_identity.model.users import User

PASSWORDS = ("OS-KSADM:password", "password")
FIELDS = {
    "name": schemas.name(),
    "username": schemas.name(),
    "email": schemas.text(null=True),
    "description": schemas.description(),
    "enabled": schemas.boolean(),
    "tenantId": schemas.text(0, KEY_LENGTH, null=True),
    **members.IN_DEFAULT_DOMAIN,
    **dict.fromkeys(PASSWORDS, schemas.password(null=True)),
}
CREATION = members.schema("user", FIELDS, check=members.needs_one_of("name", "username", "id"))
CHANGE = members.schema("user", FIELDS)
USER = Titled(
    "v2.User",
    {
        "id": str,
        "username": str,
        "email": object,  # to v3 it is an added attribute, of any type
        "enabled": bool,
        **dict.fromkeys(("name?", "tenantId?", "description?"), str),
        **ANY_OTHERS,
    },
)
ONE, MANY = {"user": USER}, lists.of("users", USER)

users = V2.route("/users", ForAdmins)
user = V2.route("/users/{user_id}", ForAdmins)


def render(request: Request, user: User) -> Member:
    enabled = inactivity.is_enabled(request.unit, user)
    member = {"id": user.id, "username": user.name, "email": user.extra.get("email"), "enabled": enabled}
    tenant = visible.find(request.unit, Project, user.default_project_id)
    optional = {
        "name": None if exchange.is_draft(request) else user.name,
        "tenantId": tenant and tenant.id,
        "description": user.description,
    }
    return members.shown(user, member, optional, hidden=PASSWORDS)


def user_in_path(request: Request) -> User:
    return members.in_path(request, User, "user")


def _attributes(request: Request) -> Member:
    given = members.changes(request, "user", added=["email"])
    if "username" in given:
        given.setdefault("name", given.pop("username"))
    if "tenantId" in given:
        given["default_project_id"] = given.pop("tenantId") or None
    # A null password is one that the client left unset. It removes none.
    passwords = [password for name in PASSWORDS if (password := given.pop(name, None)) is not None]
    return {**given, "password": passwords[-1]} if passwords else given


def _dialect_of(body: Any) -> str | None:
    given = body.get("user") if isinstance(body, dict) else None
    if not isinstance(given, dict):
        return None
    return SHIPPED if "name" in given else DRAFT if "username" in given else None


@users.on("GET", rule="list_users", query=lists.query("name"), answer=(MANY, ONE))
def list_users(request: Request) -> Member:
    unit, name = request.unit, request.query.get("name")
    if name is not None and not exchange.is_draft(request):
        return {"user": render(request, visible.need_named(unit, User, name))}
    test = None if name is None else lambda user: user.name_key == name_key(name)
    return lists.answer(request, "users", lists.Stored(unit, User, test=test), render)


@users.on("POST", rule="create_user", body=CREATION, dialect=_dialect_of, draft_status=201, answer=ONE)
@users.on("PUT", rule="create_user", body=CREATION, dialect=DRAFT, status=201, answer=ONE)
def create_user(request: Request) -> Member:
    attributes = members.with_identity("user", _attributes(request), honour_id=exchange.is_draft(request))
    if "name" not in attributes:
        raise Invalid("Invalid input: user.name is required.")
    return {"user": render(request, writing.create_user(request.unit, request.core.hasher, attributes))}


@user.on("GET", rule="get_user", answer=ONE)
def show_user(request: Request) -> Member:
    return {"user": render(request, user_in_path(request))}


@user.on("PUT", rule="update_user", body=CHANGE, dialect=_dialect_of, answer=ONE)
@user.on("POST", rule="update_user", body=CHANGE, dialect=DRAFT, answer=ONE)
def update_user(request: Request) -> Member:
    changed = writing.update_user(request.unit, request.core.hasher, request.matchdict["user_id"], _attributes(request))
    return {"user": render(request, changed)}


@user.on("DELETE", rule="delete_user")
def delete_user(request: Request) -> None:
    core_users.delete(request.unit, user_in_path(request).id)


# Each of these changes one attribute, and ignores the rest of a whole user that is sent.
for _part, _names, _check in (
    ("password", PASSWORDS, members.needs_one_of(*reversed(PASSWORDS))),
    ("enabled", ("enabled",), None),
    ("tenant", ("tenantId",), None),
):
    _fields = {"id": schemas.key(null=True), **{name: FIELDS[name] for name in _names}}
    _body = schemas.wrapped("user", schemas.obj(_fields, () if _check else _names, check=_check))
    for _way, _dialect in (("", None), ("/OS-KSADM", SHIPPED)):
        _route = V2.route(f"/users/{{user_id}}{_way}/{_part}", ForAdmins)
        _route.on("PUT", rule="update_user", body=_body, dialect=_dialect, name=f"set {_part}", answer=ONE)(update_user)


@V2.route("/tenants/{tenant_id}/users", ForAdmins).on(
    "GET", rule="list_role_assignments", query=lists.query(), answer=MANY
)
@V2.route("/tenants/{tenant_id}/OS-KSADM/users", ForAdmins).on(
    "GET", rule="list_role_assignments", query=lists.query("roleId"), dialect=DRAFT, answer=MANY
)
def list_users_of_tenant(request: Request) -> Member:
    unit, role_id = request.unit, request.query.get("roleId")
    role_id = role_id and visible.need(unit, Role, role_id, or_name=True).id
    held = visible.assignments_on(unit, request.matchdict["tenant_id"], role_id or None)
    return lists.answer(request, "users", lists.Stored(unit, User, (each.actor.id for each in held)), render)
