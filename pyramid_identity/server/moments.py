"""Catching up with the stores without holding up the event loop."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor

from pyramid_identity.core.storage.unit import Moment, Storage
from pyramid_identity.model.errors import Unavailable

log = logging.getLogger(__name__)


class Moments:
    """One read at a time. It answers all who asked before it began, and nobody who asked later."""

    def __init__(self, storage: Storage, loop: asyncio.AbstractEventLoop) -> None:
        self._storage, self._loop = storage, loop
        self._waiting: list[asyncio.Future[Moment | None]] = []
        self._answering: list[asyncio.Future[Moment | None]] | None = None
        self._thread = ThreadPoolExecutor(1, "revision")
        # No part of the driver interface. Other drivers, and any trouble, take the thread.
        opener = getattr(storage.stores.main.driver, "revisions_on", None) if len(storage.stores) == 1 else None
        self._on_loop = opener(loop, self._have_revision) if opener else None

    def next(self) -> "asyncio.Future[Moment | None]":
        """None if a store is not available."""
        future: asyncio.Future[Moment | None] = self._loop.create_future()
        self._waiting.append(future)
        if self._answering is None:
            self._answering = []
            self._loop.call_soon(self._begin)  # after the other requests that have arrived
        return future

    def close(self) -> None:
        self._thread.shutdown(wait=False)

    def _begin(self) -> None:
        self._answering, self._waiting = self._waiting, []
        if self._on_loop and self._storage.directories.is_idle():
            self._on_loop.read()
        else:
            self._have_revision(None)

    def _have_revision(self, revision: int | None) -> None:
        if revision is not None and (moment := self._storage.moment_at(revision)):
            self._finish(moment)
        else:
            self._thread.submit(self._catch_up)

    def _catch_up(self) -> None:
        moment = None
        try:
            moment = self._storage.catch_up()
        except Unavailable:
            pass
        except Exception:
            log.exception("The stores' revisions could not be read.")
        self._loop.call_soon_threadsafe(self._finish, moment)

    def _finish(self, moment: Moment | None) -> None:
        for future in self._answering or ():
            if not future.done():  # its client may have gone
                future.set_result(moment)
        self._answering = None
        if self._waiting:
            self._begin()
