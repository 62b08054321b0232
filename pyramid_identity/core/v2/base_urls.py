"""v2.0 has one endpoint, or base URL, where v3 has the public, internal and admin ones of a service in a region."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

from pyramid_identity.core import catalog
from pyramid_identity.core.catalog import endpoint_filter
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.v2 import visible
from pyramid_identity.model.catalog import INTERFACES, Endpoint, Service
from pyramid_identity.model.endpoint_links import ProjectEndpoint
from pyramid_identity.model.errors import Conflict, Invalid, NotFound
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import KEY_LENGTH


@dataclass(frozen=True)
class BaseUrl:
    service: Service
    public: Endpoint
    endpoints: Sequence[Endpoint]
    urls: Mapping[str, str]  # by interface

    @property
    def number(self) -> int:
        return visible.derived_number(self.service.id, self.public.region_id or "")


def _gathered(service: Service, endpoints: Iterable[tuple[Endpoint, str]]) -> list[BaseUrl]:
    """One for each region with a public endpoint. Of several endpoints with one interface, the lowest id shows."""
    by_region: dict[str | None, list[tuple[Endpoint, str]]] = {}
    for endpoint, url in sorted(endpoints, key=lambda pair: pair[0].id):
        by_region.setdefault(endpoint.region_id, []).append((endpoint, url))
    found = []
    for pairs in by_region.values():
        members = [endpoint for endpoint, _ in pairs]
        if public := next((endpoint for endpoint in members if endpoint.interface == "public"), None):
            urls = {endpoint.interface: url for endpoint, url in reversed(pairs)}
            found.append(BaseUrl(service, public, members, {name: urls[name] for name in INTERFACES if name in urls}))
    return sorted(found, key=attrgetter("public.id"))


def stored(unit: Unit) -> list[BaseUrl]:
    """All of them, with their URLs as templates."""
    by_service: dict[str, list[tuple[Endpoint, str]]] = {}
    for endpoint in unit.find(Endpoint):
        by_service.setdefault(endpoint.service_id, []).append((endpoint, endpoint.url))
    return [each for service in unit.find(Service) for each in _gathered(service, by_service.get(service.id, ()))]


def for_token(unit: Unit, user_id: str, project_id: str | None) -> list[Sequence[BaseUrl]]:
    """A token's catalog, service by service."""
    services = (
        _gathered(service, ((each, _for_v2_clients(unit, service, url)) for each, url in endpoints))
        for service, endpoints in catalog.for_token(unit, user_id, project_id)
    )
    return [base_urls for base_urls in services if base_urls]


def _for_v2_clients(unit: Unit, service: Service, url: str) -> str:
    """Old clients discover nothing: they add their paths to the identity URL that the catalog gives."""
    root = url.rstrip("/")
    is_versionless = root in (unit.settings.public_url, unit.settings.admin_url)
    if service.type == "identity" and (is_versionless or root.endswith("/v3")):
        return f"{root.removesuffix('/v3')}/v2.0"
    return url


def need_numbered(unit: Unit, number: str) -> BaseUrl:
    for base_url in stored(unit):
        if str(base_url.number) == number:
            return base_url
    raise NotFound(f"Could not find base URL: {number[:KEY_LENGTH]}.")


def need(unit: Unit, public_id: str) -> BaseUrl:
    for base_url in stored(unit):
        if base_url.public.id == public_id:
            return base_url
    raise NotFound(f"Could not find endpoint: {public_id[:KEY_LENGTH]}.")


def create(unit: Unit, service_id: str, region_id: str | None, urls: Mapping[str, str], enabled: bool) -> BaseUrl:
    records.current(unit, Service, service_id)
    if unit.first(Endpoint, service_id=service_id, region_id=region_id, interface="public"):
        raise Conflict(f"The service {service_id} already has an endpoint in that region.")
    shared = {"service_id": service_id, "region": region_id, "enabled": enabled}
    made = {
        name: catalog.create_endpoint(unit, {**shared, "interface": name, "url": url}) for name, url in urls.items()
    }
    return need(unit, made["public"].id)


def delete(unit: Unit, public_id: str) -> None:
    unit.lock()
    records.delete(unit, *need(unit, public_id).endpoints)


# A tenant refers to a base URL when it is associated with its endpoints, one by one.


def _links(unit: Unit, tenant_id: str) -> dict[str, ProjectEndpoint]:
    found = unit.find(ProjectEndpoint, project_id=visible.need(unit, Project, tenant_id).id)
    return {link.endpoint_id: link for link in found}


def refs_of(unit: Unit, tenant_id: str) -> list[BaseUrl]:
    links = _links(unit, tenant_id)
    return [base_url for base_url in stored(unit) if base_url.public.id in links]


def add_ref(unit: Unit, tenant_id: str, number: str) -> BaseUrl:
    unit.lock()
    links, base_url = _links(unit, tenant_id), need_numbered(unit, number)
    if not base_url.public.enabled:
        raise Invalid(f"The base URL {number} is disabled.")
    if base_url.public.id in links:
        raise Invalid(f"The base URL {number} has already been added to the tenant.")
    for endpoint in base_url.endpoints:
        records.ensure(unit, ProjectEndpoint.of(tenant_id, endpoint.id))
    return base_url


def remove_ref(unit: Unit, tenant_id: str, number: str) -> None:
    unit.lock()
    links = _links(unit, tenant_id)
    linked = [links[endpoint.id] for endpoint in need_numbered(unit, number).endpoints if endpoint.id in links]
    if not linked:
        raise NotFound(f"The tenant does not have the base URL {number}.")
    for link in linked:
        endpoint_filter.remove(unit, link)
