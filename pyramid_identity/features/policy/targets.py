"""What a rule sees of a request: the `%(…)s` that Keystone 30 fills for each operation."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import Any

from pyramid_identity.api.v3 import token_body
from pyramid_identity.api.v3.groups import GROUPS
from pyramid_identity.api.v3.limits import LIMITS
from pyramid_identity.api.v3.projects import DOMAINS, PROJECTS
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.api.v3.trusts import TRUSTS
from pyramid_identity.api.v3.users import USERS
from pyramid_identity.core import hierarchy, tokens
from pyramid_identity.core.delegation import ec2, trusts
from pyramid_identity.features.policy import credentials
from pyramid_identity.features.policy.acts import Act, shown_credential
from pyramid_identity.model.delegations import ApplicationCredential
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.options import words
from pyramid_identity.model.record import Json
from pyramid_identity.model.roles import SYSTEM
from pyramid_identity.model.users import Credential

ROOTS = ("target", "request_body", "filter_attr")  # besides the variables of the path
KINDS: dict[str, Any] = {
    **dict.fromkeys(("role", "prior_role", "implied_role"), ROLES),
    "user": USERS,
    "group": GROUPS,
    "project": PROJECTS,
    "domain": DOMAINS,
    "limit": LIMITS,
    "trust": TRUSTS,
}
FINDERS: dict[str, Any] = {"domain": hierarchy.need_domain, "trust": trusts.need}


def _record(act: Act, kind: str, id: str) -> dict[str, Any]:
    shown, unit = KINDS[kind], act.request.unit
    record = FINDERS[kind](unit, id) if kind in FINDERS else unit.need(shown.schema.cls, id)
    return dict(shown.render(act.request, record))


def in_path(act: Act, lenient: Collection[str] = ()) -> dict[str, Any]:
    """The records that the path names. As in Keystone, most that are missing give 404 whatever the rule says."""
    target = {}
    for kind in KINDS:
        if id := act.path.get(f"{kind}_id"):
            with suppress(*([NotFound] if kind in lenient else [])):
                target[kind] = _record(act, kind, id)
    return target


def _if_there(act: Act) -> Json:
    return in_path(act, lenient=KINDS)


def _grant(act: Act) -> Json:
    if getattr(act.request.context, "inherited", False):
        return _if_there(act)
    return in_path(act, lenient=("user", "group") if act.name.startswith("revoke") else ())


def _sent(kind: str) -> Callable[[Act], Json]:
    return lambda act: {kind: act.member(kind)}


def _scoped_domain(shape: Callable[[str], Json]) -> Callable[[Act], Json]:
    return lambda act: shape(own) if (own := act.request.caller.scoped_domain_id) else {}


def _token(act: Act) -> Json:
    text = act.path.get("token_id") or act.request.environ.get("HTTP_X_SUBJECT_TOKEN")
    if text is None:
        return {}
    user = tokens.need(act.request.unit, text, allow_expired=True, knows_access_rules=True).authorization.user
    return {"token": {"user_id": user.id, "user": {"domain": {"id": user.domain_id}}}}


def _credential(act: Act) -> Json:
    found = act.request.unit.get(Credential, act.path["credential_id"])
    return {"credential": shown_credential(found)} if found else {}


def _own_credentials(act: Act) -> Json:
    caller = act.request.caller
    return {} if caller.scope == SYSTEM else {"credential": {"user_id": caller.user_id}}


def _ec2_key(act: Act) -> Json:
    access = act.path.get("credential_id")
    return {"credential": shown_credential(ec2.need(act.request.unit, access).credential)} if access else {}


def _application_credential(act: Act) -> Json:
    """Its owner stands in for the user in the path."""
    found = act.request.unit.get(ApplicationCredential, act.path["application_credential_id"])
    if found is None:
        return {}
    act.path = {**act.path, "user_id": found.user_id}
    return {"user_id": found.user_id}


def _limit(act: Act) -> Json:
    target = _if_there(act)
    for kind in ("project", "domain") if target else ():
        if id := target["limit"].get(f"{kind}_id"):
            target["limit"][kind] = _record(act, kind, id)
    return target


def _subtree(act: Act) -> Json:
    id = act.query(act.request).get("scope.project.id")
    project = _record(act, "project", id) if id else None
    return {"project": project, "domain_id": project["domain_id"]} if project else {}


_SYSTEM_GRANTS = " ".join(
    f"{act}_for_{actor}"
    for act in ("list_system_grants", "check_system_grant", "create_system_grant", "revoke_system_grant")
    for actor in ("user", "group")
)
_TARGETS: dict[str, Callable[[Act], Json]] = {
    "check_token validate_token revoke_token": _token,
    "get_domain get_project update_project delete_project list_project_tags get_project_tag": _if_there,
    "update_project_tags create_project_tag delete_project_tags delete_project_tag": _if_there,
    "get_user update_user delete_user list_user_projects list_groups_for_user revoke_tokens_for_user": _if_there,
    "get_group update_group list_users_in_group check_user_in_group add_user_to_group": _if_there,
    "remove_user_from_group list_access_rules get_access_rule delete_access_rule": _if_there,
    "update_domain delete_domain delete_group update_limit delete_limit": in_path,
    "get_role update_role delete_role get_domain_role update_domain_role delete_domain_role": in_path,
    "list_implied_roles check_implied_role get_implied_role create_implied_role delete_implied_role": in_path,
    "get_trust delete_trust": in_path,
    "list_roles_for_trust get_role_for_trust": lambda act: {"trust": _record(act, "trust", act.path["trust_id"])},
    f"list_grants check_grant create_grant revoke_grant {_SYSTEM_GRANTS}": _grant,
    **{f"create_{kind}": _sent(kind) for kind in ("project", "user", "group", "credential", "trust")},
    "create_domain_role": _sent("role"),
    "list_users list_projects list_role_assignments": _scoped_domain(lambda id: {"domain_id": id}),
    "list_groups": _scoped_domain(lambda id: {"group": {"domain_id": id}}),
    "list_domains": _scoped_domain(lambda id: {"domain": {"id": id}}),
    "list_role_assignments_for_tree": _subtree,
    "get_limit": _limit,
    "list_credentials": _own_credentials,
    "get_credential update_credential delete_credential": _credential,
    "ec2_create_credential": lambda act: {"credential": {"user_id": act.path["user_id"]}},
    "ec2_get_credential ec2_delete_credential": _ec2_key,
    "get_application_credential delete_application_credential": _application_credential,
}
TARGETS = {name: build for names, build in _TARGETS.items() for name in words(names)}
_OF_ASSIGNMENTS = "group.id role.id user.id scope.domain.id scope.project.id scope.OS-INHERIT:inherited_to"
# A rule sees no other parameter, since the list would not be narrowed by it.
FILTERS = {
    "list_domains": "name enabled",
    "list_projects": "domain_id enabled name parent_id is_domain",
    "list_user_projects": "domain_id enabled name",
    "list_users": "domain_id enabled idp_id name protocol_id unique_id password_expires_at",
    "list_users_in_group": "domain_id enabled name password_expires_at",
    **dict.fromkeys(("list_groups", "list_roles", "list_domain_roles"), "domain_id name"),
    **dict.fromkeys(("list_groups_for_user", "list_application_credentials"), "name"),
    "list_role_assignments": f"{_OF_ASSIGNMENTS} scope.system",
    "list_role_assignments_for_tree": _OF_ASSIGNMENTS,
    "list_credentials": "user_id type",
    "list_access_rules": "service path method",
    "list_regions": "parent_region_id",
    "list_services": "type name",
    "list_endpoints": "interface service_id region_id",
    "list_registered_limits": "service_id region_id resource_name",
    "list_limits": "service_id region_id resource_name project_id domain_id",
    **dict.fromkeys(("list_identity_providers", "list_service_providers"), "id enabled"),
}


class Facts:
    __slots__ = ("_act", "_body", "_target")

    def __init__(self, act: Act) -> None:
        self._act, self._body = act, None
        self._target = TARGETS[act.name](act) if act.target is None and act.name in TARGETS else act.target

    def __getitem__(self, key: str) -> Any:
        act, (root, _, rest) = self._act, key.partition(".")
        value: Any
        if root == "target":
            value = self._target
        elif root == "request_body":
            value = self._body = self._body or act.body(act.request)
        elif root == "filter_attr" and rest in words(FILTERS.get(act.name, "")):
            return act.query(act.request)[rest]
        else:
            return act.path[key]
        for name in rest.split("."):
            if not isinstance(value, dict):
                raise KeyError(key)
            value = value[name]
        if isinstance(value, dict):
            raise KeyError(key)
        return value

    def of_token(self, path: Sequence[str]) -> Collection[str]:
        request = self._act.request
        token = request.caller.token
        if path == ("token", "methods"):
            return token.claims.methods
        body = token_body.render(request, token, with_catalog="catalog" in path)
        return set(credentials.texts_at(credentials.as_json(body), path))
