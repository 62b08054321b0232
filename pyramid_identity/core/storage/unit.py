"""The unit of work: one request's view of the stores."""

import time
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple, Protocol, TypeVar

import orjson
from transaction import TransactionManager

from pyramid_identity.core.master_key import MasterKey
from pyramid_identity.core.settings import Settings
from pyramid_identity.core.storage import tags
from pyramid_identity.core.storage.cache import Cache, Entry
from pyramid_identity.core.storage.stores import Store, Stores
from pyramid_identity.core.storage.writes import StoreWrites, Writes
from pyramid_identity.drivers import Kind, OneOf, Query, Reader, Row, Writer
from pyramid_identity.model import waiting
from pyramid_identity.model.bookkeeping import Journal
from pyramid_identity.model.directories import SeenAccount
from pyramid_identity.model.errors import NotFound, ReadOnly
from pyramid_identity.model.record import KEY_LENGTH, R, Record
from pyramid_identity.model.users import Group, Membership, User
from pyramid_identity.model.waiting import Wait

T = TypeVar("T")
# Runs under the lock, with the main store's writer. An error in it aborts the transaction.
BeforeCommit = Callable[["Unit", Writer], None]

BATCH = 500
RECORD_BYTES = 700
# Not every store queues its writers: some have them try again, about this often.
TURN_SECONDS = 0.12
# These may also come from a domain's directory.
IN_DIRECTORIES = (User, Group, Membership)


def batches(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + BATCH] for start in range(0, len(items), BATCH))


class DirectoryAccess(Protocol):
    """Knows the users and groups that come from a directory, and not from a store."""

    def find(self, unit: "Unit", cls: type[Record], query: Query) -> Iterable[Row]: ...
    def expire(self) -> None: ...
    def is_idle(self) -> bool: ...
    def refuse_change(self, unit: "Unit", records: Iterable[Record]) -> None: ...
    def refuse_creation(self, unit: "Unit", record: Record) -> None: ...
    def verify_password(self, unit: "Unit", user_id: str, password: str) -> bool | None: ...
    def account_of(self, unit: "Unit", user_id: str) -> SeenAccount | None: ...
    def release(self, unit: "Unit", domain_id: str) -> None: ...


class Moment(NamedTuple):
    """How far the cache had followed the stores at some time after a request arrived."""

    revision: int  # of the main store
    generation: int


class Storage(NamedTuple):
    """What the units of one process share."""

    settings: Settings
    stores: Stores
    cache: Cache
    directories: DirectoryAccess
    master_key: MasterKey
    before_commit: list[BeforeCommit]

    def catch_up(self, reader_of: Callable[[Store], Reader] = attrgetter("driver")) -> Moment:
        waiting.before(Wait.READ)
        revisions = [self.cache.follow(store, reader_of(store)) for store in self.stores]
        self.directories.expire()
        self.cache.follow_clock()
        return Moment(revisions[0], self.cache.generation)

    def moment_at(self, revision: int) -> Moment | None:
        """For whoever has just read the main store's revision itself. None if there is more to catch up on."""
        stores, cache = self.stores, self.cache
        if len(stores) > 1 or revision != cache.revisions.get(stores.main) or not self.directories.is_idle():
            return None
        cache.follow_clock()
        return Moment(revision, cache.generation)

    @contextmanager
    def transaction(self) -> Iterator["Unit"]:
        """A unit of work of its own, which commits when the block ends without an error.

        Never write through it while another unit of this thread holds the lock.
        """
        manager = TransactionManager(explicit=True)
        with manager:
            yield Unit(self, lambda: manager)


