"""Who holds which role: on a tenant or globally, in each document's spelling."""

from pyramid_identity.api.acls.roles import grant_resource
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.v2 import V2, lists, members, roles
from pyramid_identity.api.v2.acls import ForAdmins, RoleRefs
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.api.v2.tenants import tenant_in_path
from pyramid_identity.api.v2.users import user_in_path
from pyramid_identity.core.access import assignments, grants
from pyramid_identity.core.v2 import visible, writing
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import KEY_LENGTH
from pyramid_identity.model.roles import SYSTEM, Actor, Grant, Role, Scope

ROLE_REF = schemas.obj({"roleId": schemas.key(), "tenantId": schemas.key(null=True)}, ["roleId"])
SHOWN_REF = {"id": int, "roleId": str, "tenantId?": str}

tenant_role = V2.route("/tenants/{tenant_id}/users/{user_id}/roles/OS-KSADM/{role_id}", ForAdmins)
global_role = V2.route("/users/{user_id}/roles/OS-KSADM/{role_id}", ForAdmins)
draft_global_role = V2.route("/users/{user_id}/OS-KSADM/roles/{role_id}", ForAdmins)
role_refs = V2.route("/users/{user_id}/roleRefs", RoleRefs)


def _grant_in_path(request: Request) -> Grant:
    tenant_id = tenant_in_path(request).id if "tenant_id" in request.matchdict else None
    return visible.grant_of(user_in_path(request).id, tenant_id, roles.role_in_path(request).id)


@V2.route("/tenants/{tenant_id}/users/{user_id}/roles", ForAdmins).on(
    "GET", rule="list_grants", query=lists.query(), dialect=SHIPPED, answer=roles.MANY
)
def list_roles_on_tenant(request: Request) -> Member:
    scope = Scope("project", tenant_in_path(request).id)
    held = assignments.roles_of(request.unit, user_in_path(request).id, scope)
    return roles.answer_among(request, (role.id for role in held))


@V2.route("/tenants/{tenant_id}/OS-KSADM/roles", ForAdmins).on(
    "GET", rule="list_role_assignments", query=lists.query(), dialect=DRAFT, answer=roles.MANY
)
def list_roles_of_tenant(request: Request) -> Member:
    held = visible.assignments_on(request.unit, request.matchdict["tenant_id"])
    return roles.answer_among(request, (each.role_id for each in held))


@V2.route("/users/{user_id}/roles", ForAdmins).on(
    "GET", rule="list_system_grants_for_user", query=lists.query(), dialect=SHIPPED, answer=roles.MANY
)
@V2.route("/users/{user_id}/OS-KSADM/roles", ForAdmins).on(
    "GET", rule="list_system_grants_for_user", query=lists.query("serviceId"), dialect=DRAFT, answer=roles.MANY
)
def list_global_roles(request: Request) -> Member:
    actor = Actor("user", user_in_path(request).id)
    return roles.answer_among(request, grants.granted_role_ids(request.unit, actor, SYSTEM))


@tenant_role.on("PUT", rule="create_grant", dialect=SHIPPED, answer=roles.ONE)
def give_role_on_tenant(request: Request) -> Member:
    writing.give_once(request.unit, _grant_in_path(request))
    return roles.show_role(request)


@global_role.on("PUT", rule="create_system_grant_for_user", dialect=SHIPPED)
@draft_global_role.on("PUT", rule="create_system_grant_for_user", dialect=DRAFT)
def give_global_role(request: Request) -> None:
    grants.give(request.unit, _grant_in_path(request))


@draft_global_role.on("GET", rule="check_system_grant_for_user", dialect=DRAFT, answer=roles.ONE)
def show_global_role(request: Request) -> Member:
    grants.need(request.unit, _grant_in_path(request))
    return roles.show_role(request)


@tenant_role.on("DELETE", rule="revoke_grant", dialect=SHIPPED)
@global_role.on("DELETE", rule="revoke_system_grant_for_user", dialect=SHIPPED)
@draft_global_role.on("DELETE", rule="revoke_system_grant_for_user", dialect=DRAFT)
def take_role(request: Request) -> None:
    grants.take(request.unit, _grant_in_path(request))


# Each roleRef is a grant, and that grant's v3 resource decides who may see, make or remove it.


def render_role_ref(request: Request, grant: Grant) -> Member:
    member = {"id": visible.role_ref_id(grant), "roleId": grant.role_id, "tenantId": grant.scope_id or None}
    return members.without_nulls(member)


@role_refs.on(
    "GET", rule="list_grants", query=lists.query(), dialect=DRAFT, answer=lists.of("roleRefs", SHOWN_REF, bare=True)
)
def list_role_refs(request: Request) -> Member:
    refs = visible.role_refs(request.unit, user_in_path(request).id)
    readable = (each for each in refs if request.has_permission(Permission.READ, grant_resource(request, each)))
    return lists.answer(request, "roleRefs", lists.Derived(readable, visible.role_ref_id), render_role_ref, bare=True)


@role_refs.on(
    "POST",
    rule="create_grant",
    body=schemas.wrapped("roleRef", ROLE_REF),
    status=201,
    dialect=DRAFT,
    answer={"roleRef": SHOWN_REF},
)
def add_role_ref(request: Request) -> Member:
    unit, given = request.unit, request.validated["roleRef"]
    role = visible.find(unit, Role, given["roleId"], or_name=True)
    grant = visible.grant_of(request.matchdict["user_id"], given.get("tenantId"), role.id if role else given["roleId"])
    request.require(Permission.UPDATE, grant_resource(request, grant))
    user_in_path(request)
    visible.need(unit, Role, grant.role_id)
    if grant.scope != SYSTEM:
        visible.need(unit, Project, grant.scope_id)
    writing.give_once(unit, grant)
    return {"roleRef": render_role_ref(request, grant)}


@V2.route("/users/{user_id}/roleRefs/{role_ref_id}", RoleRefs).on("DELETE", rule="revoke_grant", dialect=DRAFT)
def remove_role_ref(request: Request) -> None:
    refs, id = visible.role_refs(request.unit, request.matchdict["user_id"]), request.matchdict["role_ref_id"]
    grant = next((each for each in refs if str(visible.role_ref_id(each)) == id), None)
    request.require(Permission.DELETE, grant_resource(request, grant) if grant else ForAdmins(request))
    user_in_path(request)
    if grant is None:
        raise NotFound(f"Could not find roleRef: {id[:KEY_LENGTH]}.")
    grants.take(request.unit, grant)
