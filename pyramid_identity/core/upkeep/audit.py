"""The audit trail: each login and change as a CADF event, with the types and fields that Keystone's consumers read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from pyramid_identity.model.bookkeeping import Journal
from pyramid_identity.model.record import Json, Record, quick_uuid
from pyramid_identity.model.roles import Grant
from pyramid_identity.model.tokens import Revocation
from pyramid_identity.model.users import Membership

DATA = "data/security"
USER_TYPE = "service/security/account/user"


@dataclass(frozen=True)
class AuditEvent:
    """Something that happened, such as "identity.user.created". `payload` is its CADF record, and holds no secret."""

    event_type: str
    payload: dict[str, Any]


@dataclass(frozen=True)
class Auditor:
    """Describes what one initiator did."""

    user_id: str | None
    details: Json = field(default_factory=dict)  # more of the initiator: request_id, host, project_id

    def changes(self, writes: Iterable[tuple[Record | None, Record | None]]) -> Iterator[AuditEvent]:
        for old, new in writes:
            record = new or old
            if record and record.audit is not None:
                yield from self._describe(record, old, new)

    def _describe(self, record: Record, old: Record | None, new: Record | None) -> Iterator[AuditEvent]:
        verb = "updated" if old and new else "created" if new else "deleted"
        if isinstance(record, Grant):
            parties = {record.actor.type: record.actor.id, record.scope_type: record.scope_id or "all"}
            more = {"role": record.role_id, "inherited_to_projects": record.inherited, **parties}
            yield self._change("role_assignment", verb, record.actor.id, USER_TYPE, more)
        elif isinstance(record, Membership):
            more = {"actor_type": "user", "actor_id": record.user_id, "actor_operation": "added" if new else "removed"}
            yield self._change("group", "updated", record.group_id, f"{DATA}/group", more)
        elif isinstance(record, Revocation):
            yield self._change("token", "deleted", record.id, DATA, {})
        else:
            kind, type = (
                ("domain", "domain") if getattr(record, "is_domain", False) else (record.kind.name, record.audit)
            )
            name, target_type = f"{record.extension}:{kind}".lstrip(":"), f"{DATA}/{type}".rstrip("/")
            yield self._change(name, verb, record.id, target_type, {})
            if getattr(old, "enabled", False) and not getattr(new, "enabled", True):
                yield self._change(name, "disabled", record.id, target_type, {})

    def _change(self, name: str, verb: str, id: str, target_type: str, more: Json) -> AuditEvent:
        payload = self._payload(f"{verb}.{name}", {"typeURI": target_type, "id": id}, None)
        return AuditEvent(f"identity.{name}.{verb}", {**payload, "resource_info": id, **more})

    def login(self, journal: Journal, status: int) -> AuditEvent:
        claims = journal.issued if status < 400 else None
        target = {"typeURI": USER_TYPE, "id": self.user_id or "unknown"}
        payload = self._payload("authenticate", target, status)
        payload["methods"] = list(claims.methods if claims else journal.login_methods or ())
        payload |= journal.login_details
        if claims:
            payload["audit_ids"] = list(claims.audit_ids)
            payload.update([(claims.scope.type, claims.scope.id or "all")] if claims.scope else ())
        return AuditEvent("identity.authenticate", payload)

    def refusal(self, verb: str, route: str, ids: Json, status: int) -> AuditEvent:
        """It has a type of its own, since consumers act on "identity.project.deleted" whatever the outcome."""
        payload = self._payload(verb, {"typeURI": DATA, "id": route}, status)
        return AuditEvent("identity.change.refused", {**payload, "resource_info": dict(ids)})

    def _payload(self, action: str, target: Json, status: int | None) -> dict[str, Any]:
        known = {"user_id": self.user_id} if self.user_id else {}
        payload = {
            "typeURI": "http://schemas.dmtf.org/cloud/audit/1.0/event",
            "eventType": "activity",
            "id": quick_uuid(),
            "eventTime": datetime.now(UTC).isoformat(timespec="microseconds"),
            "action": action,
            "outcome": "success",
            "initiator": {"typeURI": USER_TYPE, "id": self.user_id or "unknown", **known, **self.details},
            "target": target,
            "observer": {"typeURI": "service/security", "id": "pyramid_identity"},
        }
        if status and status >= 400:
            payload |= {"outcome": "failure", "reason": {"reasonType": "HTTP", "reasonCode": str(status)}}
        return payload