class Unit:
    """Reads go through the cache, and are at least as new as the unit's first one.

    A rule that checks and then writes calls `lock` first: from then on nobody else writes.
    """

    def __init__(
        self, storage: Storage, manager: Callable[[], TransactionManager], moment: Moment | None = None
    ) -> None:
        self.settings, self._stores, self._cache, self.directories, self.master_key, _ = self._storage = storage
        # Run again under the lock, if a store changed between the first read and the lock.
        self.guards: list[Callable[[], object]] = []
        self.journal = Journal()
        self.cache_hits = self.cache_misses = 0
        self._manager = manager
        self._revision: int | None = moment.revision if moment else None
        self._generation = moment.generation if moment else 0
        self._writes: Writes | None = None
        self.skips_cache = False  # once the unit has written
        self.directories_in_use: Any = None  # kept by `directories`, for as long as the unit lasts
        self._depends_on: set[int] | None = None
        self._expires_at: int | None = None  # of the value that is being worked out
        self._depth = 0  # of calls to `remember`

    def apart(self) -> AbstractContextManager["Unit"]:
        return self._storage.transaction()

    @property
    def revision(self) -> int:
        """The main store's revision, as it was before the unit read anything."""
        if self._revision is None:
            self._revision = self._follow_stores()
        return self._revision

    def _follow_stores(self) -> int:
        revision, self._generation = self._storage.catch_up(self._reader)
        return revision

    def _reader(self, store: Store) -> Reader:
        writes = self._writes and self._writes.open.get(store)
        return writes.writer if writes else store.driver

    # Reading

    def remember(
        self, key: Any, compute: Callable[[], T], size: Callable[[Any], int] = lambda _: 0, fleeting: bool = False
    ) -> T:
        """The result of `compute`, kept until something that it read through this unit changes.

        It must depend on nothing but `key` and those reads. `size` estimates the bytes that it holds.
        A `fleeting` value is one of very many, and is kept only once it is asked for again.
        """
        if self._revision is None:
            self._revision = self._follow_stores()
        if self.skips_cache:
            return compute()
        cache, outer = self._cache, self._depends_on
        shelf = cache.answers if fleeting else cache.parts if self._depth else cache.values
        if entry := shelf.get(key, self._generation):
            self.cache_hits += 1
            if outer is not None:
                self.depend_on_entry(entry)
            return entry.value  # type: ignore[no-any-return]
        if fleeting and not shelf.is_familiar(key):
            return compute()
        self.cache_misses += 1
        outer_end = self._expires_at
        self.trace()
        self._depth += not fleeting
        try:
            value = compute()
        finally:
            self._depth -= not fleeting
            entry = self.traced(None)
            self._depends_on, self._expires_at = outer, outer_end
            self.depend_on_entry(entry)
        if not self.skips_cache:  # `compute` may have written an id mapping, which an abort would take back
            entry.value, entry.size = value, size(value)
            shelf.put(key, entry)
        return value

    def trace(self) -> None:
        """Begin to note what is read."""
        self._depends_on, self._expires_at = set(), None

    def traced(self, value: Any, size: int = 0) -> Entry:
        """An entry that holds for as long as all that was read since `trace`, unless the unit `skips_cache`."""
        return Entry(value, array("q", list(self._depends_on or ())), self._expires_at, self._generation, size)

    def is_surely_absent(self, cls: type[Record], id: str, absent_at: int) -> bool:
        """Whether the log shows, with no read, that a record which was absent at that revision still is."""
        store, tag = self._stores.by_area[cls.kind.area], tags.of_value(cls.kind, "id", id)
        if self._depends_on is not None:
            self.depend_on(tag, tags.of_store(store.name))
        is_followed = store is self._stores.main and absent_at <= self.revision and not self.is_locked
        return is_followed and self._cache.is_untouched(store, tag, absent_at)

    def get(self, cls: type[R], id: str | None) -> R | None:
        if not id or len(id) > KEY_LENGTH:
            return None
        return next(iter(self.remember((cls, id), lambda: self._load(cls, Query({"id": id})), _size)), None)

    def need(self, cls: type[R], id: str | None) -> R:
        record = self.get(cls, id)
        if record is None:
            raise NotFound(f"Could not find {cls.kind.name.replace('_', ' ')}: {(id or '')[:KEY_LENGTH]}.")
        return record

    def find(self, cls: type[R], **where: Any) -> Sequence[R]:
        """Every match, in id order. Put the most selective condition first. A set matches any of its strings."""
        for name, condition in where.items():
            if isinstance(condition, set | frozenset):
                parts = (where | {name: OneOf(tuple(batch))} for batch in batches(sorted(condition)))
                return sorted((record for part in parts for record in self.find(cls, **part)), key=attrgetter("id"))
        return self.query(cls, Query(where))

    def first(self, cls: type[R], **where: Any) -> R | None:
        return next(iter(self.query(cls, Query(where, limit=1))), None)

    def by_id(self, cls: type[R], ids: Iterable[str]) -> dict[str, R]:
        return {record.id: record for record in self.find(cls, id=set(ids))}

    def query(self, cls: type[R], query: Query) -> Sequence[R]:
        key = (cls, *query.where.items(), query.after, query.limit, query.backward)
        return self.remember(key, lambda: self._load(cls, query), _size)

    def scan(self, cls: type[R], query: Query) -> Iterator[R]:
        """Every match, fetched as needed. The query's limit is the size of the first batch, which alone is cached."""
        query = replace(query, limit=min(query.limit or BATCH, BATCH))
        batch = self.query(cls, query)
        while True:
            yield from batch
            if len(batch) != query.limit:
                return
            query = replace(query, after=batch[-1].id, limit=BATCH)
            batch = self._load(cls, query)

    def _load(self, cls: type[R], query: Query) -> Sequence[R]:
        rows = self.directories.find(self, cls, query) if cls in IN_DIRECTORIES else self.stored_rows(cls, query)
        return tuple(map(cls.from_row, rows))

    def stored_rows(self, cls: type[Record], query: Query) -> Sequence[Row]:
        """Straight from the store: past the cache, and without the directories of domains."""
        waiting.before(Wait.READ)
        kind = cls.kind
        store = self._stores.by_area[kind.area]
        if store.driver.read_only:  # a directory, or a file
            waiting.before(Wait.ANYTHING)
        if self._depends_on is not None:  # or the tags would be spelled for nothing
            self.depend_on(*tags.of_read(kind, query.where), tags.of_store(store.name))
        return self._reader(store).find(kind, query)

    def depend_on(self, *tags: str) -> None:
        if self._depends_on is not None:
            self._depends_on.update(map(hash, tags))

    def depend_on_entry(self, entry: Entry) -> None:
        if self._depends_on is not None:
            self._depends_on.update(entry.tags)
            self.depend_on_time(entry.expires_at)

    def depend_on_time(self, end: int | None) -> None:
        """What is being worked out holds only until then."""
        if end and (self._expires_at is None or end < self._expires_at):
            self._expires_at = end

    # Writing

    def lock(self) -> int:
        """Become the only writer until the transaction ends. Returns the revision that it will commit as."""
        if self._writes is None:
            waiting.before(Wait.ANYTHING)
            _, before = self.revision, self._generation
            self._writes = Writes(self._stores.main, self._manager(), self._prepare_commit)
            self._follow_stores()
            if self._generation != before:
                for guard in self.guards:
                    guard()
        return self._writes.main.revision

    def _prepare_commit(self, writer: Writer) -> None:
        for hook in self._storage.before_commit:
            hook(self, writer)

    def commit_step(self) -> None:
        """Commit what is written so far, give other writers a turn, and take the lock again."""
        manager = self._manager()
        manager.commit()
        manager.begin()
        self._writes, self.journal.committed = None, len(self.journal.writes)
        self.guards.clear()  # what was allowed to begin may finish, although it may have taken the caller's own role
        time.sleep(TURN_SECONDS)
        self.lock()

    @property
    def is_locked(self) -> bool:
        return self._writes is not None

    def is_writable(self, cls: type[Record]) -> bool:
        return not self._stores.by_area[cls.kind.area].driver.read_only

    def insert(self, *records: Record) -> None:
        """Store new records of one kind as they are. `core.storage.records` adds the rules that all kinds share."""
        if records:
            kind, rows = records[0].kind, [record.to_row() for record in records]
            writes = self._writing(kind)
            writes.writer.create(kind, rows)
            writes.note(kind, rows)
            self.journal.writes += ((None, record) for record in records)

    def replace(self, old: R, new: R) -> None:
        writes = self.changing([old])
        writes.writer.update(new.kind, new.to_row())
        writes.note(new.kind, (old.to_row(), new.to_row()))
        self.journal.writes.append((old, new))

    def erase(self, *records: Record) -> None:
        for batch in batches(records):
            kind = batch[0].kind
            writes = self.changing(batch)
            writes.writer.delete(kind, [record.id for record in batch])
            writes.note(kind, (record.to_row() for record in batch))
            self.journal.writes += ((record, None) for record in batch)

    def changing(self, records: Sequence[Record]) -> StoreWrites:
        """Raises `ReadOnly` unless these can be changed."""
        if isinstance(records[0], IN_DIRECTORIES):
            self.lock()
            self.directories.refuse_change(self, records)
        return self._writing(records[0].kind)

    def _writing(self, kind: Kind) -> StoreWrites:
        store = self._stores.by_area[kind.area]
        if store.driver.read_only:
            raise ReadOnly(f"A {kind.name} cannot be changed: the {store.name} driver is read-only.")
        self.lock()
        assert self._writes is not None
        self.skips_cache = True
        return self._writes.to(store)


def _size(records: Sequence[Record]) -> int:
    return len(orjson.dumps([record.__dict__ for record in records])) + RECORD_BYTES * len(records)
