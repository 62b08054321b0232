"""The two threads of a serving process: one sends the backlog, and one stores the notifications of logins."""

import logging
import os
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from pyramid_identity.api.monitoring import metrics
from pyramid_identity.core.identity import Identity
from pyramid_identity.features.messaging import backlog, logins
from pyramid_identity.features.messaging.courier import BATCH, Courier
from pyramid_identity.features.messaging.settings import Messaging
from pyramid_identity.model.errors import Unavailable

log = logging.getLogger(__name__)

# A process that has held the application this long without forking is taken to serve it, though no request has come.
SETTLING_SECONDS = 2
# For what other processes store.
POLL_SECONDS = 0.5
# Between two writes of a thread, so that a stream of requests shares them.
GATHERING_SECONDS = 0.1
LONGEST_PAUSE_SECONDS = 8
MOST_LOGINS_WAITING = 5000

_DROPPED = metrics.counter("identity_notifications_dropped", "Notifications of logins that were dropped", "cause")


class Stopped(BaseException):
    """Ends a thread at its next use of the store."""


class _Gate:
    """Around each use of the store. Once closed, nobody is inside and nobody enters."""

    def __init__(self) -> None:
        self._lock, self.closed = threading.Lock(), threading.Event()

    def __enter__(self) -> None:
        self._lock.acquire()
        if self.closed.is_set():
            self._lock.release()
            raise Stopped

    def __exit__(self, *error: object) -> None:
        self._lock.release()

    def close(self) -> None:
        with self._lock:
            self.closed.set()


class Threads:
    """Those of one process. They begin their work with its first request, or once it has settled."""

    def __init__(self, identity: Identity, messaging: Messaging) -> None:
        self._identity, self._messaging, self._driver = identity, messaging, identity.stores.main.driver
        self._publisher = messaging.publisher()
        self._gate, self._has_changes, self._has_logins = _Gate(), threading.Event(), threading.Event()
        self._logins: deque[logins.Login] = deque()
        self._is_dropping = False
        self.pid, self.has_served = os.getpid(), False
        self._threads = [
            threading.Thread(target=self._run, args=[work], name=f"notifications{work.__name__}", daemon=True)
            for work in (self._send, self._store_logins)
        ]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._gate.close()
        self._has_changes.set()
        self._has_logins.set()
        for thread in self._threads:
            thread.join(1)  # it may be waiting for the broker, and will not touch the store again

    def wake(self) -> None:
        self._has_changes.set()

    def note(self, login: logins.Login) -> None:
        if len(self._logins) < MOST_LOGINS_WAITING:
            self._logins.append(login)
            self._has_logins.set()
        else:
            _DROPPED.labels("store").inc()

    def _run(self, work: Callable[[], None]) -> None:
        with suppress(Stopped):
            work()

    def _send(self) -> None:
        courier, pause = Courier(self._driver, self._publisher, self._gate), 0
        self._has_changes.wait(SETTLING_SECONDS)
        try:
            while True:
                self._has_changes.clear()
                try:
                    count = courier.deliver()
                except Exception as error:
                    if not pause:
                        log.warning("Notifications cannot be sent, and are kept until they can: %s", error)
                    pause = min(2 * pause or 1, LONGEST_PAUSE_SECONDS)
                    self._disconnect()
                    self._gate.closed.wait(pause)
                    continue
                if pause and count:
                    log.warning("Notifications are being sent again.")
                pause = 0
                if count < BATCH:
                    self._gate.closed.wait(GATHERING_SECONDS)
                    self._has_changes.wait(POLL_SECONDS)
        finally:
            self._disconnect()

    def _disconnect(self) -> None:
        with suppress(Exception):
            self._publisher.close()

    def _store_logins(self) -> None:
        while self._has_logins.wait():
            self._has_logins.clear()
            batch = [self._logins.popleft() for _ in range(len(self._logins))]
            try:
                with self._gate:
                    self._store(batch)
            except Unavailable as error:
                log.warning("The notifications of %d logins cannot be stored yet: %s", len(batch), error)
                self._logins.extendleft(reversed(batch))
                self._has_logins.set()
                self._gate.closed.wait(LONGEST_PAUSE_SECONDS)
            except Exception:  # another try would fail again, and hold up all that follow
                log.exception("The notifications of %d logins are dropped.", len(batch))
                _DROPPED.labels("store").inc(len(batch))
            self._gate.closed.wait(GATHERING_SECONDS)

    def _store(self, batch: list[logins.Login]) -> None:
        """Logins get half of the backlog, so that strangers cannot fill it and have changes refused."""
        with self._identity.transaction() as unit:
            messages = [each for login in batch if (each := logins.message(self._messaging, unit, login))]
        room = max(0, self._messaging.backlog_limit // 2 - backlog.extent(self._driver).size)
        if kept := messages[:room]:
            with backlog.writing(self._driver) as writer:
                backlog.append(writer, backlog.extent(writer), kept)
            self.wake()
        if dropped := len(messages) - len(kept):
            _DROPPED.labels("backlog").inc(dropped)
            if not self._is_dropping:
                log.warning("The backlog of notifications is half full, so those of logins are dropped.")
        self._is_dropping = bool(dropped)
