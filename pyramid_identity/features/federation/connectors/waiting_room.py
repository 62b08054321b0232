"""How many of a process's threads may wait for providers: for each one, and for all together."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

QUEUE_SECONDS = 1
SUSPECT_SECONDS = 60  # for which a provider that took its whole time-out is expected to do so again


class Crowded(Exception):
    pass


class WaitingRoom:
    """The places that all providers share."""

    def __init__(self, size: int) -> None:
        self.size = self.free = size
        self.changed = threading.Condition()
        self.crowded_until = float("-inf")


class Share:
    """One provider's part of the room. It shrinks as the room fills, so those that hang leave places to the others."""

    def __init__(self, room: WaitingRoom, most: int, timeout: int) -> None:
        self._room, self._most, self._timeout = room, most, timeout
        self._held, self._thread = 0, threading.local()
        self._crowded_until = self._suspect_until = float("-inf")

    @contextmanager
    def place(self) -> Iterator[None]:
        """It may be nested."""
        if getattr(self._thread, "has_place", False):
            yield
            return
        self._take()
        self._thread.has_place, began = True, monotonic()
        try:
            yield
        finally:
            self._thread.has_place = False
            self._give_back(has_hung=monotonic() - began >= self._timeout)

    def _take(self) -> None:
        with self._room.changed:
            # A burst may queue for a moment. Once that was not enough nobody does, until the pressure has ended.
            may_queue = monotonic() >= max(self._crowded_until, self._suspect_until, self._room.crowded_until)
            if not self._room.changed.wait_for(self._has_space, QUEUE_SECONDS if may_queue else 0):
                self._crowded_until = monotonic() + self._timeout
                if not self._room.free:
                    self._room.crowded_until = self._crowded_until
                raise Crowded
            self._held += 1
            self._room.free -= 1

    def _has_space(self) -> bool:
        kept_for_others = self._room.size // 2 if monotonic() < self._suspect_until else 0
        return self._held < min(self._most, self._room.free - kept_for_others)

    def _give_back(self, has_hung: bool) -> None:
        with self._room.changed:
            self._held -= 1
            self._room.free += 1
            if has_hung:
                self._suspect_until = monotonic() + SUSPECT_SECONDS
            self._room.changed.notify_all()
