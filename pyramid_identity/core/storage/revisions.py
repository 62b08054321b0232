"""Reading a store's revision, which every request does."""

import threading
import time

from pyramid_identity.drivers import Driver
from pyramid_identity.model.errors import Unavailable

# A store that took this long to fail is left alone for as long again.
REST_SECONDS = 1


class RevisionReader:
    """One read at a time in a process. It answers all who asked before it began, and nobody who asked later."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._lock = threading.Lock()
        self._reads_begun = 0
        self._revision: int | None = None  # None if the last read failed
        self._resting_until = 0.0

    def read(self) -> int:
        begun_before = self._reads_begun
        with self._lock:
            # Requests that queued behind a hanging store are refused at once, or each would add its own wait.
            if self._reads_begun == begun_before and time.monotonic() >= self._resting_until:
                self._read_anew()
            if self._revision is None:
                raise Unavailable("The database is not available.")
            return self._revision

    def _read_anew(self) -> None:
        self._reads_begun += 1
        self._revision, started = None, time.monotonic()
        try:
            self._revision = self._driver.revision()
        except Unavailable:
            if time.monotonic() - started > REST_SECONDS:
                self._resting_until = time.monotonic() + REST_SECONDS
            raise
