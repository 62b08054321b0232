"""Credentials: users' secrets, encrypted at rest."""

import hashlib
import json
from dataclasses import dataclass, field

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Duplicate, Invalid
from pyramid_identity.model.record import Json, hashed_id, new_id
from pyramid_identity.model.tokens import Delegation
from pyramid_identity.model.users import Credential

EC2 = "ec2"
# How the blob of an EC2 credential names the delegation that it was made through.
_ORIGINS = {"trust_id": "trust", "app_cred_id": "application_credential", "access_token_id": "access_token"}


@dataclass(frozen=True)
class KeyPair:
    access: str
    secret: str | None = field(repr=False)
    origin: Delegation | None


def blob_of(unit: Unit, credential: Credential) -> str:
    return keys.open_secret(unit, credential.sealed_blob, credential.id)


def key_pair_in(type: str, blob: str) -> KeyPair | None:
    """The keys in an EC2 credential's blob. The specification allows any text there, which then signs nothing."""
    try:
        content = json.loads(blob) if type.lower() == EC2 else None
    except (ValueError, RecursionError):
        return None
    if not isinstance(content, dict) or not _is_text(content.get("access")):
        return None
    origins = (Delegation(kind, ascii(content[key]).strip("'")) for key, kind in _ORIGINS.items() if content.get(key))
    return KeyPair(
        content["access"], content["secret"] if _is_text(content.get("secret")) else None, next(origins, None)
    )


def _is_text(value: object) -> bool:
    return isinstance(value, str) and value != "" and value.isprintable()


def key_pair_of(unit: Unit, credential: Credential) -> KeyPair | None:
    return key_pair_in(credential.type, blob_of(unit, credential)) if credential.access_hash else None


def hash_of_access(access: str) -> str:
    return hashlib.sha256(access.encode()).hexdigest()


def mark_of(credential_id: str) -> str:
    return hashed_id("credential", credential_id)


def stored_form(unit: Unit, id: str, type: str, blob: str) -> Json:
    """The fields that stand for a blob. Call it under the lock, so that the key is not retired meanwhile."""
    pair = key_pair_in(type, blob)
    return {"sealed_blob": keys.seal_secret(unit, blob, id), "access_hash": pair and hash_of_access(pair.access)}


def create(unit: Unit, attributes: Json) -> Credential:
    rest = dict(attributes)
    blob = rest.pop("blob")
    pair = key_pair_in(rest["type"], blob)
    if rest["type"].lower() == EC2 and not rest.get("project_id"):
        raise Invalid("A credential of type ec2 needs a project_id.")
    # Clients count on an EC2 credential's id being the hash of its access key.
    id = hash_of_access(pair.access) if pair else new_id()
    unit.lock()
    _refuse_taken_access(unit, pair)
    return records.create(unit, Credential.new({**rest, **stored_form(unit, id, rest["type"], blob), "id": id}))


def update(unit: Unit, id: str, changes: Json) -> Credential:
    old = records.current(unit, Credential, id)
    rest = dict(changes)
    if (blob := rest.pop("blob", None)) is not None:
        _replace_key_pair(unit, old, key_pair_in(old.type, blob))
        rest |= stored_form(unit, id, old.type, blob)
    return records.update(unit, old, rest, fixed=("user_id", "project_id", "type"))


def delete(unit: Unit, id: str) -> None:
    credential = records.current(unit, Credential, id)
    # The same access key gives the same id again, which must not revive tokens.
    _end_tokens(unit, credential)
    records.delete(unit, credential)


def _replace_key_pair(unit: Unit, credential: Credential, new: KeyPair | None) -> None:
    old = key_pair_of(unit, credential)
    if (old and old.origin) != (new and new.origin):
        raise Invalid(f"The {', '.join(_ORIGINS)} in a credential's blob cannot be changed.")
    if old != new:
        _refuse_taken_access(unit, new, but=credential)
        _end_tokens(unit, credential)


def _end_tokens(unit: Unit, credential: Credential) -> None:
    if credential.access_hash:
        marks.write(unit, [mark_of(credential.id), marks.of_key_pairs(credential.user_id, credential.project_id or "")])


def _refuse_taken_access(unit: Unit, pair: KeyPair | None, but: Credential | None = None) -> None:
    if pair and unit.first(Credential, access_hash=hash_of_access(pair.access)) not in (None, but):
        raise Duplicate("A credential with that access key already exists.")
