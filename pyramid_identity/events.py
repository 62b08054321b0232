"""What a plugin imports to hear of events: `config.add_subscriber(handler, AuditEvent)`, or a `Publisher`."""

from pyramid_identity.core.upkeep.audit import AuditEvent
from pyramid_identity.features.messaging.publisher import Publisher

__all__ = ["AuditEvent", "Publisher"]
