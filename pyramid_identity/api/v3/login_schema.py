"""The body of a login."""

from typing import Any

from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.core.logins.login import TRUST, UNSCOPED
from pyramid_identity.model.record import Json

_NAMING = {"id": schemas.text(0, 255, null=True), "name": schemas.text(0, 255, null=True)}


# Beside an id the rest is not read, so it may be blank or incomplete, as some clients send it.
_IN_DOMAIN = {**_NAMING, "domain": schemas.obj(_NAMING, null=True)}


def _check_in_domain(reference: Json) -> str | None:
    if reference.get("id") or (reference.get("name") and not schemas.needs_id_or_name(reference.get("domain") or {})):
        return None
    return "needs an id, or a name and a domain"


def _check_application_credential(reference: Json) -> str | None:
    if reference.get("id") or (reference.get("name") and not _check_in_domain(reference.get("user") or {})):
        return None
    return "needs an id, or a name and a user that has an id, or a name and a domain"


def in_domain(**secrets: Node) -> Node:
    """A reference to a user or a project, perhaps with the secrets that it must come with."""
    return schemas.obj({**_IN_DOMAIN, **secrets}, secrets, check=_check_in_domain)


# What the built-in methods take. Any other gets an object, and checks it itself.
PAYLOADS = {
    # A password of any length, since one that is too long is merely wrong.
    "password": schemas.wrapped("user", in_domain(password=schemas.text())),
    "totp": schemas.wrapped("user", in_domain(passcode=schemas.text())),
    "token": schemas.obj({"id": schemas.text()}, ["id"]),
    "application_credential": schemas.obj(
        {**_NAMING, "user": schemas.obj(_IN_DOMAIN, null=True), "secret": schemas.text()},
        ["secret"],
        check=_check_application_credential,
    ),
}
SCOPES = {
    "project": in_domain(),
    "domain": schemas.obj(_NAMING, check=schemas.needs_id_or_name),
    "system": schemas.obj({"all": schemas.boolean(choices=(True,))}),
    "unscoped": schemas.obj({}, null=True),
    TRUST: schemas.obj({"id": schemas.key()}, ["id"]),
}


class _ScopeOrWord(schemas.Object):
    def deserialize(self, node: Node, value: Any) -> Any:
        return UNSCOPED if value == "unscoped" else super().deserialize(node, value)


def _check_methods(identity: Json) -> str | None:
    for method in identity["methods"]:
        if not isinstance(identity.get(method, {}), dict) or (method in PAYLOADS and method not in identity):
            return f"needs an object named {method}, which its methods list"
    return None


def _check_scope(scope: Json) -> str | None:
    known = [name for name in SCOPES if name in scope]
    if scope and not known:
        return f"must have one of {', '.join(SCOPES)}"
    return f"must not have both {' and '.join(known)}" if len(known) > 1 else None


_SCOPE = schemas.obj(SCOPES, check=_check_scope)
_SCOPE.typ = _ScopeOrWord(json_type="object", nullable=True, unknown="keep", also=("unscoped",))
_METHODS = schemas.array(schemas.text(1, 64), most=16)
_IDENTITY = schemas.obj({"methods": _METHODS, **PAYLOADS}, ["methods"], unknown="keep", check=_check_methods)

LOGIN = schemas.wrapped("auth", schemas.obj({"identity": _IDENTITY, "scope": _SCOPE}, ["identity"]))

_ADMIN = {"name": "admin", "domain": {"id": "default"}}
EXAMPLES = {
    "A password, for a project": {
        "auth": {
            "identity": {"methods": ["password"], "password": {"user": {**_ADMIN, "password": ""}}},
            "scope": {"project": _ADMIN},
        }
    },
    "A token, for the system": {
        "auth": {"identity": {"methods": ["token"], "token": {"id": ""}}, "scope": {"system": {"all": True}}}
    },
}
