"""Credentials: users' secrets, encrypted at rest."""

from pyramid_identity.core import keys, records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.credentials import Credential
from pyramid_identity.model.record import Json, new_id


def blob_of(unit: Unit, credential: Credential) -> str:
    return keys.open_secret(unit, credential.sealed_blob, credential.id)


def create(unit: Unit, attributes: Json) -> Credential:
    id = new_id()
    return records.create(unit, Credential.new({**_sealed(unit, id, attributes), "id": id}))


def update(unit: Unit, id: str, changes: Json) -> Credential:
    old = records.current(unit, Credential, id)
    return records.update(unit, old, _sealed(unit, id, changes), fixed=("user_id", "project_id", "type"))


def _sealed(unit: Unit, id: str, attributes: Json) -> Json:
    unit.lock()  # so that the key is not retired meanwhile
    sealed = dict(attributes)
    if "blob" in sealed:
        sealed["sealed_blob"] = keys.seal_secret(unit, sealed.pop("blob"), id)
    return sealed
