"""The write side of a unit of work: open writers, their logs, and the order in which they commit."""

from collections.abc import Callable, Iterable
from typing import Any

from transaction import TransactionManager

from pyramid_identity.core.storage import tags
from pyramid_identity.core.storage.stores import Store
from pyramid_identity.drivers import Below, Kind, Query, Row, Writer
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.record import SECOND, now

LOG_LIFETIME = 3600 * SECOND
MOST_TAGS_LOGGED = 2000
WRITES_PER_SWEEP = 50


class StoreWrites:
    """One store's transaction."""

    def __init__(self, store: Store, manager: TransactionManager) -> None:
        self.store, self.manager = store, manager
        self.writer: Writer = store.driver.begin(manager)
        self.previous = self.writer.revision()
        # Order never depends on the clock. It only keeps a restored backup from reusing lost revisions.
        self.revision = max(self.previous + 1, now())
        self.changed: set[str] = set()

    def note(self, kind: Kind, rows: Iterable[Row]) -> None:
        for row in rows:
            if len(self.changed) <= MOST_TAGS_LOGGED:
                self.changed.update(tags.of_write(kind, row))

    def log(self) -> None:
        if self.changed:
            if next(self.store.write_count) % WRITES_PER_SWEEP == 0:
                self._sweep()
            logged = sorted(self.changed) if len(self.changed) <= MOST_TAGS_LOGGED else [tags.of_store(self.store.name)]
            entry = Change(
                id=Change.id_of(self.revision), previous=self.previous, tags=logged, discard_at=now() + LOG_LIFETIME
            )
            self.writer.create(Change.kind, [entry.to_row()])
            self.writer.set_revision(self.revision)

    def _sweep(self) -> None:
        """Delete records that are past their `discard_at`, faster than writes add them."""
        for kind in self.store.kinds:
            if ("discard_at",) in kind.indexes:
                rows = self.writer.find(kind, Query({"discard_at": Below(now())}, limit=4 * WRITES_PER_SWEEP))
                if rows:
                    self.writer.delete(kind, [row["id"] for row in rows])
                if kind is not Change.kind:
                    self.note(kind, rows)


class Writes:
    """A data manager (see the `transaction` package) that runs before those of the drivers.

    The main store is locked first and commits last. It holds the marks, so a login that reads a mark's
    revision is sure to see the change in another store that the mark was written for.
    """

    def __init__(self, main: Store, manager: TransactionManager, before_commit: Callable[[Writer], None]) -> None:
        self.transaction_manager, self._before_commit = manager, before_commit
        self.main = StoreWrites(main, manager)
        self.open = {main: self.main}
        manager.get().join(self)

    def to(self, store: Store) -> StoreWrites:
        if store not in self.open:
            manager = TransactionManager(explicit=True)
            manager.begin()
            try:
                self.open[store] = StoreWrites(store, manager)
            except BaseException:
                manager.abort()
                raise
        return self.open[store]

    def sortKey(self) -> str:
        return ""

    def tpc_begin(self, transaction: Any) -> None:
        self._before_commit(self.main.writer)
        for writes in self.open.values():
            writes.log()
        for store, writes in list(self.open.items()):
            if writes is not self.main:
                writes.manager.commit()
                del self.open[store]

    def abort(self, transaction: Any) -> None:
        while self.open:
            _, writes = self.open.popitem()
            if writes is not self.main:
                writes.manager.abort()

    def _leave_to_the_driver(self, transaction: Any) -> None:
        pass

    tpc_abort = abort
    commit = tpc_vote = tpc_finish = _leave_to_the_driver
