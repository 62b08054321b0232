"""Public Pyramid events. A plugin subscribes with `config.add_subscriber(handler, AuditEvent)`."""

from pyramid_identity.core.upkeep.audit import AuditEvent

__all__ = ["AuditEvent"]
