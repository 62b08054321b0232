"""The Guide's global groups and tenant groups."""

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import Titled
from pyramid_identity.api.v2 import V2, lists, members, users
from pyramid_identity.api.v2.acls import ForAdmins
from pyramid_identity.api.v2.exchange import DRAFT
from pyramid_identity.api.v2.tenants import tenant_in_path
from pyramid_identity.core.tenancy import groups
from pyramid_identity.core.v2 import visible, writing
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.users import Group, Membership, User

FIELDS = {
    "id": schemas.key(null=True),
    "name": schemas.name(),
    "description": schemas.description(),
    "tenantId": schemas.key(null=True),
    **members.IN_DEFAULT_DOMAIN,
}
CREATION = schemas.wrapped("group", schemas.obj(FIELDS, check=members.needs_one_of("id", "name")))
CHANGE = schemas.wrapped("group", schemas.obj(FIELDS))
GROUP = Titled("v2.Group", {"id": str, "description": str | None, "name?": str, "tenantId?": str})
ONE, MANY = {"group": GROUP}, lists.of("groups", GROUP)


def render(request: Request, group: Group) -> Member:
    """The Guide's groups go by their ids. One made through v3 has a name besides."""
    optional = {"name": None if group.name == group.id else group.name, "tenantId": visible.tenant_id_of(group)}
    return {"id": group.id, "description": group.description, **members.without_nulls(optional)}


def _group_in_path(request: Request) -> Group:
    return visible.need_group(request.unit, request.matchdict["group_id"], request.matchdict.get("tenant_id"))


def _attributes(request: Request) -> Member:
    given = members.changes(request, "group")
    if given.pop("tenantId", None) not in (None, request.matchdict.get("tenant_id")):
        raise Invalid("group.tenantId differs from the tenant in the path.")
    return given


def list_groups(request: Request) -> Member:
    tenant_id = tenant_in_path(request).id if "tenant_id" in request.matchdict else None
    source = lists.Stored(request.unit, Group, test=lambda group: visible.tenant_id_of(group) == tenant_id)
    return lists.answer(request, "groups", source, render)


def create_group(request: Request) -> Member:
    attributes = members.with_identity("group", _attributes(request), honour_id=True)
    group = writing.create_group(request.unit, attributes, request.matchdict.get("tenant_id"))
    return {"group": render(request, group)}


def show_group(request: Request) -> Member:
    return {"group": render(request, _group_in_path(request))}


def update_group(request: Request) -> Member:
    group, changes = _group_in_path(request), _attributes(request)
    if changes.get("id") == request.matchdict["group_id"]:  # which may be its name
        del changes["id"]
    return {"group": render(request, groups.update(request.unit, group.id, changes))}


def delete_group(request: Request) -> None:
    groups.delete(request.unit, _group_in_path(request).id)


def list_members(request: Request) -> Member:
    ids = (membership.user_id for membership in request.unit.find(Membership, group_id=_group_in_path(request).id))
    return lists.answer(request, "users", lists.Stored(request.unit, User, ids), users.render)


def add_member(request: Request) -> Member:
    group, user = _group_in_path(request), users.user_in_path(request)
    groups.add_member(request.unit, group.id, user.id)
    return {"user": users.render(request, user)}


def remove_member(request: Request) -> None:
    groups.remove_member(request.unit, _group_in_path(request).id, users.user_in_path(request).id)


def _declare(path: str, creating_method: str) -> None:
    collection, group = V2.route(path, ForAdmins), V2.route(f"{path}/{{group_id}}", ForAdmins)
    collection.on("GET", rule="list_groups", query=lists.query(), dialect=DRAFT, answer=MANY)(list_groups)
    collection.on(creating_method, rule="create_group", body=CREATION, status=201, dialect=DRAFT, answer=ONE)(
        create_group
    )
    group.on("GET", rule="get_group", dialect=DRAFT, answer=ONE)(show_group)
    group.on("PUT", rule="update_group", body=CHANGE, dialect=DRAFT, answer=ONE)(update_group)
    group.on("DELETE", rule="delete_group", dialect=DRAFT)(delete_group)
    V2.route(f"{group.path}/users", ForAdmins).on(
        "GET", rule="list_users_in_group", query=lists.query(), dialect=DRAFT, answer=users.MANY
    )(list_members)
    member = V2.route(f"{group.path}/users/{{user_id}}", ForAdmins)
    member.on("PUT", rule="add_user_to_group", status=201, dialect=DRAFT, answer=users.ONE)(add_member)
    member.on("DELETE", rule="remove_user_from_group", dialect=DRAFT)(remove_member)


_declare("/groups", "PUT")
_declare("/tenants/{tenant_id}/groups", "POST")
