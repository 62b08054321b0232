"""OS-EP-FILTER: endpoint groups, and the endpoints of a project."""

from pyramid_identity.api.acls.resource import Cloud
from pyramid_identity.api.http.formats import Member, own_url
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.routes import Route
from pyramid_identity.api.routing.shapes import SELF
from pyramid_identity.api.v3 import V3
from pyramid_identity.api.v3.catalog import ENDPOINTS
from pyramid_identity.api.v3.collection import Rendering, Schema
from pyramid_identity.api.v3.collection.routes import Routes, in_path
from pyramid_identity.api.v3.projects import PROJECTS
from pyramid_identity.core.catalog import endpoint_filter
from pyramid_identity.core.storage import records
from pyramid_identity.model.catalog import INTERFACES, Endpoint
from pyramid_identity.model.endpoint_links import EndpointGroup, ProjectEndpoint, ProjectEndpointGroup
from pyramid_identity.model.projects import Project

EXTENSION = "OS-EP-FILTER"
FILTERS = {
    "interface": schemas.text(choices=INTERFACES),
    "service_id": schemas.key(),
    "region_id": schemas.key(null=True),
}

ENDPOINT_GROUP_SCHEMA = Schema(
    EndpointGroup,
    "endpoint_group",
    {
        "name": schemas.name(),
        "description": schemas.description(),
        "filters": schemas.obj(FILTERS, unknown="refuse", check=lambda given: None if given else "must not be empty"),
    },
    required=["name", "filters"],
)
ENDPOINT_GROUPS = Rendering(ENDPOINT_GROUP_SCHEMA, "endpoint_groups", extension=EXTENSION)
# A change may leave a group with no filter. It then holds every endpoint.
endpoint_group_routes = Routes(ENDPOINT_GROUPS, Cloud, Cloud).serve(
    change=ENDPOINT_GROUP_SCHEMA.change(filters=schemas.obj(FILTERS, unknown="refuse"))
)


def _route(path: str, relation: str) -> Route:
    return V3.route(f"/{EXTENSION}{path}", Cloud, f"{EXTENSION}/{relation}")


project_endpoint = _route("/projects/{project_id}/endpoints/{endpoint_id}", "project_endpoint")
project_group = _route(
    "/endpoint_groups/{endpoint_group_id}/projects/{project_id}", "endpoint_group_to_project_association"
)


@project_endpoint.on("GET", rule="check_endpoint_in_project", status=204)
def check_endpoint(request: Request) -> None:
    endpoint_filter.need(request.unit, ProjectEndpoint.of(**request.matchdict))


@project_endpoint.on("PUT", rule="add_endpoint_to_project")
def add_endpoint(request: Request) -> None:
    records.ensure(request.unit, ProjectEndpoint.of(**request.matchdict))


@project_endpoint.on("DELETE", rule="remove_endpoint_from_project")
def remove_endpoint(request: Request) -> None:
    endpoint_filter.remove(request.unit, ProjectEndpoint.of(**request.matchdict))


@project_group.on(
    "GET",
    rule="get_endpoint_group_in_project",
    answer={"project_endpoint_group": {"endpoint_group_id": str, "project_id": str, "links": SELF}},
)
def show_group_link(request: Request) -> Member:
    endpoint_filter.need(request.unit, ProjectEndpointGroup.of(**request.matchdict))
    return {"project_endpoint_group": {**request.matchdict, "links": {"self": own_url(request, "")}}}


@project_group.on("PUT", rule="add_endpoint_group_to_project")
def add_group(request: Request) -> None:
    records.ensure(request.unit, ProjectEndpointGroup.of(**request.matchdict))


@project_group.on("DELETE", rule="remove_endpoint_group_from_project")
def remove_group(request: Request) -> None:
    endpoint_filter.remove(request.unit, ProjectEndpointGroup.of(**request.matchdict))


@_route("/projects/{project_id}/endpoints", "project_endpoints").on(
    "GET", rule="list_endpoints_for_project", **ENDPOINTS.listed
)
def list_endpoints_of_project(request: Request) -> Member:
    return ENDPOINTS.answer_among(request, endpoint_filter.endpoint_ids(request.unit, in_path(request, Project).id))


@_route("/projects/{project_id}/endpoint_groups", "project_endpoint_groups").on(
    "GET", rule="list_endpoint_groups_for_project", **ENDPOINT_GROUPS.listed
)
def list_groups_of_project(request: Request) -> Member:
    ids = endpoint_filter.group_ids(request.unit, in_path(request, Project).id)
    return ENDPOINT_GROUPS.answer_among(request, ids)


@_route("/endpoints/{endpoint_id}/projects", "endpoint_projects").on(
    "GET", rule="list_projects_for_endpoint", **PROJECTS.listed
)
def list_projects_of_endpoint(request: Request) -> Member:
    links = request.unit.find(ProjectEndpoint, endpoint_id=in_path(request, Endpoint).id)
    return PROJECTS.answer_among(request, (link.project_id for link in links))


@_route("/endpoint_groups/{endpoint_group_id}/projects", "projects_associated_with_endpoint_group").on(
    "GET", rule="list_projects_associated_with_endpoint_group", **PROJECTS.listed
)
def list_projects_of_group(request: Request) -> Member:
    links = request.unit.find(ProjectEndpointGroup, endpoint_group_id=endpoint_group_routes.record_of(request).id)
    return PROJECTS.answer_among(request, (link.project_id for link in links))


@_route("/endpoint_groups/{endpoint_group_id}/endpoints", "endpoints_in_endpoint_group").on(
    "GET", rule="list_endpoints_associated_with_endpoint_group", **ENDPOINTS.listed
)
def list_endpoints_of_group(request: Request) -> Member:
    endpoints = endpoint_filter.endpoints_in(request.unit, endpoint_group_routes.record_of(request))
    return ENDPOINTS.answer_among(request, (endpoint.id for endpoint in endpoints))
