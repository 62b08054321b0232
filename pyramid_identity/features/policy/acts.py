"""What a request does, in the terms of Keystone's policy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.routes import Operation
from pyramid_identity.model.record import Json
from pyramid_identity.model.roles import Role
from pyramid_identity.model.users import Credential

# The rules that no operation declares, since they take over from another for some of its requests.
VARIANTS = {
    *("check_token", "check_implied_role", "list_role_assignments_for_tree"),
    *("list_trusts_for_trustor", "list_trusts_for_trustee"),
    *("list_domain_roles", "create_domain_role", "get_domain_role", "update_domain_role", "delete_domain_role"),
}


@dataclass(slots=True)
class Act:
    """One question for one rule. Most rules need neither the body nor the query, so those are read on demand."""

    name: str
    request: Request
    path: Mapping[str, str]
    body: Callable[[Request], Any] = lambda request: {}
    query: Callable[[Request], Mapping[str, str]] = lambda request: {}
    target: Json | None = None  # in place of the one that goes with the name

    def named(self, name: str) -> Self:
        return replace(self, name=name)

    def member(self, key: str) -> Json:
        return member(self.body(self.request), key)


def member(body: Any, key: str) -> Json:
    """The body has not met its schema yet."""
    found = body.get(key) if isinstance(body, dict) else None
    return found if isinstance(found, dict) else {}


def shown_credential(credential: Credential) -> Json:
    """Without its secret."""
    return {**credential.extra, **{name: getattr(credential, name) for name in ("id", "user_id", "project_id", "type")}}


def of_v3(request: Request, operation: Operation, name: str) -> Sequence[Act]:
    """Each of them must be allowed."""
    act = Act(name, request, request.matchdict, query=bodies.read_query)
    if operation.body:
        act.body = bodies.read_json
    match name:
        case "validate_token" if request.method == "HEAD":
            act.name = "check_token"
        case "get_implied_role" if request.method == "HEAD":
            return act.named("check_implied_role"), act
        case "list_roles" if act.query(request).get("domain_id"):
            act.name = "list_domain_roles"
        case "create_role" if act.member("role").get("domain_id"):
            act.name = "create_domain_role"
        case "get_role" | "update_role" | "delete_role":
            role = request.unit.get(Role, act.path["role_id"])
            act.name = name.replace("role", "domain_role") if role and role.domain_id else name
        case "list_role_assignments" if operation.query:
            if schemas.validate(operation.query, act.query(request)).get("include_subtree"):
                act.name = "list_role_assignments_for_tree"
        case "list_trusts":
            for party in ("trustor", "trustee"):
                if id := act.query(request).get(f"{party}_user_id"):
                    return [replace(act, name=f"{name}_for_{party}", target={"trust": {f"{party}_user_id": id}})]
        case "update_credential" if stored := request.unit.get(Credential, act.path["credential_id"]):
            return act, replace(act, target={"credential": {**shown_credential(stored), **act.member("credential")}})
    return (act,)
