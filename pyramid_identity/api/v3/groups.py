"""Groups and their members."""

from pyramid_identity.api.acls.tenancy import GroupMember, GroupMembers, GroupResource, Groups, GroupsOfUser
from pyramid_identity.api.http.formats import Member, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.collection import Rendering, Schema
from pyramid_identity.api.v3.collection.routes import Routes, in_home_domain, in_path
from pyramid_identity.api.v3.users import USERS
from pyramid_identity.core.access import memberships
from pyramid_identity.core.tenancy import groups
from pyramid_identity.model.users import Group, User

GROUP_SCHEMA = Schema(
    Group,
    "group",
    {"name": schemas.name(), "domain_id": schemas.key(null=True), "description": schemas.description()},
    required=["name"],
    ignored=["membership_expires_at"],
)
GROUPS = Rendering(GROUP_SCHEMA, "groups")
group_routes = Routes(
    GROUPS,
    Groups,
    GroupResource,
    create=groups.create,
    update=groups.update,
    delete=groups.delete,
    defaults=in_home_domain,
).serve()


@V3.route("/groups/{group_id}/users", GroupMembers, "group_users").on("GET", rule="list_users_in_group", **USERS.listed)
def list_members(request: Request) -> Member:
    group_id, listing = group_routes.record_of(request).id, request.visible(USERS.schema.filters.listing(request))
    return USERS.answer_page(request, groups.members(request.unit, group_id, listing))


@V3.route("/users/{user_id}/groups", GroupsOfUser, "user_groups").on(
    "GET", rule="list_groups_for_user", **GROUPS.listed
)
def list_groups_of_user(request: Request) -> Member:
    ends = memberships.ends(request.unit, in_path(request, User).id)
    answer = GROUPS.answer_among(request, ends)
    for group in answer["groups"]:
        group["membership_expires_at"] = timestamp(ends[group["id"]])
    return answer


member = V3.route("/groups/{group_id}/users/{user_id}", GroupMember, "group_user")


@member.on("GET", rule="check_user_in_group", status=204)
def check_member(request: Request) -> None:
    groups.check_member(request.unit, **request.matchdict)


@member.on("PUT", rule="add_user_to_group")
def add_member(request: Request) -> None:
    groups.add_member(request.unit, **request.matchdict)


@member.on("DELETE", rule="remove_user_from_group")
def remove_member(request: Request) -> None:
    groups.remove_member(request.unit, **request.matchdict)
