"""Connections for reading. Every request takes one, and SQLAlchemy's pool costs more than the read."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from pyramid_identity.drivers import Contention
from pyramid_identity.drivers.sql.databases import Database

T = TypeVar("T")

# All but one of the connections close when they have been idle for this long.
IDLE_SECONDS = 10


@dataclass(slots=True)
class Pooled:
    connection: Any
    revision: int | None = None  # the last one that it read
    idle_since: float = 0


class ReadPool:
    """Bare connections that never open a transaction: one for each thread that is reading, up to `most`."""

    def __init__(self, database: Database, most: int) -> None:
        self._database = database
        self._places: SimpleQueue[None] = SimpleQueue()  # a semaphore, but in C
        for _ in range(most):
            self._places.put(None)
        self._revision: int | None = None
        self._lock = threading.Lock()
        self._idle: deque[Pooled] = deque()  # the longest idle comes first
        self._sweeper: threading.Timer | None = None

    def revision(self) -> int:
        self._revision = revision = self._run(self._read_revision)
        return revision

    def fetch(self, statement: str, values: Sequence[Any]) -> Any:
        def read(pooled: Pooled) -> Any:
            # After a failover it may still lead to the old primary, which reading the revision finds out.
            if self._revision not in (None, pooled.revision):
                self._read_revision(pooled)
            return self._database.fetch(pooled.connection, statement, values)

        return self._run(read)

    def lend(self) -> Pooled | None:
        """With no wait: a connection that has read the revision, if one is idle."""
        try:
            self._places.get_nowait()
        except Empty:
            return None
        pooled = self._take()
        if pooled and pooled.revision is not None:
            return pooled
        self.take_back(pooled, is_sound=True)
        return None

    def take_back(self, pooled: Pooled | None, is_sound: bool) -> None:
        if pooled:
            (self._give_back if is_sound else self._discard)(pooled)
        self._places.put(None)

    def note_revision(self, pooled: Pooled, revision: int) -> None:
        self._revision = pooled.revision = revision

    def close(self) -> None:
        with self._lock:
            if self._sweeper:
                self._sweeper.cancel()
            self._sweeper = None
            while self._idle:
                self._discard(self._idle.pop())

    def _read_revision(self, pooled: Pooled) -> int:
        pooled.revision = self._database.revision(pooled.connection)
        return pooled.revision

    def _run(self, read: Callable[[Pooled], T]) -> T:
        database, started = self._database, time.monotonic()
        try:
            self._places.get(timeout=database.lock_timeout)
        except Empty:
            raise Contention("The database is busy.") from None
        try:
            if pooled := self._take():
                try:
                    return self._use(pooled, read)
                except database.Error:
                    # What dropped this connection has likely dropped them all. A read is safe to repeat.
                    self.close()
                    if database.was_silent_since(started):
                        raise
            return self._use(Pooled(database.connect()), read)
        except database.Error as error:
            raise database.translate(error) from error
        finally:
            self._places.put(None)

    def _use(self, pooled: Pooled, read: Callable[[Pooled], T]) -> T:
        try:
            result = read(pooled)
        except BaseException:
            self._discard(pooled)
            raise
        self._give_back(pooled)
        return result

    def _take(self) -> Pooled | None:
        with self._lock:
            return self._idle.pop() if self._idle else None

    def _give_back(self, pooled: Pooled) -> None:
        with self._lock:
            pooled.idle_since = time.monotonic()
            self._idle.append(pooled)
            self._plan_sweep()

    def _plan_sweep(self) -> None:
        if len(self._idle) > 1 and not self._sweeper:
            self._sweeper = threading.Timer(self._idle[0].idle_since + IDLE_SECONDS - time.monotonic(), self._sweep)
            self._sweeper.daemon = True
            self._sweeper.start()

    def _sweep(self) -> None:
        with self._lock:
            while len(self._idle) > 1 and self._idle[0].idle_since + IDLE_SECONDS <= time.monotonic():
                self._discard(self._idle.popleft())
            self._sweeper = None
            self._plan_sweep()

    def _discard(self, pooled: Pooled) -> None:
        with suppress(self._database.Error):
            pooled.connection.close()
