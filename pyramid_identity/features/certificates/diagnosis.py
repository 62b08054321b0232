"""What `doctor` finds of client certificates: whether the records that the .ini counts on exist."""

import re
from collections.abc import Iterator

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.diagnosis import Finding, error, warning
from pyramid_identity.features.certificates.settings import WHOLE_ISSUER, Certificates
from pyramid_identity.features.federation.records import Mapping, Protocol, Provider

PREFIX = "identity.certificates"
_WHOLE_NAME = re.compile(r"[\w.]+=(?! )(\\.|[^\\,])*(,[\w.]+=(?! )(\\.|[^\\,])*)*")


def examine(identity: Identity, unit: Unit) -> Iterator[Finding]:
    settings: Certificates = identity.features["certificates"]
    if not settings.trusted_proxies:
        if "client_secret_basic" not in settings.oauth2_methods:
            yield error(f"No OAuth 2.0 client can log in. Set {PREFIX}.trusted_proxies, or remove .oauth2_methods.")
        return
    yield from _header(settings)
    if "tls_client_auth" in settings.oauth2_methods and unit.get(Mapping, settings.oauth2_mapping) is None:
        yield warning(
            f"No OAuth 2.0 client can log in by certificate, since the mapping {settings.oauth2_mapping!r} does not "
            f"exist. Run: openstack mapping create, or set {PREFIX}.oauth2_methods = client_secret_basic"
        )
    for issuer, provider_id in settings.tokenless_issuers.items():
        yield from _issuer(unit, settings, issuer, provider_id)


def _header(settings: Certificates) -> Iterator[Finding]:
    if header := settings.header:
        if "_" in header.removeprefix("HTTP_"):
            yield warning(
                f"{PREFIX}.header has a hyphen, so a client may slip it past the proxy, spelled with an underscore. "
                "Choose a name such as ClientCertificate."
            )
        if any(network.prefixlen == 0 for network in settings.trusted_proxies or ()):
            yield error(f"Whoever reaches a node can claim any certificate. Narrow {PREFIX}.trusted_proxies.")


def _issuer(unit: Unit, settings: Certificates, issuer: str, provider_id: str) -> Iterator[Finding]:
    start, protocol = f"The certificates of {issuer!r} are refused", settings.tokenless_protocol
    if settings.issuer_attribute == WHOLE_ISSUER and not _WHOLE_NAME.fullmatch(issuer):
        yield error(f"{start}. Write the name as this prints it: openssl x509 -noout -subject -nameopt RFC2253")
    elif (provider := unit.get(Provider, provider_id)) is None:
        yield error(f"{start}. Run: openstack identity provider create {provider_id}")
    elif not provider.enabled:
        yield warning(f"{start}. Run: openstack identity provider set --enable {provider_id}")
    elif unit.get(Protocol, Protocol.id_of(provider_id, protocol)) is None:
        command = f"openstack federation protocol create --identity-provider {provider_id} --mapping MAPPING {protocol}"
        yield error(f"{start}. Run: {command}")
