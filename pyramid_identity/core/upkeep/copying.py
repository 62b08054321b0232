"""Copying a deployment into other stores."""

from collections.abc import Iterator

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.stores import Store
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.core.upkeep.filling import Filling, Tally, pages
from pyramid_identity.drivers import AREAS, Kind, Row
from pyramid_identity.model.bookkeeping import Change, Key
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import RECORDS

CHANGED = "The source changed during the copy. Stop every node that serves it."


class Copy:
    """Making one reads both sides and writes to neither. Then `filling.begin()`, `rows()`, verify and `finish()`."""

    def __init__(self, source: Identity, target: Identity) -> None:
        try:
            readiness.require_ready(source)
        except SetupError as error:
            raise SetupError(f"The source cannot be copied. {error}") from None
        self._source, self._target = source, target
        self._revisions = {store: store.driver.revision() for store in source.stores if not store.driver.read_only}
        self.notes: list[str] = []
        areas = [area for area in AREAS if self._moves(area)]
        kinds = [cls.kind for cls in RECORDS.values() if cls.kind.area in areas and cls is not Change]
        self.expected = {kind: Tally.of(source.stores.by_area[kind.area].driver, kind) for kind in kinds}
        stores = list(dict.fromkeys(target.stores.by_area[area] for area in areas))
        # Tokens and marks carry the source's revisions, so the target's go on from there, whatever the clock says.
        self.filling = Filling(target, "copy", stores, least_revision=max(self._revisions.values()) + 1)

    def _moves(self, area: str) -> bool:
        old, new = self._source.stores.by_area[area], self._target.stores.by_area[area]
        if new.driver.read_only:
            if old.name != new.name:
                self.notes.append(f"The area {area} is not copied: the {new.name} driver is read-only.")
            return False
        if self._is_same(old, new):
            if area == "main":
                raise SetupError(f"Both files name the same {new.name} store. The target's main store must be empty.")
            self.notes.append(f"The area {area} stays in the {new.name} store that both files name.")
            return False
        if any(self._is_same(store, new) for store in self._revisions):
            raise SetupError(f"The area {area} cannot move into the source's own {new.name} store. Name an empty one.")
        if area == "users" and old.driver.read_only:
            self.notes.append(f"Passwords that the {old.name} driver checks itself are not copied. Set new ones.")
        return True

    def _is_same(self, old: Store, new: Store) -> bool:
        """A URL has many spellings, but revisions are microseconds: two stores do not reach the same by chance."""
        if old.name != new.name:
            return False
        try:
            new.driver.check(new.kinds)
        except SetupError:
            return False
        return new.driver.revision() == old.driver.revision() != 0

    def rows(self) -> Iterator[int]:
        """Copy everything. Yields the number of rows at each step."""
        self._target.master_key.create_if_missing()
        for kind, expected in self.expected.items():
            read = Tally()
            for rows in pages(self._source.stores.by_area[kind.area].driver, kind):
                self._refuse_changed_source()
                read.add(rows)
                self.filling.write(kind, [self._for_target(kind, row) for row in rows])
                yield len(rows)
            # A read-only store's revision may move although its rows stay, so this is its test.
            if read != expected:
                raise SetupError(CHANGED)

    def _for_target(self, kind: Kind, row: Row) -> Row:
        if kind is not Key.kind:
            return row
        master = self._target.master_key
        try:
            master.unwrap(row["wrapped"])
        except SetupError:
            return {**row, "wrapped": master.wrap(self._source.master_key.unwrap(row["wrapped"]))}
        return row

    def finish(self) -> None:
        self._refuse_changed_source()
        self.filling.finish()

    def _refuse_changed_source(self) -> None:
        if any(store.driver.revision() != revision for store, revision in self._revisions.items()):
            raise SetupError(CHANGED)
