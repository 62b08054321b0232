"""Which store holds which area, and reading its revision, which every request does."""

import itertools
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.drivers import Driver, DriverConfig, Kind, discovery
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.errors import SetupError, Unavailable
from pyramid_identity.model.record import RECORDS


@dataclass(frozen=True, eq=False)
class Store:
    name: str
    driver: Driver
    areas: tuple[str, ...]
    revisions: "RevisionReader"
    write_count: Iterator[int] = field(default_factory=itertools.count)

    @property
    def kinds(self) -> list[Kind]:
        kinds = [cls.kind for cls in RECORDS.values() if cls.kind.area in self.areas and cls is not Change]
        return kinds if self.driver.read_only else [*kinds, Change.kind]


class Stores:
    def __init__(self, configuration: Configuration) -> None:
        self._stores = [_open(name, configuration) for name in dict.fromkeys(configuration.drivers.values())]
        self.by_area = {area: store for store in self._stores for area in store.areas}
        self.main = self.by_area["main"]

    def __iter__(self) -> Iterator[Store]:
        """The main store comes first."""
        return iter(self._stores)

    def __len__(self) -> int:
        return len(self._stores)


def _open(name: str, configuration: Configuration) -> Store:
    driver = discovery.load(name)
    areas = tuple(area for area, chosen in configuration.drivers.items() if chosen == name)
    if not set(areas) <= set(driver.areas) or (driver.read_only and "main" in areas):
        fitting = ", ".join(f"identity.driver.{area}" for area in driver.areas if area != "main")
        raise SetupError(f"The driver {name!r} cannot hold {', '.join(areas)}. Choose it only for: {fitting}.")
    opened = driver(driver_config(configuration, configuration.options(name, driver.options)))
    return Store(name, opened, areas, RevisionReader(opened))


def driver_config(configuration: Configuration, options: Mapping[str, Any]) -> DriverConfig:
    settings = configuration.settings
    public_url = settings.public_url or DriverConfig.public_url
    return DriverConfig(
        options=options, data_dir=settings.data_dir, public_url=public_url, admin_url=settings.admin_url or public_url
    )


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
