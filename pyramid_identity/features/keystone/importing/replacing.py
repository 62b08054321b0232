"""Putting a newer import in the place of an earlier one."""

from collections.abc import Iterator, Sequence
from itertools import chain

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage import facts
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.core.upkeep.refilling import Refilling
from pyramid_identity.drivers import Query
from pyramid_identity.features.keystone.importing import writing
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.bookkeeping import Change, Fact, Key, Signer
from pyramid_identity.model.record import RECORDS, Record, Row

# Partners may know a signer's certificate already.
_KEPT = (Signer, Change)


def is_imported(target: Identity) -> bool:
    """Whether an import has filled the stores, and finished. Their schema is brought up to date."""
    readiness.migrate(target)
    main = target.stores.main.driver
    return bool(main.get(Fact.kind, writing.RECEIPT)) and not main.get(Fact.kind, facts.FILLING)


def compare(plan: Plan, refilling: Refilling, target: Identity) -> Iterator[int]:
    """Yields the number of the plan's records at each step."""
    for cls in sorted(RECORDS.values(), key=lambda cls: cls is Fact):  # the receipts need all the rest
        if cls not in _KEPT and not target.stores.by_area[cls.kind.area].driver.read_only:
            own = _own_rows(cls, refilling, target)
            steps = refilling.compare(cls.kind, chain([own], writing.rows_of(plan, cls, target)))
            next(steps)  # that of our own rows
            yield from steps


def _own_rows(cls: type[Record], refilling: Refilling, target: Identity) -> Sequence[Row]:
    if cls is Fact:
        return [Fact(id=facts.FORMAT, value=str(facts.CURRENT_FORMAT)).to_row(), *writing.receipts(refilling.wanted)]
    if cls is Key:
        # A new key ends the tokens issued here, since what had ended any of them goes with the old contents.
        with target.transaction() as unit:
            fresh = keys.new(unit, keys.TOKEN)
        stored = refilling.reader(Key.kind).find(Key.kind, Query())
        return [fresh.to_row(), *(row for row in stored if row["purpose"] != keys.TOKEN)]
    return []


def changed_since(refilling: Refilling) -> list[str]:
    """The kinds of record that are no longer as the last import left them. Call it between comparing and writing."""
    stored = refilling.reader(Fact.kind).find(Fact.kind, Query())
    then = {(row["id"], row["value"]) for row in stored if row["id"].startswith(writing.RECEIPT)}
    now = {(row["id"], row["value"]) for row in writing.receipts(refilling.found)}
    return sorted({id.partition(".")[2].replace("_", " ") for id, _ in then ^ now})
