"""Storing the records of a plan."""

from collections.abc import Iterator

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit, batches
from pyramid_identity.core.upkeep.filling import Filling
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.record import Record, Row


def write(plan: Plan, filling: Filling, target: Identity) -> Iterator[int]:
    """Yields the number of records at each step."""
    filling.make_keys()
    for cls, records in plan.records.items():
        for batch in batches(list(records.values())):
            with target.transaction() as unit:
                rows = [_sealed(unit, record) for record in batch]
            filling.write(cls.kind, rows)
            yield len(rows)


def _sealed(unit: Unit, record: Record) -> Row:
    row = dict(record.to_row())
    for name in keys.sealed_fields(type(record)):
        if row[name] is not None:
            row[name] = keys.seal_secret(unit, row[name], record.id)
    return row
