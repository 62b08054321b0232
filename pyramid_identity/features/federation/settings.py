"""Whom to trust. It comes from the .ini, so that no caller picks a URL for the server to fetch."""

import importlib.util
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, cast

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.features.federation import service_key
from pyramid_identity.features.federation.connectors.interface import Connector
from pyramid_identity.features.federation.connectors.waiting_room import WaitingRoom
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option, integer, words

if TYPE_CHECKING:
    from pyramid_identity.features.federation.connectors.saml.connector import SamlConnector

NO_SAML = "SAML's libraries are not installed. In a clone, run: pip install '.[saml]'"
OPTIONS = (
    Option("dashboards", "The exact origins that may receive a token from a browser login.", "", words),
    Option("default_authorization_ttl", "Minutes for a provider that has no `authorization_ttl`.", "0", integer(0)),
    Option(
        "service_key", "A PEM file with the SAML key that partners already trust. Default: one is made.", None, Path
    ),
    Option("service_certificate", "Its certificate.", None, Path),
    Option("idp_entity_id", "This cloud's name to other clouds. Default: its URL with `/v3/OS-FEDERATION/saml2/idp`."),
    Option("assertion_lifetime", "Seconds for which another cloud may take our word.", "3600", integer(1, 86400)),
    Option("waiting", "A process's calls to all providers at a time. Keep it below `threads`.", "12", integer(1, 4096)),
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
    service_pems: service_key.Pems | None
    idp_entity_id: str | None
    assertion_lifetime: int
    waiting: int
    connectors: Mapping[str, Connector]

    def connector(self, provider_id: str) -> Connector | None:
        return self.connectors.get(provider_id.lower())  # the names of an .ini have no case

    @cached_property
    def saml_connectors(self) -> Mapping[str, "SamlConnector"]:
        return {
            name: cast("SamlConnector", each) for name, each in self.connectors.items() if "metadata" in each.settings
        }


def read(configuration: Configuration) -> Federation:
    own = configuration.options("federation", OPTIONS)
    room = WaitingRoom(own["waiting"])
    connectors: dict[str, Connector] = {}
    for setting in CONNECTORS:
        for name in configuration.names(rf"federation\.(.+)\.{setting}"):
            if name in connectors:
                raise SetupError(f"identity.federation.{name} must have only one of {', '.join(CONNECTORS)}.")
            if setting == "metadata" and not has_saml():
                raise SetupError(f"identity.federation.{name}.metadata is set. {NO_SAML}")
            cls = connector_class(setting)
            connectors[name] = cls(name, configuration.options(f"federation.{name}", cls.options), room)
    pems = service_key.given(own.pop("service_key"), own.pop("service_certificate"))
    return Federation(connectors=connectors, service_pems=pems, **own)


def has_saml() -> bool:
    return all(importlib.util.find_spec(library) for library in ("lxml", "xmlsec"))


def connector_class(setting: str) -> type[Connector]:
    module, name = CONNECTORS[setting]
    cls: type[Connector] = getattr(importlib.import_module(f"{__package__}.connectors.{module}"), name)
    return cls
