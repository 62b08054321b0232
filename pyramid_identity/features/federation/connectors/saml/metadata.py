"""A metadata document, kept fresh. Its entities lie in a temporary file; memory holds only where each begins."""

import json
import logging
import os
import tempfile
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from pyramid_identity.features.federation.connectors.fetching import MIB, Away, Fetcher
from pyramid_identity.features.federation.connectors.saml import entities
from pyramid_identity.features.federation.connectors.saml.documents import Flaw
from pyramid_identity.features.federation.connectors.saml.entities import Entity

log = logging.getLogger(__name__)

MOST_BYTES, MOST_SECONDS = 256 * MIB, 600
# A stranger can cause a reading. The pause after it is the longer of these: seconds, and a multiple of what it took.
PAUSE, PAUSE_FACTOR = 5, 20
MOST_PAUSE, MOMENT = 600, 1


@contextmanager
def _opened(source: str | Path, fetcher: Fetcher) -> Iterator[IO[bytes]]:
    if isinstance(source, str):
        with tempfile.TemporaryFile() as copy:
            fetcher.download(source, copy, limit=MOST_BYTES, seconds=MOST_SECONDS)
            yield copy
    elif source.stat().st_size > MOST_BYTES:
        raise Flaw(f"It is larger than {MOST_BYTES} bytes.")
    else:
        with source.open("rb") as file:
            yield file


class Edition:
    """What one reading found."""

    def __init__(self, source: str | Path, signer: Path | None, fetcher: Fetcher) -> None:
        self._lines = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._lines.close)
        self.places: dict[str, tuple[int, int]] = {}
        try:
            with _opened(source, fetcher) as document:
                entities.extract(document, signer, self._lines, MOST_SECONDS)
            self._index()
        except (Flaw, OSError) as error:
            raise Away(f"The metadata at {source} cannot be used. {error}") from None

    def _index(self) -> None:
        start = self._lines.seek(0)
        for line in self._lines:
            entity = Entity(*json.loads(line))
            if entity.valid_until > time.time():
                self.places.setdefault(entity.id, (len(line), start))
            start += len(line)
        if not self.places:
            raise Flaw("It has expired." if start else "It describes no SAML 2 identity provider.")

    def get(self, entity_id: str) -> Entity | None:
        if place := self.places.get(entity_id):
            entity = Entity(*json.loads(os.pread(self._lines.fileno(), *place)))
            if entity.valid_until > time.time():
                return entity
        return None


class Metadata:
    """Read in a thread of its own, when first asked for. If a later reading fails, the last good one stays."""

    def __init__(self, source: str | Path, signer: Path | None, refresh: int, fetcher: Fetcher) -> None:
        self._source, self._signer, self._refresh, self._fetcher = source, signer, refresh, fetcher
        self._lock = threading.Lock()
        self._reader: threading.Thread | None = None
        self._edition: Edition | None = None
        self._failure = ""
        self._stale_at = self._paused_until = 0.0
        self._file_version: object = None

    def current(self) -> Edition:
        """Waits if there is none yet, or the file was changed. Whoever begins a refresh waits a moment for it."""
        if self._edition is None or self._file_version != self._version_now():
            return self.newest()
        earlier = self._reader
        if time.monotonic() >= self._stale_at and (reader := self._start()) and reader is not earlier:
            reader.join(MOMENT)
        return self._edition

    def newest(self) -> Edition:
        """For a key or an entity that the current one lacks."""
        if reader := self._start():
            with self._fetcher.waiting():
                reader.join(self._fetcher.seconds)
        if self._edition is None:
            raise Away(self._failure or f"The metadata at {self._source} is still being read.")
        return self._edition

    def _version_now(self) -> object:
        try:
            found = self._source.stat() if isinstance(self._source, Path) else None
        except OSError:
            return None
        return found and (found.st_mtime_ns, found.st_size, found.st_ino)

    def _start(self) -> threading.Thread | None:
        with self._lock:
            if self._reader and self._reader.is_alive():
                return self._reader
            if time.monotonic() < self._paused_until and self._file_version == self._version_now():
                return None
            self._reader = threading.Thread(target=self._read, name="saml-metadata", daemon=True)
            self._reader.start()
            return self._reader

    def _read(self) -> None:
        began, version = time.monotonic(), self._version_now()
        is_planned = self._edition is None or began >= self._stale_at
        try:
            self._edition = Edition(self._source, self._signer, self._fetcher)
        except Away as error:
            self._failure, is_planned = error.reason, False
            log.warning("%s", error.reason)
        else:
            self._stale_at = began + self._refresh
        ended, self._file_version = time.monotonic(), version
        if not is_planned:
            factor = PAUSE_FACTOR if self._edition else 0  # with none, every login waits for the next attempt
            self._paused_until = ended + min(max(PAUSE, factor * (ended - began)), MOST_PAUSE, self._refresh)
