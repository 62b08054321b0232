"""What a provider publishes, kept between logins. However many ask, one thread fetches, and not often."""

import logging
import threading
from collections.abc import Callable
from time import monotonic
from typing import Generic, TypeVar

from pyramid_identity.features.federation.connectors.fetching import Away, Fetcher

log = logging.getLogger(__name__)
T = TypeVar("T")

FRESH = 300  # seconds until it is fetched again, so a key that was withdrawn stops counting
USABLE = 24 * 3600  # for how long it serves while the provider is away
PAUSE = 5  # between the fetches that strangers can cause
PAUSE_WHILE_USABLE, PAUSE_WHILE_MISSING = 60, 1  # after a fetch that failed


class Kept(Generic[T]):
    def __init__(self, fetcher: Fetcher, fetch: Callable[[], T]) -> None:
        self._fetcher, self._fetch = fetcher, fetch
        self._lock = threading.Lock()
        self._value: T | None = None
        self._failure = ""
        self._usable_until = self._due = self._next_doubt = float("-inf")

    def get(self) -> T:
        # A thread that has something to go on with does not wait for another's fetch.
        if self._usable() is None:
            with self._fetcher.waiting(), self._lock:
                self._refresh_if_due()
        elif monotonic() >= self._due and self._lock.acquire(blocking=False):
            try:
                self._refresh_if_due()
            finally:
                self._lock.release()
        if (value := self._usable()) is None:
            raise Away(self._failure)
        return value

    def newer_than(self, doubted: T) -> T | None:
        """For when a token fits none of the keys: the provider may have changed them."""
        if self._value is doubted and monotonic() >= self._next_doubt:
            with self._fetcher.waiting(), self._lock:
                if self._value is doubted and monotonic() >= self._next_doubt:
                    self._refresh()
                    self._next_doubt = monotonic() + PAUSE
        if self._value is not doubted:
            return self._value
        if self._failure:
            raise Away(self._failure)
        return None

    def _usable(self) -> T | None:
        return self._value if monotonic() < self._usable_until else None

    def _refresh_if_due(self) -> None:
        if monotonic() >= self._due:
            self._refresh()

    def _refresh(self) -> None:
        try:
            self._value, self._failure = self._fetch(), ""
            self._usable_until, self._due = monotonic() + USABLE, monotonic() + FRESH
        except Away as error:
            self._failure = error.reason
            self._due = monotonic() + (PAUSE_WHILE_MISSING if self._usable() is None else PAUSE_WHILE_USABLE)
            if self._usable() is not None:
                log.warning("What was last fetched from a provider stays in use. %s", error.reason)
