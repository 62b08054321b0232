"""Marks and revocations, told as the events of OS-REVOKE. Validation never reads this list."""

from collections.abc import Iterator
from typing import NamedTuple

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Query
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import now
from pyramid_identity.model.tokens import LONGEST_GRACE, LONGEST_LIFETIME, Mark, Revocation


class Event(NamedTuple):
    """Ends the tokens issued before `revoked_at` that match all the criteria."""

    revoked_at: int
    criteria: dict[str, str]


def since(unit: Unit, time: int) -> list[Event]:
    """The events after `time`, the oldest first."""
    events = [
        Event(revocation.revoked_at, {name: revocation.id})
        for revocation in unit.scan(Revocation, Query())
        if revocation.revoked_at > time and revocation.discard_at > now()
        for name in ("audit_id", "audit_chain_id")
    ]
    for mark in unit.scan(Mark, Query()):
        marked_at = mark.discard_at - LONGEST_LIFETIME - LONGEST_GRACE
        if marked_at > time and mark.discard_at > now():
            events += (Event(marked_at, criteria) for criteria in _criteria(unit, mark))
    return sorted(events, key=lambda event: event.revoked_at)


def _criteria(unit: Unit, mark: Mark) -> Iterator[dict[str, str]]:
    """None for a mark that the extension has no words for, such as that of a user on the system."""
    match mark.id.split("\x1f"):
        case ["user", user_id]:
            yield {"user_id": user_id}
        case ["user on", user_id, "project", project_id]:
            yield {"user_id": user_id, "project_id": project_id}
        case ["user on", user_id, "domain", domain_id]:
            yield {"user_id": user_id, "domain_scope_id": domain_id}
        case ["project", id]:
            yield {"project_id": id}
            # A domain can be a project scope too, and a deleted one cannot be told from a project.
            place = unit.get(Project, id)
            if place is None or place.is_domain:
                yield {"domain_id": id}
