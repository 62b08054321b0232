"""Regions, services and endpoints."""

from pyramid_identity.api.acls.resource import Cloud, ReadByUsers
from pyramid_identity.api.http.formats import Member, link, segment
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas, shapes
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.core import catalog
from pyramid_identity.model.catalog import INTERFACES, Endpoint, Region, Service
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.record import KEY_LENGTH

# The id of a region that may be new. Null or empty names none.
REGION_ID = schemas.text(0, KEY_LENGTH, null=True, pattern=(r"^[^\x00-\x1f]*$(?!\n)", "must hold no control character"))


def _link_children(request: Request, region: Region, member: Member) -> None:
    member["links"]["child_regions"] = f"{link(request, 'v3', 'regions')}?parent_region_id={segment(region.id)}"


REGION_SCHEMA = Schema(
    Region,
    "region",
    {"description": schemas.description(), "parent_region_id": schemas.key(null=True), "url": schemas.text(null=True)},
)
REGIONS = Rendering(
    REGION_SCHEMA,
    "regions",
    omitted_if_null=["url"],
    finish=_link_children,
    finished={"links": {"self": shapes.URL, "child_regions": shapes.URL}},
)
# Clients choose a region's id, in the body as well as in the path.
_NEW_REGION = REGION_SCHEMA.creation(id=REGION_ID)
_PATH = schemas.obj({"region_id": REGION_ID})
region_routes = Routes(
    REGIONS,
    ReadByUsers,
    ReadByUsers,
    id_pattern=":.+",  # the server decodes %2F before routing
    create=catalog.create_region,
    update=catalog.update_region,
    delete=catalog.delete_region,
).serve(creation=_NEW_REGION)


@region_routes.member_route.on("PUT", rule="create_region", body=_NEW_REGION, status=201, answer=REGIONS.one)
def create_region_with_id(request: Request) -> Member:
    attributes, id = request.validated["region"], schemas.validate(_PATH, request.matchdict)["region_id"]
    if attributes.get("id", id) != id:
        raise Invalid("region.id differs from the id in the path.")
    return REGIONS.answer(request, region_routes.add(request, {**attributes, "id": id}))


SERVICE_SCHEMA = Schema(
    Service,
    "service",
    {
        "type": schemas.key(),
        "name": schemas.text(0, KEY_LENGTH, null=True),
        "description": schemas.description(),
        "enabled": schemas.boolean(),
    },
    required=["type"],
)
SERVICES = Rendering(SERVICE_SCHEMA, "services", omitted_if_null=["description"])
service_routes = Routes(SERVICES, Cloud, Cloud).serve()

URL = schemas.text(1, 4096, pattern=(r"^[a-zA-Z][a-zA-Z0-9+.-]*:[^\x00-\x1f]+$(?!\n)", "must be a full URL"))

ENDPOINT_SCHEMA = Schema(
    Endpoint,
    "endpoint",
    {
        "service_id": schemas.key(),
        "interface": schemas.text(choices=INTERFACES),
        "url": URL,
        "region_id": schemas.key(null=True),
        "region": REGION_ID,
        "enabled": schemas.boolean(),
    },
    required=["service_id", "interface", "url"],
)
ENDPOINTS = Rendering(
    ENDPOINT_SCHEMA,
    "endpoints",
    finish=lambda request, endpoint, member: member.update(region=endpoint.region_id),
    finished={"region": str | None},
)
endpoint_routes = Routes(
    ENDPOINTS, Cloud, Cloud, create=catalog.create_endpoint, update=catalog.update_endpoint
).serve()
