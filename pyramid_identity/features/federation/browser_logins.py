"""A login in a browser: where its token may go, through whom, and what the browser carries meanwhile."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from pyramid_identity.core.encryption import sealed
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation import login
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.records import Provider
from pyramid_identity.features.federation.settings import Federation
from pyramid_identity.model.record import SECOND, Json, now

SECONDS = 15 * 60  # that a person has at the provider


class Pending(NamedTuple):
    """A login that has gone to its provider. Nothing of it is stored."""

    provider_id: str
    protocol_id: str
    dashboard: str
    state: Json  # the connector's

    def seal(self, unit: Unit, key: str) -> str:
        return sealed.write(unit, self._asdict(), now() + SECONDS * SECOND, f"browser login {key}")

    @classmethod
    def open(cls, unit: Unit, key: str, text: str) -> "Pending":
        if (fields := sealed.read(unit, text, f"browser login {key}")) is None:
            raise Refused(f"The login's cookie is not this login's, or is older than {SECONDS // 60} minutes.")
        return cls(**fields)


def listed_dashboard(federation: Federation, origin: str) -> str:
    for dashboard in federation.dashboards:
        if _with_plain_host(dashboard) == _with_plain_host(origin):
            return dashboard
    raise Refused(f"The origin {origin!r:.300} is not in identity.federation.dashboards.")


def _with_plain_host(url: str) -> str:
    return re.sub(r"^[A-Za-z]+://[\w.:-]*", lambda start: start[0].lower(), url, flags=re.ASCII)


def choices(unit: Unit, federation: Federation, protocol_id: str, environ: Mapping[str, Any]) -> list[Provider]:
    """The providers that a person may choose from. A proxy in front may have had the person choose already."""
    found = []
    for each in unit.find(Provider):
        with suppress(Refused):
            provider, protocol, connector = login.way_in(unit, federation, each.id, protocol_id)
            if connector.takes_browsers:
                found.append(provider)
            if connector.settings.get("trusted_proxies"):
                named = login.remote_ids_named(protocol, connector, connector.vouch(environ, provider.remote_ids))
                if named and set(named) <= set(provider.remote_ids):
                    return [provider]
    if not found:
        raise Refused("No provider that is enabled, and set up for browsers in the .ini, has this protocol.")
    return found
