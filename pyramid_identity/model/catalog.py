"""The service catalog, and the rule sets kept for its services."""

from pyramid_identity.model.record import Extensible, Text, stored

INTERFACES = ("public", "internal", "admin")


@stored("region", "catalog", belongs_to={"parent_region_id": "region"}, audit="region")
class Region(Extensible):
    description: Text | None = ""
    parent_region_id: str | None = None
    url: Text | None = None


@stored("service", "catalog", indexes=("type", "name"), audit="service")
class Service(Extensible):
    type: str
    name: str | None = ""
    description: Text | None = None
    enabled: bool = True


@stored("endpoint", "catalog", belongs_to={"service_id": "service", "region_id": "region"}, audit="endpoint")
class Endpoint(Extensible):
    service_id: str
    interface: str
    url: Text
    region_id: str | None = None
    enabled: bool = True


@stored("policy", "policies", indexes=("type",), audit="policy")
class Policy(Extensible):
    type: str
    blob: Text
