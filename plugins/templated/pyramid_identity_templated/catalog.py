"""The regions, services and endpoints that a template's entries describe."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlsplit

from pyramid_identity.drivers import DriverConfig, Row, compound_id
from pyramid_identity_templated.template import Entry, Mistake

# These stay in the URL, for the service to fill for each token.
PER_TOKEN = ("project_id", "tenant_id", "user_id")

_PLACEHOLDER = re.compile(r"[$%]\(([^)]*)(\)s)?")
_URL = re.compile(r"[a-zA-Z][a-zA-Z0-9+.-]*://\S+")


def rows(entries: Sequence[Entry], config: DriverConfig) -> dict[str, list[Row]]:
    ports = {"public_port": _port(config.public_url), "admin_port": _port(config.admin_url)}
    service_ids = _service_ids(entries)
    services: dict[str, dict[str, Any]] = {}
    endpoints: list[Row] = []
    for entry in entries:
        service_id = service_ids[entry.region, entry.type]
        service = services.setdefault(service_id, {"id": service_id, "type": entry.type, "enabled": True, "extra": {}})
        if entry.key in ("name", "description"):
            service.setdefault(entry.key, entry.value)
        elif entry.key != "id":
            interface = entry.key.removesuffix("URL")
            endpoints.append(
                {
                    "id": _derived_id("endpoint", entry.region, entry.type, interface),
                    "service_id": service_id,
                    "region_id": entry.region,
                    "interface": interface,
                    "url": _url(entry, ports),
                    "enabled": True,
                    "extra": {},
                }
            )
    return {
        "region": [{"id": id, "description": "", "extra": {}} for id in {entry.region for entry in entries}],
        "service": [{"name": "", **service} for service in services.values()],
        "endpoint": endpoints,
    }


def _service_ids(entries: Sequence[Entry]) -> dict[tuple[str, str], str]:
    """By region and type. A region that gives no id shares the type's first one."""
    given: dict[tuple[str, str], str] = {}
    first: dict[str, str] = {}
    types: dict[str, str] = {}
    for entry in entries:
        if entry.key == "id" and entry.value:
            if types.setdefault(entry.value, entry.type) != entry.type:
                raise Mistake(entry.line, f"the id {entry.value!r} is already that of {types[entry.value]!r}.")
            given[entry.region, entry.type] = entry.value
            first.setdefault(entry.type, entry.value)
    shared = {(each.region, each.type): first.get(each.type) or _derived_id("service", each.type) for each in entries}
    return shared | given


def _url(entry: Entry, ports: Mapping[str, int]) -> str:
    def fill(match: re.Match[str]) -> str:
        if not match[2] or match[1] not in (*PER_TOKEN, *ports):
            known = ", ".join(f"$({name})s" for name in (*PER_TOKEN, *ports))
            raise Mistake(entry.line, f"the placeholder {match[0]!r} is not one of {known}.")
        return str(ports.get(match[1], match[0]))

    url = _PLACEHOLDER.sub(fill, entry.value)
    if not _URL.fullmatch(url):
        raise Mistake(entry.line, f"{entry.key} must be a full URL without spaces, such as http://nova.example/v2.1.")
    return url


def _port(url: str) -> int:
    parts = urlsplit(url)
    return parts.port or (443 if parts.scheme == "https" else 80)


def _derived_id(*parts: str) -> str:
    return hashlib.sha256(compound_id(*parts).encode()).hexdigest()[:32]
