"""Giving filled stores other contents while nodes serve them: one transaction, which writes only what differs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from transaction import TransactionManager

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage import tags
from pyramid_identity.core.storage.unit import batches
from pyramid_identity.core.storage.writes import StoreWrites, Writes
from pyramid_identity.core.upkeep.filling import Tally, checksum_of, pages
from pyramid_identity.drivers import Kind, OneOf, Query, Reader, Row
from pyramid_identity.model.errors import SetupError


class Refilling:
    """Call `compare` for each kind, then `write`. Nobody else writes meanwhile."""

    def __init__(self, target: Identity, manager: TransactionManager) -> None:
        self.found: dict[Kind, Tally] = {}
        self.wanted: dict[Kind, Tally] = {}
        self._stores = target.stores
        self._writes = Writes(target.stores.main, manager, before_commit=lambda writer: None)  # announces nothing
        self._going: dict[Kind, list[str]] = {}
        self._coming: dict[Kind, list[Row]] = {}

    def reader(self, kind: Kind) -> Reader:
        return self._to(kind).writer

    def _to(self, kind: Kind) -> StoreWrites:
        return self._writes.to(self._stores.by_area[kind.area])

    def compare(self, kind: Kind, wanted: Iterable[Sequence[Row]]) -> Iterator[int]:
        """Yields the number of wanted rows at each step."""
        held = {row["id"]: checksum_of(row) for rows in pages(self.reader(kind), kind) for row in rows}
        self.found[kind] = Tally(len(held), sum(held.values()))
        tally, coming = self.wanted[kind], self._coming[kind] = Tally(), list[Row]()
        for rows in wanted:
            for row in rows:
                checksum = checksum_of(row)
                tally.count, tally.checksum = tally.count + 1, tally.checksum + checksum
                if held.get(row["id"]) == checksum:
                    del held[row["id"]]
                else:
                    coming.append(row)
            yield len(rows)
        self._going[kind] = list(held)

    @property
    def steps(self) -> int:
        """What `write` will yield in all."""
        differences: Sequence[Mapping[Kind, Sequence[object]]] = (self._going, self._coming)
        return sum(len(each) for difference in differences for each in difference.values())

    def write(self) -> Iterator[int]:
        for kind, going in self._going.items():
            writes = self._to(kind)
            writes.changed.add(tags.of_store(writes.store.name))  # every cache forgets the whole store
            # A changed row is deleted and made anew, so that two may swap a unique name.
            for ids in batches(going):
                writes.writer.delete(kind, ids)
                yield len(ids)
            for rows in batches(self._coming[kind]):
                writes.writer.create(kind, rows)
                back = writes.writer.find(kind, Query({"id": OneOf(tuple(row["id"] for row in rows))}))
                if sum(map(checksum_of, back)) != sum(map(checksum_of, rows)):
                    raise SetupError(f"The {writes.store.name} store does not give back the {kind.name} records.")
                yield len(rows)


@contextmanager
def refilling(target: Identity) -> Iterator[Refilling]:
    """It commits when the block ends without an error."""
    manager = TransactionManager(explicit=True)
    with manager:
        yield Refilling(target, manager)
