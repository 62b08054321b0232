"""Which policy applies to which endpoint."""

from collections.abc import Iterator

from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.catalog import Endpoint, Policy, Region
from pyramid_identity.model.endpoint_links import PolicyAssociation
from pyramid_identity.model.errors import NotFound


def need(unit: Unit, association: PolicyAssociation) -> PolicyAssociation:
    if unit.get(PolicyAssociation, association.id) != association:
        records.check_references(unit, association)
        raise NotFound("Could not find this association of the policy.")
    return association


def dissociate(unit: Unit, association: PolicyAssociation) -> None:
    """One that does not exist is no error, and leaves the target's own policy in place."""
    unit.lock()
    records.check_references(unit, association)
    if unit.get(PolicyAssociation, association.id) == association:
        records.delete(unit, association)


def policy_of(unit: Unit, endpoint: Endpoint) -> Policy:
    """The policy of the most specific association."""
    for id in _association_ids(unit, endpoint):
        if association := unit.get(PolicyAssociation, id):
            return unit.need(Policy, association.policy_id)
    raise NotFound(f"No policy is associated with the endpoint {endpoint.id}.")


def endpoint_ids(unit: Unit, policy: Policy) -> set[str]:
    """The endpoints that the policy's associations cover, even where a more specific one wins."""
    ids = {association.id for association in unit.find(PolicyAssociation, policy_id=policy.id)}
    return {endpoint.id for endpoint in unit.find(Endpoint) if not ids.isdisjoint(_association_ids(unit, endpoint))}


def _association_ids(unit: Unit, endpoint: Endpoint) -> Iterator[str]:
    """Of the endpoint; of its service in its region, then in each region above; of its service."""
    yield PolicyAssociation.id_of(endpoint_id=endpoint.id)
    region = unit.get(Region, endpoint.region_id)
    while region:
        yield PolicyAssociation.id_of(service_id=endpoint.service_id, region_id=region.id)
        region = unit.get(Region, region.parent_region_id)
    yield PolicyAssociation.id_of(service_id=endpoint.service_id)
