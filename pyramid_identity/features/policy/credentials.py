"""What a rule sees of the caller, under Keystone's names."""

from collections.abc import Iterator, Sequence
from typing import Any

import orjson

from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.model.record import Json

# Keystone takes no service token, so these are empty there too.
OF_SERVICE = ("service_user_id", "service_user_domain_id", "service_project_id", "service_project_domain_id")
NAMES = {
    *("user_id", "user_domain_id", "project_id", "project_domain_id", "domain_id", "system_scope", "system"),
    *("role", "roles", "is_admin_project", "token", "service_roles", *OF_SERVICE),
    "is_admin",  # only `admin_token` ever gave it, but Keystone's own rules still name it
}
# The members of a token's body that all tokens of one authorization share.
_SHARED = {"user", "project", "domain", "system", "roles", "is_domain", "is_admin_project", "application_credential"}


class Credentials:
    def __init__(self, values: Json) -> None:
        self._values = values
        self.role_names = {name.lower() for name in values["roles"]}
        # As in oslo.policy, an unscoped token counts as a project's.
        self.scope_type = "system" if values["system_scope"] else "domain" if values["domain_id"] else "project"

    def at(self, path: Sequence[str]) -> set[str] | None:
        """None for what the token itself must be asked."""
        if path[0] == "token" and (_SHARED.isdisjoint(path[1:2]) or "OS-FEDERATION" in path):
            return None
        return set(texts_at(self._values, path))


def of(authorization: Authorization, admin_scope: str) -> Credentials:
    from pyramid_identity.api.v3 import token_body  # here, since every command reads the file

    project, scope_type = authorization.project, authorization.scope.type if authorization.scope else None
    token, is_admin_project = as_json(authorization.derived(token_body.of_authorization)), scope_type != "domain"
    if admin_scope == "confined":
        is_admin_project = token["is_admin_project"] = authorization.is_admin_scope
    return Credentials(
        {
            "user_id": authorization.user.id,
            "user_domain_id": authorization.user.domain_id,
            "project_id": project.id if project else None,
            "project_domain_id": (project.domain_id or None) if project else None,
            "domain_id": token["domain"]["id"] if scope_type == "domain" else None,
            **({"system_scope": "all", "system": "all"} if scope_type == "system" else {"system_scope": None}),
            "roles": [role.name for role in authorization.roles],
            "is_admin_project": is_admin_project,
            "token": token,
            **dict.fromkeys(OF_SERVICE),
        }
    )


def as_json(body: Json) -> dict[str, Any]:
    """Parts of a token's body are encoded already."""
    return dict(orjson.loads(orjson.dumps(body)))


def texts_at(value: Any, path: Sequence[str]) -> Iterator[str]:
    """Each item of a list counts."""
    if isinstance(value, list):
        for item in value:
            yield from texts_at(item, path)
    elif not path:
        yield str(value)
    elif isinstance(value, dict) and path[0] in value:
        yield from texts_at(value[path[0]], path[1:])
