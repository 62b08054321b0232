"""A read-only catalog from a template file, which is read again whenever it changes."""

import hashlib
import logging
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pyramid_identity.drivers import Driver, DriverConfig, Kind, Option, Query, Row, SetupError
from pyramid_identity_templated import catalog, template

log = logging.getLogger(__name__)

# File times are coarse. Until a file is this old, a second edit may leave them as they were.
SETTLING_SECONDS = 2


class Snapshot(NamedTuple):
    revision: int
    rows: Mapping[str, Sequence[Row]]


class TemplatedDriver(Driver):
    """A read-only catalog from a file in Keystone's template format."""

    areas = ("catalog",)
    read_only = True
    options = (Option("file", "The catalog template.", parse=Path, required=True),)

    def __init__(self, config: DriverConfig) -> None:
        super().__init__(config)
        self._path: Path = config.options["file"]
        self._lock = threading.Lock()
        self._settled: tuple[int, ...] | None = None
        self._complaint = ""
        self._snapshot = Snapshot(-1, {})
        self._snapshot = self._read()

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        rows = query.select(self._current().rows.get(kind.name, ()))
        return [{field.name: row.get(field.name) for field in kind.fields} for row in rows]

    def revision(self) -> int:
        return self._current().revision

    def _current(self) -> Snapshot:
        with self._lock:
            try:
                self._snapshot, self._complaint = self._read(), ""
            except SetupError as error:
                if str(error) != self._complaint:
                    self._complaint = str(error)
                    log.error("%s The last good catalog stays in use.", error)
            return self._snapshot

    def _read(self) -> Snapshot:
        try:
            status = self._path.stat()
            stamp = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            if stamp == self._settled:
                return self._snapshot
            is_settled = time.time() - status.st_ctime > SETTLING_SECONDS
            content = self._path.read_bytes()
        except OSError as error:
            raise SetupError(f"Cannot read identity.templated.file, {self._path}: {error.strerror}.") from None
        self._settled = stamp if is_settled else None
        revision = int.from_bytes(hashlib.sha256(content).digest()[:7])
        if revision == self._snapshot.revision:
            return self._snapshot
        try:
            return Snapshot(revision, catalog.rows(template.parse(content), self.config))
        except template.Mistake as mistake:
            raise SetupError(f"{self._path}, line {mistake.line}: {mistake}") from None
