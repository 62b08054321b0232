"""Whom to trust. It comes from the .ini, so that no caller picks a URL for the server to fetch."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.features.federation.connectors.interface import Connector
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option, integer, words

OPTIONS = (
    Option("dashboards", "The exact origins that may receive a token from a browser login.", "", words),
    Option("default_authorization_ttl", "Minutes for a provider that has no `authorization_ttl`.", "0", integer(0)),
    Option(
        "service_key", "A PEM file with the SAML key that partners already trust. Default: one is made.", None, Path
    ),
    Option("service_certificate", "Its certificate.", None, Path),
)
# By the setting that a provider has: the module and class of its connector.
CONNECTORS = {
    "issuer": ("oidc.connector", "OidcConnector"),
    "metadata": ("saml.connector", "SamlConnector"),
    "trusted_proxies": ("proxy", "ProxyConnector"),
}


@dataclass(frozen=True)
class Federation:
    dashboards: tuple[str, ...]
    default_authorization_ttl: int
    service_key: Path | None
    service_certificate: Path | None
    connectors: Mapping[str, Connector]

    def connector(self, provider_id: str) -> Connector | None:
        return self.connectors.get(provider_id.lower())  # the names of an .ini have no case


def read(configuration: Configuration) -> Federation:
    connectors: dict[str, Connector] = {}
    for setting in CONNECTORS:
        for name in configuration.names(rf"federation\.(.+)\.{setting}"):
            if name in connectors:
                raise SetupError(f"identity.federation.{name} must have only one of {', '.join(CONNECTORS)}.")
            cls = connector_class(setting)
            connectors[name] = cls(name, configuration.options(f"federation.{name}", cls.options))
    return Federation(connectors=connectors, **configuration.options("federation", OPTIONS))


def connector_class(setting: str) -> type[Connector]:
    module, name = CONNECTORS[setting]
    cls: type[Connector] = getattr(importlib.import_module(f"{__package__}.connectors.{module}"), name)
    return cls
