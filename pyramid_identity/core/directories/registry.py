"""Which domain has which directory, and when the answers from each run out."""

import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

import orjson

from pyramid_identity.core import hierarchy
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.directories import accounts, lookup, options
from pyramid_identity.core.directories.directory import Directory
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage.cache import Cache
from pyramid_identity.core.storage.stores import Store, driver_config
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Driver, Query, Row, discovery
from pyramid_identity.model import waiting
from pyramid_identity.model.directories import DomainConfig, SeenAccount
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.projects import DEFAULT_DOMAIN, Project
from pyramid_identity.model.record import Json, Record
from pyramid_identity.model.waiting import Wait


class Directories:
    """The directories of one process. Nothing here connects to one."""

    def __init__(self, configuration: Configuration, cache: Cache, users_store: Store) -> None:
        self._configuration, self._cache, self._users_store = configuration, cache, users_store
        self._in_ini = {
            name: found
            for name in configuration.names(r"domain\.(.+)\.driver")
            if (found := _read(configuration, name))
        }
        # By domain id, each with what it was made from: a domain's name in the .ini, or its stored configuration.
        self._made: dict[str, tuple[str | DomainConfig, Directory]] = {}
        # Those that cached answers came from, with the revision that they had before.
        self._watched: dict[Directory, int | None] = {}
        self._lock = threading.Lock()

    def by_domain(self, unit: Unit) -> Mapping[str, Directory]:
        # A unit that has written reads past the cache, and would otherwise ask the store at each use.
        if unit.directories_in_use is None or not unit.skips_cache:
            unit.directories_in_use = unit.remember(("directories",), lambda: self._work_out(unit))
        return cast(Mapping[str, Directory], unit.directories_in_use)

    def find(self, unit: Unit, cls: type[Record], query: Query) -> Iterable[Row]:
        """Users, groups or memberships, wherever they are."""
        directories = self.by_domain(unit)
        return lookup.find(unit, directories, cls, query) if directories else unit.stored_rows(cls, query)

    def refuse_change(self, unit: Unit, records: Iterable[Record]) -> None:
        if self.by_domain(unit):
            lookup.refuse_change(unit, list(records))

    def refuse_creation(self, unit: Unit, record: Record) -> None:
        if directories := self.by_domain(unit):
            lookup.refuse_creation(unit, directories, record)

    def verify_password(self, unit: Unit, user_id: str, password: str) -> bool | None:
        """The verdict of the user's directory or store. None leaves it to the user's `password_hash`."""
        waiting.before(Wait.ANYTHING)
        if source := self._source_of(unit, user_id):
            return accounts.verify_password(unit, user_id, password, *source)
        return self._users_store.driver.verify_password(user_id, password)

    def account_of(self, unit: Unit, user_id: str) -> SeenAccount | None:
        """None for a stored user. As new as the directory's cached answers."""

        def look() -> SeenAccount | None:
            source = self._source_of(unit, user_id)
            return accounts.current(unit, user_id, *source) if source else None

        return unit.remember(("account", user_id), look)

    def _source_of(self, unit: Unit, user_id: str) -> tuple[Driver, str] | None:
        return lookup.source_of_user(unit, self.by_domain(unit), self._users_store, user_id)

    def release(self, unit: Unit, domain_id: str) -> None:
        """Before a domain is deleted: this unit no longer asks its directory."""
        if domain_id in (directories := self.by_domain(unit)):
            unit.directories_in_use = {id: directory for id, directory in directories.items() if id != domain_id}
            unit.skips_cache = True

    def list_limit(self, unit: Unit, domain_id: str | None) -> int:
        """The most users or groups in one answer about this domain, or 0 for no limit of its own."""
        directory = self.by_domain(unit).get(domain_id or "")
        return directory.list_limit if directory else 0

    def named_in_ini(self, unit: Unit) -> dict[str, str]:
        """By domain id, the name under which the .ini gives it a directory."""
        found = {name: unit.get(Project, name) for name in self._in_ini}
        domains = {
            name: each if each and each.is_domain else hierarchy.named(unit, Project, name)
            for name, each in found.items()
        }
        return {domain.id: name for name, domain in domains.items() if domain}

    def without_domain(self, unit: Unit) -> list[str]:
        """The names in the .ini that no domain has."""
        return sorted(self._in_ini.keys() - set(self.named_in_ini(unit).values()))

    def _watch(self, directory: Directory) -> None:
        """Call before reading what may be cached."""
        self._watched.setdefault(directory, directory.revision())

    def is_idle(self) -> bool:
        """Whether nothing that is cached came from a directory."""
        return not self._watched

    def expire(self) -> None:
        """Drop the cached answers of each directory whose revision has moved."""
        if self._watched:
            with self._lock:
                for directory, revision in self._watched.copy().items():
                    if revision is None or revision != directory.revision():
                        # In this order: whoever reads after the stamp then watches anew.
                        del self._watched[directory]
                        directory.forget()
                        self._cache.stamp({directory.tag})

    def close(self) -> None:
        for _, directory in self._made.values():
            directory.close()

    def _work_out(self, unit: Unit) -> dict[str, Directory]:
        sources: dict[str, str | DomainConfig] = {
            config.id: config for config in unit.find(DomainConfig) if self._driver_name(config)
        }
        sources.update(self.named_in_ini(unit))
        earlier, made = self._made, {}
        for domain_id, source in sources.items():
            kept = earlier.get(domain_id)
            made[domain_id] = kept if kept and kept[0] == source else (source, self._make(domain_id, source))
        self._made = made
        for domain_id, kept in earlier.items():
            if made.get(domain_id) is not kept:
                kept[1].close()
        return {domain_id: directory for domain_id, (_, directory) in made.items()}

    def _driver_name(self, config: DomainConfig) -> str | None:
        name = str(config.groups.get(options.IDENTITY, {}).get("driver") or "").strip()
        return None if name in ("", options.NO_DIRECTORY) else name

    def _make(self, domain_id: str, source: str | DomainConfig) -> Directory:
        if isinstance(source, str):
            driver, list_limit, keeps_ids = self._in_ini[source]
            return Directory(domain_id, lambda unit: driver, self._watch, list_limit, keeps_ids)
        list_limit = 0
        with suppress(ValueError):  # an import brings values that nothing has checked, and every domain is at stake
            list_limit = options.parse(options.LIST_LIMIT, source.groups[options.IDENTITY].get("list_limit"))
        return Directory(domain_id, partial(self._open, source), self._watch, list_limit or 0)

    def _open(self, config: DomainConfig, unit: Unit) -> Driver:
        name = self._driver_name(config) or ""
        driver = options.load(name)
        files = [replace(option, required=False) for option in driver.options if options.names_file(option)]
        values = options.merged(config.groups, secrets_of(unit, config)).get(name, {})
        parsed = options.parse_all(driver, values, self._configuration.options(name, files))
        return driver(driver_config(self._configuration, parsed))


