"""A process's cache. It follows each store's log, so it never gives a stale answer."""

import threading
from array import array
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from pyramid_identity.core.storage import tags
from pyramid_identity.core.storage.stores import Store
from pyramid_identity.drivers import Query, Reader
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.record import now

# Past either bound, forgetting everything is cheaper than keeping track.
MOST_CHANGES_READ = 500
MOST_TAGS_KEPT = 20_000

ENTRY_BYTES = 500
MOST_KEYS_NOTED = 2048


@dataclass(slots=True)
class Entry:
    value: Any
    tags: "array[int]"  # their hashes, a tenth of their size. Two that collide only cost a read
    expires_at: int | None
    generation: int  # the latest at which the value was known to be right
    size: int = 0


class Cache:
    """The generation rises whenever a store is seen to have moved, and each changed tag is stamped with it.

    An entry is checked against those stamps when it is next used. So a value that was loaded during a
    concurrent write needs no care: it carries the generation from before its load.
    """

    def __init__(self, megabytes: int) -> None:
        self.generation = 0
        self.revisions: dict[Store, int] = {}  # the last ones seen
        self._lock = threading.Lock()
        # Apart, so that neither a flood of tokens nor the many parts of each value push the values out.
        tenth = (megabytes << 20) // 10
        self.values = Shelf(self, self._lock, 7 * tenth)
        self.parts = Shelf(self, self._lock, tenth)
        self.answers = Shelf(self, self._lock, 2 * tenth)
        self._changed: dict[int, int] = {}
        self._oldest_usable = 0
        self._complete_since: dict[Store, int] = {}  # every change after this revision is in `_changed`
        self._clock = 0
        self._following = threading.Lock()

    def has_changed(self, entry: Entry) -> bool:
        changed, known = self._changed, entry.generation
        return known < self._oldest_usable or max(filter(None, map(changed.get, entry.tags)), default=0) > known

    def is_untouched(self, store: Store, tag: str, since: int) -> bool:
        """Whether the log alone shows that nothing with this tag was written after that revision."""
        with self._lock:
            return hash(tag) not in self._changed and self._complete_since.get(store, since + 1) <= since

    def follow(self, store: Store, reader: Reader) -> int:
        """Read the store's revision, and take note of whatever changed since the last one seen."""
        revision = store.revisions.read() if reader is store.driver else reader.revision()
        if revision == self.revisions.get(store):
            return revision
        with self._following:
            seen = self.revisions.get(store)
            if seen is not None and revision < seen:
                revision = reader.revision()  # another thread got ahead, or a backup was restored
            if revision != seen:
                changes = None if seen is None or store.driver.read_only else _changes(reader, seen, revision)
                reached, changed = changes or (revision, {tags.of_store(store.name)})
                if tags.of_store(store.name) in changed:
                    self._complete_since.pop(store, None)
                self.stamp(changed)
                self._complete_since.setdefault(store, reached)
                self.revisions[store] = reached
        return revision

    def follow_clock(self) -> None:
        """What had expired holds again once the clock is set back."""
        earlier = self._clock
        self._clock = later = now()
        if later < earlier:
            with self._lock:
                self._oldest_usable = self.generation = self.generation + 1

    def stamp(self, changed: set[str]) -> None:
        with self._lock:
            self.generation += 1
            self._changed.update(dict.fromkeys(map(hash, changed), self.generation))
            if len(self._changed) > MOST_TAGS_KEPT:
                self._changed.clear()
                self._complete_since.clear()
                self._oldest_usable = self.generation

    def forget(self) -> None:
        with self._lock:
            self._oldest_usable = self.generation = self.generation + 1


class Shelf:
    """Entries up to a size in all. The one that was used longest ago goes first."""

    def __init__(self, cache: Cache, lock: threading.Lock, size: int) -> None:
        self._cache, self._lock = cache, lock
        self._entries: OrderedDict[Hashable, Entry] = OrderedDict()
        self._room, self._largest = size, size // 4
        self._noted: set[int] = set()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def is_familiar(self, key: Hashable) -> bool:
        """Whether this was asked of the key a short while ago. What comes only once is not worth its room."""
        if (digest := hash(key)) in self._noted:
            return True
        if len(self._noted) >= MOST_KEYS_NOTED:
            self._noted.clear()
        self._noted.add(digest)
        return False

    def get(self, key: Hashable, generation: int) -> Entry | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None:
                return None
            is_behind = entry.generation < generation
            if (entry.expires_at and entry.expires_at <= now()) or (is_behind and self._cache.has_changed(entry)):
                self._room += self._entries.pop(key).size
                return None
            if is_behind:
                entry.generation = generation
            self._entries.move_to_end(key)
            return entry

    def put(self, key: Hashable, entry: Entry) -> None:
        entry.size += ENTRY_BYTES + entry.tags.itemsize * len(entry.tags)
        if entry.size > self._largest:
            return
        with self._lock:
            if earlier := self._entries.pop(key, None):
                self._room += earlier.size
            self._room -= entry.size
            while self._room < 0:
                self._room += self._entries.popitem(last=False)[1].size
            self._entries[key] = entry


def _changes(reader: Reader, seen: int, revision: int) -> tuple[int, set[str]] | None:
    """The latest revision and the tags changed since `seen`, if the log leads unbroken from there."""
    changed: set[str] = set()
    reached = seen
    for row in reader.find(Change.kind, Query(after=Change.id_of(seen), limit=MOST_CHANGES_READ)):
        if row["previous"] != reached:
            return None
        reached = int(row["id"])
        changed.update(row["tags"])
    return (reached, changed) if reached >= revision > seen else None
