"""Public Pyramid events. A plugin subscribes with `config.add_subscriber(handler, AuditEvent)`."""

from pyramid_identity.core.operations.audit import AuditEvent

__all__ = ["AuditEvent"]