def secrets_of(unit: Unit, config: DomainConfig) -> Json:
    secrets: Json = orjson.loads(
        keys.open_secret(unit, config.sealed_secrets, config.id) if config.sealed_secrets else "{}"
    )
    return secrets


def _read(configuration: Configuration, name: str) -> tuple[Driver, int, bool] | None:
    """`identity.domain.<name>.*`: the driver, the list limit, and whether the directory's ids are kept."""
    owner = f"domain.{name}"
    own = configuration.options(owner, (options.DRIVER, options.LIST_LIMIT, options.KEEP_IDS))
    if own["driver"] == options.NO_DIRECTORY:
        return None
    keeps_ids = own[options.KEEP_IDS.name]
    # With two such directories, an id would not say which of them it is from.
    if keeps_ids and (name != DEFAULT_DOMAIN or options.is_directory(discovery.load(configuration.drivers["users"]))):
        raise SetupError(
            f"identity.{owner}.{options.KEEP_IDS.name} is for the domain {DEFAULT_DOMAIN} alone, "
            "and not for use beside a directory in identity.driver.users."
        )
    cls = options.load(own["driver"])
    parsed = configuration.options(f"{owner}.{own['driver']}", cls.options)
    try:
        return cls(driver_config(configuration, parsed)), own["list_limit"] or 0, keeps_ids
    except SetupError as error:
        raise SetupError(f"identity.{owner}: {error}") from None
