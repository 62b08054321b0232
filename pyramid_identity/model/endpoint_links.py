"""What is tied to endpoints. It lives in the main store, so it also works over a read-only catalog."""

from typing import Self

from pyramid_identity.model.record import Json, Record, Text, hashed_id, stored


@stored("project_endpoint", belongs_to={"project_id": "project", "endpoint_id": "endpoint"})
class ProjectEndpoint(Record):
    project_id: str
    endpoint_id: str

    @classmethod
    def of(cls, project_id: str, endpoint_id: str) -> Self:
        return cls(id=hashed_id(project_id, endpoint_id), project_id=project_id, endpoint_id=endpoint_id)


@stored("endpoint_group", indexes=("name",))
class EndpointGroup(Record):
    """The endpoints whose `interface`, `service_id` and `region_id` equal those in `filters`."""

    name: str
    description: Text | None = None
    filters: Json


@stored("project_endpoint_group", belongs_to={"project_id": "project", "endpoint_group_id": "endpoint_group"})
class ProjectEndpointGroup(Record):
    project_id: str
    endpoint_group_id: str

    @classmethod
    def of(cls, project_id: str, endpoint_group_id: str) -> Self:
        return cls(
            id=hashed_id(project_id, endpoint_group_id), project_id=project_id, endpoint_group_id=endpoint_group_id
        )


@stored(
    "policy_association",
    belongs_to={"policy_id": "policy", "endpoint_id": "endpoint", "service_id": "service", "region_id": "region"},
)
class PolicyAssociation(Record):
    """The one policy of an endpoint, of a service in a region, or of a service."""

    policy_id: str
    endpoint_id: str | None
    service_id: str | None
    region_id: str | None

    @staticmethod
    def id_of(endpoint_id: str | None = None, service_id: str | None = None, region_id: str | None = None) -> str:
        return hashed_id(endpoint_id or "", service_id or "", region_id or "")

    @classmethod
    def of(
        cls, policy_id: str, endpoint_id: str | None = None, service_id: str | None = None, region_id: str | None = None
    ) -> Self:
        return cls(
            id=cls.id_of(endpoint_id, service_id, region_id),
            policy_id=policy_id,
            endpoint_id=endpoint_id,
            service_id=service_id,
            region_id=region_id,
        )
