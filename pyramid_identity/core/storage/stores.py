"""Which store holds which area."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.storage.revisions import RevisionReader
from pyramid_identity.drivers import Driver, DriverConfig, Kind, discovery
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import RECORDS


@dataclass(frozen=True, eq=False)
class Store:
    name: str
    driver: Driver
    areas: tuple[str, ...]
    revisions: RevisionReader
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
