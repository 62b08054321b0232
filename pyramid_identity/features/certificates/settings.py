"""Whose word on a client certificate is taken, and what such a certificate is good for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.logins import certificates
from pyramid_identity.core.logins.certificates import Certificate
from pyramid_identity.core.logins.proxies import PROXIES, Networks
from pyramid_identity.features.federation.connectors import renaming
from pyramid_identity.features.federation.connectors.interface import Attributes
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option, boolean, choice, words

OAUTH2_METHODS = ("tls_client_auth", "client_secret_basic")
WHOLE_ISSUER = "SSL_CLIENT_I_DN"


def _oauth2_methods(text: str) -> frozenset[str]:
    return frozenset(map(choice(*OAUTH2_METHODS), words(text)))


def provider_ids(text: str) -> dict[str, str]:
    """By issuer. As in Keystone, the id is a hash of the name as the operator wrote it."""
    lines = filter(None, map(str.strip, text.splitlines()))
    return {certificates.in_plain_letters(line): sha256(line.encode()).hexdigest() for line in lines}


def issuer_variable(text: str) -> str:
    if not re.fullmatch(r"SSL_CLIENT_(I_DN|I_DN_\w+|ISSUER_DN_\w+)", text):
        raise ValueError(f"must be {WHOLE_ISSUER}, or one of its parts, such as {WHOLE_ISSUER}_CN")
    return text


OPTIONS = (
    replace(PROXIES, doc=f"{PROXIES.doc} Without it, no client certificate counts.", required=False),
    certificates.HEADER,
    Option("oauth2_methods", "How an OAuth 2.0 client may authenticate.", " ".join(OAUTH2_METHODS), _oauth2_methods),
    Option("oauth2_mapping", "The mapping that says which user a client's certificate names.", "oauth2_mapping"),
    Option("enforce_binding", "Whether this API takes a bound token only with its certificate.", "true", boolean),
    Option("tokenless_issuers", "The issuers whose certificates need no token, one name a line.", "", provider_ids),
    Option("tokenless_protocol", "The protocol, of each issuer's provider, that names the mapping.", "x509"),
    Option("issuer_attribute", "What `tokenless_issuers` is compared with.", WHOLE_ISSUER, issuer_variable),
    renaming.OPTION,
)


@dataclass(frozen=True, kw_only=True)
class Certificates:
    trusted_proxies: Networks | None
    header: str | None
    oauth2_methods: frozenset[str]
    oauth2_mapping: str
    enforce_binding: bool
    tokenless_issuers: Mapping[str, str]  # for each, its provider's id
    tokenless_protocol: str
    issuer_attribute: str
    attributes: dict[str, str]

    def presented(self, environ: Mapping[str, Any]) -> Certificate | None:
        return certificates.presented(environ, self.trusted_proxies or (), self.header)

    def attributes_of(self, certificate: Certificate) -> Attributes:
        return renaming.renamed(certificate.variables, self.attributes)


def read(configuration: Configuration) -> Certificates:
    own = configuration.options("certificates", OPTIONS)
    for name in ("header", "tokenless_issuers"):
        if own[name] and not own["trusted_proxies"]:
            raise SetupError(f"identity.certificates.{name} needs identity.certificates.trusted_proxies. {PROXIES.doc}")
    return Certificates(**own)
