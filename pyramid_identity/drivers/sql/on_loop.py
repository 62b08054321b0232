"""Reading the revision on an event loop. A thread would cost more than the round trip."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from pyramid_identity.drivers.sql.databases import AskedInTwoSteps
from pyramid_identity.drivers.sql.pool import Pooled, ReadPool

if TYPE_CHECKING:
    from asyncio import AbstractEventLoop

# A connection that was idle, or silent, for a whole such period is given up.
PERIOD_SECONDS = 0.5


class LoopReader:
    """It borrows a connection and tells `done` each revision; or None, and leaves any trouble to an ordinary read."""

    def __init__(
        self, database: AskedInTwoSteps, pool: ReadPool, loop: "AbstractEventLoop", done: Callable[[int | None], None]
    ) -> None:
        self._database, self._pool, self._loop, self._done = database, pool, loop, done
        self._pooled: Pooled | None = None
        self._is_reading = self._was_used = False

    def read(self) -> None:
        """One at a time."""
        pooled = self._pooled or self._borrow()
        if pooled is None:
            self._done(None)
            return
        self._is_reading = self._was_used = True
        try:
            self._database.ask_revision(pooled.connection)
        except Exception:
            self._give_up(is_sound=False)

    def _borrow(self) -> Pooled | None:
        if pooled := self._pool.lend():
            self._pooled, self._socket = pooled, pooled.connection.fileno()
            self._loop.add_reader(self._socket, self._hear, pooled)
            self._timer = self._loop.call_later(PERIOD_SECONDS, self._look)
        return pooled

    def _hear(self, pooled: Pooled) -> None:
        try:
            revision = self._database.take_revision(pooled.connection)
        except Exception:
            self._give_up(is_sound=False)
            return
        if revision is not None:
            self._is_reading = False
            self._pool.note_revision(pooled, revision)
            self._done(revision)

    def _look(self) -> None:
        if self._was_used:
            self._was_used, self._timer = False, self._loop.call_later(PERIOD_SECONDS, self._look)
        else:
            self._give_up(is_sound=not self._is_reading)

    def _give_up(self, is_sound: bool) -> None:
        self._timer.cancel()
        self._loop.remove_reader(self._socket)
        self._pool.take_back(self._pooled, is_sound)
        self._pooled, was_reading, self._is_reading = None, self._is_reading, False
        if was_reading:
            self._done(None)
