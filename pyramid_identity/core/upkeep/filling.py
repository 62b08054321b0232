"""Filling empty stores in bulk. They do not serve until the filling is verified, and it can always begin again."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import orjson
from transaction import TransactionManager

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage import facts
from pyramid_identity.core.storage.stores import Store
from pyramid_identity.core.storage.unit import BATCH
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.drivers import Kind, Query, Reader, Row, Writer
from pyramid_identity.model.bookkeeping import Change, Fact, Key
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import new_id, now

# A store that is being filled has this entry in its log, where no revision can be. Only such a store is ever emptied.
CLAIM = Change.id_of(0)
NEVER = 2**62


class Overtaken(SetupError):
    """The target now belongs to a later run."""


def pages(reader: Reader, kind: Kind) -> Iterator[Sequence[Row]]:
    """Every row of a kind, past the cache."""
    after = None
    while rows := reader.find(kind, Query(after=after, limit=BATCH)):
        yield rows
        after = rows[-1]["id"]


def checksum_of(row: Row) -> int:
    return int.from_bytes(hashlib.sha256(orjson.dumps(row, default=dict, option=orjson.OPT_SORT_KEYS)).digest())


@dataclass
class Tally:
    """A count and a checksum of rows, in whatever order they come."""

    count: int = 0
    checksum: int = 0

    def add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.count += 1
            self.checksum += checksum_of(row)

    @classmethod
    def of(cls, reader: Reader, kind: Kind) -> "Tally":
        tally = cls()
        for rows in pages(reader, kind):
            tally.add(rows)
        return tally


class Filling:
    """Call `begin`, `write`, `verify` and `finish`. `stores` are those to fill, the main one first."""

    def __init__(self, target: Identity, command: str, stores: Sequence[Store], least_revision: int = 0) -> None:
        self.written: dict[Kind, Tally] = defaultdict(Tally)
        self._target, self._stores = target, stores
        self._least_revision = least_revision
        self._notice = Fact(id=facts.FILLING, value=command).to_row()
        self._run = new_id()

    def begin(self) -> None:
        readiness.migrate(self._target)
        # The attempts at one target share an id, so that no other target's store is taken for a leftover.
        earlier = self._stores[0].driver.get(Change.kind, CLAIM)
        attempts = earlier["tags"][0] if earlier else new_id()
        claim = Change(id=CLAIM, previous=0, tags=[attempts, self._run], discard_at=NEVER)
        for store in self._stores:
            _refuse_data(store, store.driver, attempts)
        for store in self._stores:
            with self._writing(store, claimed=False) as writer:
                _refuse_data(store, writer, attempts)
                _put(writer, Change.kind, claim.to_row())
                if store is self._stores[0]:
                    _put(writer, Fact.kind, self._notice)
        for store in self._stores:
            self._empty(store)
        self.written[Fact.kind].add([self._notice])

    def _empty(self, store: Store) -> None:
        for kind in store.kinds:
            kept = {Change.kind: CLAIM, Fact.kind: facts.FILLING}.get(kind)
            for rows in pages(store.driver, kind):
                if ids := [row["id"] for row in rows if row["id"] != kept]:
                    with self._writing(store) as writer:
                        writer.delete(kind, ids)

    def make_keys(self) -> None:
        """For a source that brings none. Call it before any `write`."""
        with self._target.transaction() as unit:
            readiness.ensure_keys(unit)
        for kind in (Key.kind, Fact.kind):
            self.written[kind] = Tally.of(self._stores[0].driver, kind)

    @property
    def count(self) -> int:
        """The rows written so far, apart from the notice that the filling is under way."""
        return sum(tally.count for tally in self.written.values()) - 1

    def write(self, kind: Kind, rows: Sequence[Row]) -> None:
        with self._writing(self._target.stores.by_area[kind.area]) as writer:
            writer.create(kind, rows)
        self.written[kind].add(rows)

    def verify(self) -> Iterator[int]:
        """Read everything back. Yields the number of rows checked at each step."""
        for store in self._stores:
            for kind in store.kinds:
                if kind is Change.kind:
                    continue
                found, written = Tally(), self.written[kind]
                for rows in pages(store.driver, kind):
                    found.add(rows)
                    yield sum(row != self._notice for row in rows)
                if found != written:
                    self._require_claim(store.driver)
                    raise SetupError(
                        f"The {store.name} store does not give back the {kind.name} records as they were written "
                        f"({written.count} written, {found.count} read)."
                    )

    def finish(self) -> None:
        for store in self._stores:
            with self._writing(store) as writer:
                writer.delete(Change.kind, [CLAIM])
                if store is self._stores[0]:
                    writer.delete(Fact.kind, [facts.FILLING])

    @contextmanager
    def _writing(self, store: Store, claimed: bool = True) -> Iterator[Writer]:
        """No change is logged: a cache that finds a gap in the log forgets the whole store."""
        manager = TransactionManager(explicit=True)
        with manager:
            writer = store.driver.begin(manager)
            if claimed:
                self._require_claim(writer)
            yield writer
            writer.set_revision(max(writer.revision() + 1, now(), self._least_revision))

    def _require_claim(self, reader: Reader) -> None:
        claim = reader.get(Change.kind, CLAIM)
        if claim is None or self._run not in claim["tags"]:
            raise Overtaken("Another command has begun to fill the same target, so this one stops.")


def _refuse_data(store: Store, reader: Reader, attempts: str) -> None:
    claim = reader.get(Change.kind, CLAIM)
    if claim and claim["tags"][0] == attempts:
        return
    for kind in store.kinds:
        if reader.find(kind, Query(limit=1)):
            raise SetupError(
                f"The target's {store.name} store already holds data, and is left as it is. "
                "Name an empty one, and do not run init on it."
            )


def _put(writer: Writer, kind: Kind, row: Row) -> None:
    if writer.get(kind, row["id"]):
        writer.update(kind, row)
    else:
        writer.create(kind, [row])
