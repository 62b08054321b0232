"""Grants: of users and groups, on projects, domains and the system, direct and inherited."""

from pyramid_identity.api.acls.roles import Grants, InheritedGrants, SystemGrants
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.core.access import assignments, grants


def list_granted_roles(request: Request) -> Member:
    here = request.context
    return ROLES.answer_among(request, grants.granted_role_ids(request.unit, here.actor, here.scope, here.inherited))


def check_grant(request: Request) -> None:
    grants.need(request.unit, request.context.grant)


def give_grant(request: Request) -> None:
    grants.give(request.unit, request.context.grant)


def take_grant(request: Request) -> None:
    grants.take(request.unit, request.context.grant)


def _declare(scope: str, actor: str, inherited: bool) -> None:
    place = "system" if scope == "system" else f"{scope}s/{{{scope}_id}}"
    path, relation = f"/{place}/{actor}s/{{{actor}_id}}/roles", f"{scope}_{actor}_role"
    path_end = relation_end = ""
    acl = SystemGrants if scope == "system" else InheritedGrants if inherited else Grants
    if inherited:
        path, relation = f"/OS-INHERIT{path}", f"OS-INHERIT/{relation}"
        path_end, relation_end = "/inherited_to_projects", "_inherited_to_projects"
    one, many = (f"system_{noun}_for_{actor}" if scope == "system" else noun for noun in ("grant", "grants"))
    granted = V3.route(path + path_end, acl, f"{relation}s{relation_end}")
    granted.on("GET", rule=f"list_{many}", **ROLES.listed)(list_granted_roles)
    grant = V3.route(f"{path}/{{role_id}}{path_end}", acl, relation + relation_end)
    grant.on("GET", rule=f"check_{one}", status=204)(check_grant)
    grant.on("PUT", rule=f"create_{one}")(give_grant)
    grant.on("DELETE", rule=f"revoke_{one}")(take_grant)


for _actor in assignments.ACTORS:
    _declare("system", _actor, inherited=False)
    for _scope in ("project", "domain"):
        _declare(_scope, _actor, inherited=False)
        _declare(_scope, _actor, inherited=True)
