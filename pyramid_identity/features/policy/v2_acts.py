"""What a request of v2.0 does, as the v3 requests that would do the same."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.routes import Operation
from pyramid_identity.api.v2 import exchange
from pyramid_identity.api.v2.acls import Credentials, Tenants
from pyramid_identity.api.v2.catalog import SERVICE_KEY
from pyramid_identity.api.v2.xml_mapping import CREDENTIALS
from pyramid_identity.core.access import sponsors
from pyramid_identity.core.v2 import base_urls, visible
from pyramid_identity.core.v2.typed_credentials import PASSWORD
from pyramid_identity.core.v2.writing import TENANT_MEMBER
from pyramid_identity.features.policy import acts, targets
from pyramid_identity.features.policy.acts import Act
from pyramid_identity.model.catalog import Service
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import Json
from pyramid_identity.model.roles import SYSTEM, Grant, Role
from pyramid_identity.model.users import Credential, Group, User

WITHOUT_RULE = ":"  # no operation's name, so the ACL decides it
VARIABLES = {"tenant_id": "project_id", "access": "credential_id"}
BY_NAME_TOO: dict[str, type[Role | Group | Service]] = {"role_id": Role, "group_id": Group, "service_id": Service}
ENVELOPES = {"tenant": "project", SERVICE_KEY: "service"}
OF_USERS = {"username": "name", "tenantId": "default_project_id", "OS-KSADM:password": "password"}
# For each permission, the rule for a grant on a tenant, and that for a global one.
OF_GRANTS = {
    Permission.READ: ("list_grants", "list_system_grants_for_user"),
    Permission.UPDATE: ("create_grant", "create_system_grant_for_user"),
    Permission.DELETE: ("revoke_grant", "revoke_system_grant_for_user"),
}


def of_v2(request: Request, operation: Operation, name: str) -> Sequence[Act]:
    if name == "validate_token":
        return [Act("check_token" if request.method == "HEAD" else name, request, request.matchdict)]
    act = Act(name, request, _path(request), query=_query)
    if operation.body:
        act.body = partial(_body, name)
    if isinstance(request.context, Tenants) and name == "list_projects" and not request.context.asks_for_all:
        return [act.named("get_auth_projects")]
    asked = list(_of_credentials(act)) if type(request.context) is Credentials else [act]
    if name in ("create_user", "update_user"):
        asked += _of_own_tenant(act)
    # Whatever its rule says, v3 lets only the cloud's admins give such a user a password.
    if asked[0].name == "update_user" and sponsors.is_ephemeral(request.unit, act.path["user_id"]):
        asked.append(act.named(WITHOUT_RULE))
    return asked


def of_every_tenant(request: Request) -> Act:
    return Act("list_projects", request, {}, query=_query)


def of_role_ref(request: Request, grant: Grant, permission: Permission) -> Act:
    names, is_global = OF_GRANTS[permission], grant.scope == SYSTEM
    role = {} if permission is Permission.READ else {"role_id": grant.role_id}
    path = {"user_id": grant.actor.id, **role, **({} if is_global else {"project_id": grant.scope_id})}
    return Act(names[is_global], request, path)


def _path(request: Request) -> dict[str, str]:
    path = {VARIABLES.get(name, name): value for name, value in request.matchdict.items()}
    for name in BY_NAME_TOO.keys() & path.keys():
        if record := visible.find(request.unit, BY_NAME_TOO[name], path[name], or_name=exchange.is_draft(request)):
            path[name] = record.id
    if number := path.pop("base_url_id", None):
        found = (each.public.id for each in base_urls.stored(request.unit) if str(each.number) == number)
        path["endpoint_id"] = next(found, number)
    return path


def _query(request: Request) -> dict[str, str]:
    """Only what the list is in fact narrowed by."""
    route: str = request.matched_route.name.removeprefix(exchange.PREFIX)
    if route in ("/users", "/tenants"):
        named = {name: value for name, value in bodies.read_query(request).items() if name == "name"}
        return {"domain_id": DEFAULT_DOMAIN, **named}
    if route.endswith("/groups") or "group_id" in request.matchdict:
        return {"domain_id": DEFAULT_DOMAIN}
    return {"scope.project.id": request.matchdict["tenant_id"]} if "tenant_id" in request.matchdict else {}


def _body(name: str, request: Request) -> Json:
    sent = exchange.read(request)
    if name == "ec2_create_credential" and (wrapped := acts.member(sent, "credential")):
        return wrapped
    if not isinstance(sent, dict):
        return {}
    body: dict[str, Any] = {**sent, **{new: sent.get(old) for old, new in ENVELOPES.items()}}
    if user := acts.member(body, "user"):
        body["user"] = {**{OF_USERS[key]: value for key, value in user.items() if key in OF_USERS}, **user}
    if (kind := name.removeprefix("create_")) in ("project", "user", "group"):
        new = acts.member(body, kind)
        body[kind] = {**new, "name": new.get("name") or new.get("id"), "domain_id": DEFAULT_DOMAIN}
    return body


def _of_own_tenant(act: Act) -> Iterator[Act]:
    """A user's `tenantId` also gives it a role there, and takes that role on the one before."""
    unit, sent = act.request.unit, act.member("user")
    if "tenantId" not in sent:
        return
    user, role = unit.get(User, act.path.get("user_id")), visible.named(unit, Role, TENANT_MEMBER)
    old_id, new_id = user.default_project_id if user else None, sent["tenantId"]
    for name, project_id in (("create_grant", new_id), ("revoke_grant", old_id if old_id != new_id else None)):
        if project_id and isinstance(project_id, str):
            path = {**act.path, "project_id": project_id, **({"role_id": role.id} if role else {})}
            grant = Act(name, act.request, path)
            unmade = {"user": {"domain_id": DEFAULT_DOMAIN}, "role": {"name": TENANT_MEMBER, "domain_id": None}}
            yield replace(grant, target=unmade | targets.in_path(grant, lenient=targets.KINDS))


def _of_credentials(act: Act) -> Iterator[Act]:
    """One type of these is the user's password."""
    request, user_id = act.request, act.path["user_id"]
    sent = exchange.read(request) if request.method == "POST" else None
    key = next(iter(sent), "") if isinstance(sent, dict) else ""
    type, _, id = act.path.get("type_and_id", key).partition(f"{CREDENTIALS}:")
    type, content = type.removesuffix(CREDENTIALS), acts.member(sent, key)
    name = "delete_credential" if act.name == "update_credential" and sent is None else act.name

    def about(name: str, credential: Json) -> Act:
        path = {"credential_id": credential["id"]} if "id" in credential else {}
        return Act(name, request, path, target={"credential": credential})

    owned = {each.id: acts.shown_credential(each) for each in request.unit.find(Credential, user_id=user_id)}
    if request.method in ("GET", "HEAD") and (not id or type == PASSWORD):
        yield about("list_credentials", {"user_id": user_id})
        yield from (about("get_credential", each) for each in [*owned.values()] or [{"user_id": user_id}])
    elif type == PASSWORD:
        yield Act("update_user", request, {"user_id": user_id}, lambda _: {"user": {PASSWORD: content.get(PASSWORD)}})
    else:
        credential = owned.get(id, {"user_id": user_id, "type": type})
        changed = {**credential, **({"project_id": content["tenantId"]} if "tenantId" in content else {})}
        yield from [about(name, credential)] if id else ()
        yield replace(about(name, changed), body=lambda _: {"credential": changed})
