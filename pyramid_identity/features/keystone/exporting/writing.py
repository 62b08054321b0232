"""Storing our records in Keystone's tables, and naming what they cannot hold."""

import time
from collections.abc import Iterator, Sequence

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import batches
from pyramid_identity.features.keystone import hashes
from pyramid_identity.features.keystone.exporting import delegations, directories, federation, people, resources
from pyramid_identity.features.keystone.exporting.rows import Entry, moment
from pyramid_identity.features.keystone.exporting.tables import Tables
from pyramid_identity.features.keystone.importing import columns
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import SECOND, now
from pyramid_identity.model.users import User


def entries(plan: Plan, in_directories: Sequence[User], conf: Conf, source: Identity, tables: Tables) -> list[Entry]:
    longest = columns.longest_password(conf)
    if longest < hashes.BCRYPT_BYTES:
        plan.notes.append(f"Secrets of over {longest} bytes that were set here fail: see max_password_length.")
    return [
        *resources.entries(plan),
        *people.entries(plan, in_directories, source.settings, longest),
        *resources.grants(plan),
        *delegations.entries(plan, conf, longest),
        *directories.entries(plan, conf, source),
        *federation.entries(plan, tables.rooms["mapping"]),
    ]


def write(plan: Plan, entries: Sequence[Entry], tables: Tables) -> Iterator[int]:
    """Yields the number of entries at each step."""
    for batch in batches(entries):
        admitted = [entry for entry in batch if _has_owners(plan, entry) and _fits(plan, entry, tables)]
        # Only the database knows which names it takes for the same. If it refuses a batch, each entry is tried alone.
        if tables.insert(row for entry in admitted for row in entry.rows):
            for entry in admitted:
                if _has_owners(plan, entry) and (reason := tables.insert(entry.rows)):
                    _lose(plan, entry, reason)
        yield len(batch)


def finish(tables: Tables) -> None:
    """Keystone's keys are as they were, but not what had ended tokens. So one event ends all that it has issued."""
    time_of_event = now()
    event = dict.fromkeys(("issued_before", "revoked_at"), moment(time_of_event))
    if reason := tables.insert([("revocation_event", event)]):
        raise SetupError(f"Cannot end Keystone's earlier tokens with an event: {reason}.")
    tables.commit()
    time.sleep(max(0, 1 + time_of_event // SECOND - now() / SECOND))  # the event covers its whole second


def _has_owners(plan: Plan, entry: Entry) -> bool:
    record = entry.record
    if (record.kind.name, record.id) in plan.left_out:
        return False
    for field, kind in record.belongs_to.items():
        if (kind, getattr(record, field)) in plan.left_out:
            _lose(plan, entry, f"its {kind.replace('_', ' ')} is left out")
            return False
    return True


def _fits(plan: Plan, entry: Entry, tables: Tables) -> bool:
    """A description is cut to fit. Any other text would mean something else."""
    for table, values in entry.rows:
        for column, room in tables.rooms[table].items():
            if isinstance(text := values.get(column), str) and (fitted := room.fitted(text)) != text:
                reason = f"Keystone's column {table}.{column} holds {room}"
                if column != "description":
                    _lose(plan, entry, reason)
                    return False
                values[column] = fitted
                plan.losses.append(f"The {describe(entry.record)} loses part of its description: {reason}.")
    return True


def _lose(plan: Plan, entry: Entry, reason: str) -> None:
    if entry.part:
        plan.losses.append(f"The {describe(entry.record)} loses {entry.part}: {reason}.")
    else:
        plan.leave_out(entry.record, reason)
