"""What is wrong with a deployment, or may go wrong, each with its remedy."""

import ipaddress
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlsplit

from pyramid_identity.core.access import assignments
from pyramid_identity.core.directories.registry import Directories
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.settings import Settings
from pyramid_identity.core.storage import facts
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens.authorization import authorize
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.model.catalog import Endpoint, Service
from pyramid_identity.model.errors import SetupError, Unavailable
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import DAY, now
from pyramid_identity.model.roles import ADMIN, SYSTEM, Grant

OLD_KEY_DAYS = 365


class Finding(NamedTuple):
    is_error: bool
    text: str  # what was found, then the remedy


def error(text: str) -> Finding:
    return Finding(True, text)


def warning(text: str) -> Finding:
    return Finding(False, text)


def examine(identity: Identity, more: Iterable[Callable[[Identity, Unit], Iterable[Finding]]]) -> Iterator[Finding]:
    """Changes nothing, but may note what a directory says, as any request does."""
    yield from _settings(identity.settings)
    yield from _files(identity)
    found = list(_stores(identity))
    yield from found
    if not any(finding.is_error for finding in found):
        with identity.transaction() as unit:
            yield from _keys(unit)
            yield from _directories(unit, identity.directories)
            yield from _admins(unit)
            yield from _catalog(unit)
            for check in more:
                yield from check(identity, unit)


def _settings(settings: Settings) -> Iterator[Finding]:
    if settings.password_cost == "minimal":
        yield warning("Password hashes are quick to crack. Remove identity.password.cost = minimal.")
    if settings.admin_scope == "global":
        yield warning("The admin of any project runs the whole cloud. Set identity.admin_scope = confined.")
    if settings.public_url and _is_in_the_clear(settings.public_url):
        yield warning("identity.public_url is plain HTTP, so passwords and tokens travel in the clear. Use TLS.")
    if (settings.data_dir / readiness.DRAIN_FILE).exists():
        yield warning(f"The node reports that it is not ready. Remove {settings.data_dir / readiness.DRAIN_FILE}.")


def _is_in_the_clear(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        is_local = ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_local = host == "localhost"
    return url.startswith("http:") and not is_local


def _files(identity: Identity) -> Iterator[Finding]:
    key, folder = identity.master_key.path, identity.settings.data_dir
    if key.exists() and key.stat().st_mode & 0o077:
        yield error(f"Others can get at the master key. Run: chmod 600 {key}")
    for path in sorted(folder.glob("*")):
        if path != key and path.suffix in (".db", ".yaml") and path.stat().st_mode & 0o077:
            yield error(f"Others can get at a file that holds secrets. Run: chmod 600 {path}")
    if folder.exists() and folder.stat().st_mode & 0o022:
        yield warning(f"Others can replace the files of the data folder. Run: chmod 700 {folder}")


def _stores(identity: Identity) -> Iterator[Finding]:
    failed = False
    for store in identity.stores:
        try:
            for finding in map(Finding._make, store.driver.diagnose()):
                failed |= finding.is_error
                yield finding
            store.driver.check(store.kinds)
            store.driver.ping()
        except SetupError as fault:
            failed = True
            yield error(str(fault))
        except Unavailable as fault:
            failed = True
            yield error(f"{fault} Check that its server runs, and the settings identity.{store.name}.*")
    if not failed:
        try:
            readiness.require_ready(identity)
        except SetupError as fault:
            yield error(str(fault))


def _directories(unit: Unit, directories: Directories) -> Iterator[Finding]:
    for name in directories.without_domain(unit):
        yield warning(f"identity.domain.{name} names no domain, so its directory is idle. Create or rename the domain.")
    for domain_id, directory in directories.by_domain(unit).items():
        whose = f"The directory of the domain {unit.need(Project, domain_id).name!r}"
        try:
            driver = directory.open(unit)
            found = [Finding(is_error, f"{whose}: {text}") for is_error, text in driver.diagnose()]
            yield from found
            if not any(finding.is_error for finding in found):
                driver.ping()
        except (SetupError, Unavailable) as fault:
            yield error(f"{whose}: {fault}")


def _keys(unit: Unit) -> Iterator[Finding]:
    for purpose in keys.PURPOSES:
        found = keys.newest_first(unit, purpose)
        if not found:
            yield error(f"There is no {purpose} key. Run: pyramid-identity init INI")
        elif (days := (now() - found[0].created_at) // DAY) > OLD_KEY_DAYS:
            yield warning(f"The {purpose} key is {days} days old. Run: pyramid-identity keys rotate INI")


def _admins(unit: Unit) -> Iterator[Finding]:
    for grant in unit.find(Grant, scope_id={SYSTEM.id, facts.get(unit, facts.ADMIN_PROJECT) or SYSTEM.id}):
        with suppress(Unavailable):  # a directory that fails is reported by itself
            for user_id in assignments.users_of(unit, grant):
                authorization = authorize(unit, user_id, grant.scope, None)
                if authorization and any(role.name_key == ADMIN for role in authorization.roles):
                    return
    yield error("No enabled user is a cloud admin. Run: pyramid-identity init INI, then: reset-password INI")


def _catalog(unit: Unit) -> Iterator[Finding]:
    services = {service.id: service for service in unit.find(Service, enabled=True)}
    endpoints = [endpoint for endpoint in unit.find(Endpoint, enabled=True) if endpoint.service_id in services]
    own = [each for each in endpoints if services[each.service_id].type == "identity" and each.interface == "public"]
    public_url = unit.settings.public_url
    if not own:
        yield error("The catalog has no enabled public identity endpoint, which clients need. Create or enable one.")
    elif public_url and not any(each.url.startswith(public_url) for each in own):
        yield warning(
            "The public identity endpoint is not under identity.public_url. "
            f"Run: openstack endpoint set --url {public_url}/v3 {own[0].id}"
        )
    places = Counter((services[each.service_id].type, each.region_id, each.interface) for each in endpoints)
    for (type, region_id, interface), count in places.items():
        if count > 1:
            yield warning(
                f"{count} {interface} endpoints serve {type!r} in the region {region_id!r}, and clients take the "
                "first. Delete or disable the others."
            )
    for service_id in services.keys() - {endpoint.service_id for endpoint in endpoints}:
        yield warning(f"The service {service_id} has no enabled endpoint. Add one, or disable the service.")
