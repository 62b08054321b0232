"""A process's cache. It follows each store's log, so it never gives a stale answer."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from cachetools import LRUCache

from pyramid_identity.core.storage import tags
from pyramid_identity.core.storage.stores import Store
from pyramid_identity.drivers import Query, Reader
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.record import now

# Past either bound, forgetting everything is cheaper than keeping track.
MOST_CHANGES_READ = 500
MOST_TAGS_KEPT = 20_000

ENTRY_BYTES, TAG_BYTES = 500, 40


@dataclass(slots=True)
class Entry:
    value: Any
    tags: tuple[str, ...]
    generation: int  # the latest at which the value was known to be right
    size: int
    expires_at: int | None


class Cache:
    """The generation rises whenever a store is seen to have moved, and each changed tag is stamped with it.

    An entry is checked against those stamps when it is next used. So a value that was loaded during a
    concurrent write needs no care: it carries the generation from before its load.
    """

    def __init__(self, megabytes: int) -> None:
        self.generation = 0
        self._entries: LRUCache[Hashable, Entry] = LRUCache(megabytes << 20, getsizeof=lambda entry: entry.size)
        self._changed: dict[str, int] = {}
        self._oldest_usable = 0
        self._revisions: dict[Store, int] = {}
        self._lock = threading.Lock()
        self._following = threading.Lock()

    def get(self, key: Hashable, generation: int) -> Entry | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry and entry.expires_at and entry.expires_at <= now():
                return None
            if entry is None or entry.generation >= generation:
                return entry
            changed, known = self._changed, entry.generation
            if known < self._oldest_usable or any(changed.get(tag, 0) > known for tag in entry.tags):
                del self._entries[key]
                return None
            entry.generation = generation
            return entry

    def put(
        self, key: Hashable, value: Any, depends_on: tuple[str, ...], generation: int, size: int, expires_at: int | None
    ) -> None:
        size += ENTRY_BYTES + TAG_BYTES * len(depends_on)
        if size <= self._entries.maxsize // 4:
            with self._lock:
                self._entries[key] = Entry(value, depends_on, generation, size, expires_at)

    def follow(self, store: Store, reader: Reader) -> int:
        """Read the store's revision, and take note of whatever changed since the last one seen."""
        revision = store.revisions.read() if reader is store.driver else reader.revision()
        if revision == self._revisions.get(store):
            return revision
        with self._following:
            seen = self._revisions.get(store)
            if seen is not None and revision < seen:
                revision = reader.revision()  # another thread got ahead, or a backup was restored
            if revision != seen:
                changes = None if seen is None or store.driver.read_only else _changes(reader, seen, revision)
                reached, changed = changes or (revision, {tags.of_store(store.name)})
                self.stamp(changed)
                self._revisions[store] = reached
        return revision

    def stamp(self, changed: set[str]) -> None:
        with self._lock:
            self.generation += 1
            self._changed.update(dict.fromkeys(changed, self.generation))
            if len(self._changed) > MOST_TAGS_KEPT:
                self._changed.clear()
                self._oldest_usable = self.generation

    def forget(self) -> None:
        with self._lock:
            self._entries.clear()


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
