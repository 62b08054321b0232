"""SAML's audience and recipient are compared with our address, so a caller must not choose that by a Host header."""

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation.connectors.fetching import is_loopback
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.model.catalog import Endpoint, Service


def check(unit: Unit, root_url: str) -> None:
    if unit.settings.public_url or is_loopback(root_url):
        return
    ours = {service.id for service in unit.find(Service) if service.type == "identity"}
    urls = (endpoint.url.rstrip("/") for endpoint in unit.find(Endpoint, service_id=ours))
    if root_url not in (url.removesuffix("/v3").removesuffix("/v2.0") for url in urls):
        raise Refused(f"The catalog does not have this service at {root_url[:255]!r}. Set identity.public_url.")
