"""OS-KSADM's credentials: a user's password, or a stored credential whose blob is a JSON object."""

import json
from typing import Any, NamedTuple

from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import credentials, users
from pyramid_identity.core.v2 import visible
from pyramid_identity.model.errors import Invalid, NotFound
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import KEY_LENGTH, Json, name_key
from pyramid_identity.model.users import Credential, User

PASSWORD = "password"


class TypedCredential(NamedTuple):
    """The part that is no secret."""

    type: str
    id: str
    username: str
    tenant_id: str | None = None
    access: str | None = None


def of_user(unit: Unit, user: User) -> list[TypedCredential]:
    """Those that are for a project outside the Default domain are left out."""
    stored = [
        _described(unit, user, credential)
        for credential in unit.find(Credential, user_id=user.id)
        if credential.type != PASSWORD
        and (not credential.project_id or visible.find(unit, Project, credential.project_id))
    ]
    return [TypedCredential(PASSWORD, user.id, user.name), *stored] if user.password_hash else stored


def need(unit: Unit, user: User, type: str, id: str) -> TypedCredential:
    for credential in of_user(unit, user):
        if (credential.type, credential.id) == (type, id):
            return credential
    raise NotFound(f"Could not find {type[:KEY_LENGTH]} credential: {id[:KEY_LENGTH]}.")


def create(unit: Unit, hasher: Hasher, user: User, type: str, content: Json) -> TypedCredential:
    if type == PASSWORD:
        return _set_password(unit, hasher, user, content)
    tenant_id = visible.need(unit, Project, content["tenantId"]).id if content.get("tenantId") else None
    attributes = {"user_id": user.id, "type": type, "project_id": tenant_id, "blob": _blob(content)}
    return _described(unit, user, credentials.create(unit, attributes))


def update(unit: Unit, hasher: Hasher, user: User, type: str, id: str, changes: Json) -> TypedCredential:
    """What `changes` does not name stays, since a client cannot read a secret in order to send it back."""
    if changes.get("id", id) != id:
        raise Invalid("The id of a credential cannot be changed.")
    if (type, id) == (PASSWORD, user.id):
        return _set_password(unit, hasher, user, changes)
    unit.lock()
    content = _content(unit, unit.need(Credential, need(unit, user, type, id).id)) | dict(changes)
    tenant = {"project_id": changes["tenantId"]} if "tenantId" in changes else {}
    return _described(unit, user, credentials.update(unit, id, {**tenant, "blob": _blob(content)}))


def delete(unit: Unit, hasher: Hasher, user: User, type: str, id: str) -> TypedCredential:
    unit.lock()
    credential = need(unit, unit.need(User, user.id), type, id)
    if type == PASSWORD:
        users.update(unit, hasher, user.id, {"password": None})
    else:
        credentials.delete(unit, id)
    return credential


def _set_password(unit: Unit, hasher: Hasher, user: User, content: Json) -> TypedCredential:
    if name_key(content.get("username") or user.name) != user.name_key:
        raise Invalid("passwordCredentials.username is not the name of this user.")
    users.update(unit, hasher, user.id, {"password": content["password"]})
    return TypedCredential(PASSWORD, user.id, user.name)


def _blob(content: Json) -> str:
    return json.dumps({name: value for name, value in content.items() if name != "id"})


def _content(unit: Unit, credential: Credential) -> dict[str, Any]:
    """Through v3, a blob may be any text."""
    try:
        content = json.loads(credentials.blob_of(unit, credential))
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _described(unit: Unit, user: User, credential: Credential) -> TypedCredential:
    texts = {name: text for name, text in _content(unit, credential).items() if isinstance(text, str)}
    shown = {name: text for name, text in texts.items() if text.isprintable()}
    username = shown.get("username", user.name)
    return TypedCredential(credential.type, credential.id, username, credential.project_id, shown.get("access"))
