"""The endpoints chosen for a project, one by one or through groups. With any, its catalog holds those alone."""

from collections.abc import Sequence

from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.catalog import Endpoint
from pyramid_identity.model.endpoint_links import EndpointGroup, ProjectEndpoint, ProjectEndpointGroup
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.record import R


def endpoint_ids(unit: Unit, project_id: str) -> set[str]:
    """Those linked to the project, and those of its groups."""
    ids = {link.endpoint_id for link in unit.find(ProjectEndpoint, project_id=project_id)}
    for group in unit.find(EndpointGroup, id=group_ids(unit, project_id)):
        ids.update(endpoint.id for endpoint in endpoints_in(unit, group))
    return ids


def group_ids(unit: Unit, project_id: str) -> set[str]:
    return {link.endpoint_group_id for link in unit.find(ProjectEndpointGroup, project_id=project_id)}


def endpoints_in(unit: Unit, group: EndpointGroup) -> Sequence[Endpoint]:
    return unit.find(Endpoint, **group.filters)


def need(unit: Unit, link: R) -> R:
    """The stored link that equals this `ProjectEndpoint.of(...)` or `ProjectEndpointGroup.of(...)`."""
    if unit.get(type(link), link.id) is None:
        records.check_references(unit, link)
        what = "endpoint" if isinstance(link, ProjectEndpoint) else "endpoint group"
        raise NotFound(f"The {what} is not associated with the project.")
    return link


def remove(unit: Unit, link: ProjectEndpoint | ProjectEndpointGroup) -> None:
    unit.lock()
    records.delete(unit, need(unit, link))
