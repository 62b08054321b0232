"""Storing the records of a plan."""

from collections.abc import Iterator, Mapping, Sequence

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import batches
from pyramid_identity.core.upkeep.filling import Filling, Tally
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.bookkeeping import Fact, Key
from pyramid_identity.model.record import RECORDS, Kind, Record, Row

# The fact that an import filled the stores. Those named below it hold a checksum of each kind, as it left them.
RECEIPT = "keystone_import"


def write(plan: Plan, filling: Filling, target: Identity) -> Iterator[int]:
    """Yields the number of records at each step."""
    filling.make_keys()
    for cls in list(plan.records):
        for rows in rows_of(plan, cls, target):
            filling.write(cls.kind, rows)
            yield len(rows)
    filling.write(Fact.kind, receipts(filling.written))


def rows_of(plan: Plan, cls: type[Record], target: Identity) -> Iterator[Sequence[Row]]:
    """In batches, with their secrets sealed."""
    secret_fields = keys.sealed_fields(cls)
    for batch in batches(list(plan.of(cls).values())):
        rows = [dict(record.to_row()) for record in batch]
        for name in secret_fields:
            with target.transaction() as unit:
                for row in rows:
                    if row[name] is not None:
                        row[name] = keys.seal_secret(unit, row[name], row["id"])
        yield rows


def receipts(tallies: Mapping[Kind, Tally]) -> list[Row]:
    """They cover what people change. What the service notes for itself, such as failed logins, is no loss."""
    covered = (kind for kind in tallies if RECORDS[kind.name].audit is not None and kind is not Key.kind)
    checksums = {f"{RECEIPT}.{kind.name}": f"{tallies[kind].checksum:x}" for kind in covered if tallies[kind].count}
    return [Fact(id=id, value=value).to_row() for id, value in {RECEIPT: "", **checksums}.items()]
