"""State that a client carries between the steps of a login. It cannot read or change it, and any node can."""

import orjson

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import Json, now


def write(unit: Unit, state: Json, expires_at: int, context: str) -> str:
    return keys.keyring(unit, keys.TOKEN).seal(orjson.dumps([expires_at, state]), context)


def read(unit: Unit, text: str, context: str) -> Json | None:
    """None unless `text` was written for this context, and has not expired."""
    message = keys.keyring(unit, keys.TOKEN).open(text, context)
    expires_at, state = orjson.loads(message) if message else (0, None)
    return state if now() < expires_at else None
