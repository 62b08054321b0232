"""A notification's fields, as Keystone's listeners know them."""

import uuid
from datetime import UTC, datetime

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.audit import USER_TYPE
from pyramid_identity.features.messaging.settings import Messaging
from pyramid_identity.model.catalog import Service
from pyramid_identity.model.record import SECOND, Json, now, quick_uuid
from pyramid_identity.model.users import User

# An initiator's id must be a UUID. Any other id is hashed into this namespace.
ID_NAMESPACE = uuid.UUID("4332ecab-770b-4288-a680-b9aca3b1b153")


def named(user: User) -> Json:
    """An initiator's fields for a user."""
    try:
        uuid.UUID(id := user.id)
    except ValueError:
        id = uuid.uuid5(ID_NAMESPACE, user.id).hex
    return {"id": id, "user_id": user.id, "name": user.name, "username": user.name}


def shortened(text: str) -> str:
    """What a stranger sent, bounded and fit for any store."""
    return text[:255].replace("\0", "?").encode(errors="replace").decode()


def account(**fields: object) -> Json:
    """A CADF resource for a user who may be unknown."""
    return {"typeURI": USER_TYPE, "id": quick_uuid(), **fields}


class Composer:
    """Makes the messages of one moment."""

    def __init__(self, messaging: Messaging, unit: Unit, at: int | None = None) -> None:
        self._messaging = messaging
        self._time = datetime.fromtimestamp((at or now()) / SECOND, UTC)
        service = unit.first(Service, type="identity")
        self._observer = {"typeURI": "service/security", "id": service.id if service else quick_uuid()}

    def message(self, event_type: str, payload: Json) -> Json:
        return {
            "message_id": quick_uuid(),
            "publisher_id": f"identity.{self._messaging.publisher_id}",
            "event_type": event_type,
            "priority": "INFO",
            "payload": payload,
            "timestamp": self._time.strftime("%Y-%m-%d %H:%M:%S.%f"),
        }

    def cadf(self, action: str, initiator: Json, target: Json, outcome: str = "success") -> Json:
        return {
            "typeURI": "http://schemas.dmtf.org/cloud/audit/1.0/event",
            "eventType": "activity",
            "id": quick_uuid(),
            "eventTime": self._time.strftime("%Y-%m-%dT%H:%M:%S.%f%z"),
            "action": action,
            "outcome": outcome,
            "initiator": initiator,
            "target": target,
            "observer": self._observer,
        }
