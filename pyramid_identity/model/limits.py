"""Unified limits: quotas that other services enforce."""

from pyramid_identity.model.record import Record, Text, stored


@stored("registered_limit", indexes=("resource_name",), belongs_to={"service_id": "service", "region_id": "region"})
class RegisteredLimit(Record):
    service_id: str
    region_id: str | None = None
    resource_name: str
    default_limit: int
    description: Text | None = None


@stored(
    "limit",
    belongs_to={"registered_limit_id": "registered_limit", "project_id": "project", "domain_id": "project"},
)
class Limit(Record):
    """Overrides a registered limit for a project or a domain. It repeats what names the resource, for filters."""

    registered_limit_id: str
    project_id: str | None = None
    domain_id: str | None = None
    service_id: str
    region_id: str | None = None
    resource_name: str
    resource_limit: int
    description: Text | None = None
