"""Getting a token from Keystone, with the variables of an openrc file."""

import re
from collections.abc import Mapping

from pyramid_identity.features.keystone.comparing.services import Service
from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Json

Environ = Mapping[str, str]


def token_from(keystone: Service, environ: Environ) -> str:
    if token := environ.get("OS_TOKEN", "").strip():
        if not (token.startswith(KeystoneKeys.beginnings) and re.fullmatch(r"[A-Za-z0-9_.=-]+", token)):
            raise SetupError("OS_TOKEN is not one of Keystone's tokens.")
        return token
    answer = keystone.ask("/auth/tokens", {"auth": _auth(environ)})
    if answer.status != 201:
        ended = any(value.endswith("\r") for name, value in environ.items() if name.startswith("OS_"))
        hint = " Some end in a carriage return: save the openrc file with Unix line ends." if ended else ""
        raise SetupError(f"{keystone.url} answers {answer.status} to a login with the OS_ variables.{hint}")
    if not answer.subject_token.startswith(KeystoneKeys.beginnings):
        raise SetupError(f"{keystone.url} does not issue Keystone's tokens. Keystone's URL comes first.")
    return answer.subject_token


def _auth(environ: Environ) -> Json:
    if secret := environ.get("OS_APPLICATION_CREDENTIAL_SECRET"):
        if id := environ.get("OS_APPLICATION_CREDENTIAL_ID"):
            credential: Json = {"id": id}
        else:
            credential = {"name": _need(environ, "OS_APPLICATION_CREDENTIAL_NAME"), "user": _user(environ)}
        return _identity("application_credential", {**credential, "secret": secret})
    user = {**_user(environ), "password": _need(environ, "OS_PASSWORD")}
    return {**_identity("password", {"user": user}), "scope": _scope(environ)}


def _identity(method: str, payload: Json) -> Json:
    return {"identity": {"methods": [method], method: payload}}


def _user(environ: Environ) -> Json:
    if id := environ.get("OS_USER_ID"):
        return {"id": id}
    return {"name": _need(environ, "OS_USERNAME"), "domain": _domain(environ, "USER")}


def _scope(environ: Environ) -> Json:
    if environ.get("OS_SYSTEM_SCOPE"):
        return {"system": {"all": True}}
    if id := environ.get("OS_PROJECT_ID") or environ.get("OS_TENANT_ID"):
        return {"project": {"id": id}}
    name = environ.get("OS_TENANT_NAME") if not environ.get("OS_PROJECT_NAME") else None
    return {"project": {"name": name or _need(environ, "OS_PROJECT_NAME"), "domain": _domain(environ, "PROJECT")}}


def _domain(environ: Environ, owner: str) -> Json:
    for key in ("id", "name"):
        if value := environ.get(f"OS_{owner}_DOMAIN_{key.upper()}"):
            return {key: value}
    return {"id": environ.get("OS_DEFAULT_DOMAIN") or "default"}


def _need(environ: Environ, name: str) -> str:
    if value := environ.get(name):
        return value
    raise SetupError(f"{name} is not set. Source the openrc file of a cloud admin, or set OS_TOKEN.")
