"""Regions, services and endpoints."""

from pyramid_identity.api import schemas, shapes
from pyramid_identity.api.formats import Member, link, segment
from pyramid_identity.api.request import Request
from pyramid_identity.api.v3.collection import Collection
from pyramid_identity.core.services import catalog
from pyramid_identity.model.catalog import INTERFACES, Endpoint, Region, Service
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.kind import KEY_LENGTH

# The id of a region that may be new. Null or empty names none.
REGION_ID = schemas.text(0, KEY_LENGTH, null=True, pattern=(r"^[^\x00-\x1f]*$(?!\n)", "must hold no control character"))


def _link_children(request: Request, region: Region, member: Member) -> None:
    member["links"]["child_regions"] = f"{link(request, 'v3', 'regions')}?parent_region_id={segment(region.id)}"


REGIONS = Collection(
    cls=Region,
    singular="region",
    plural="regions",
    attributes={
        "description": schemas.description(),
        "parent_region_id": schemas.key(null=True),
        "url": schemas.text(null=True),
    },
    omitted_if_null=["url"],
    id_pattern=":.+",  # the server decodes %2F before routing
    create=catalog.create_region,
    update=catalog.update_region,
    delete=catalog.delete_region,
    finish=_link_children,
    finished={"links": {"self": shapes.URL, "child_regions": shapes.URL}},
).serve()
# Clients choose a region's id, in the body as well as in the path.
_NEW_REGION = REGIONS.body(REGIONS.creation(id=REGION_ID))
_PATH = schemas.obj({"region_id": REGION_ID})
REGIONS.serve_creation(_NEW_REGION)


@REGIONS.member_route.on("PUT", body=_NEW_REGION, status=201, answer=REGIONS.one)
def create_region_with_id(request: Request) -> Member:
    attributes, id = request.validated["region"], schemas.validate(_PATH, request.matchdict)["region_id"]
    if attributes.get("id", id) != id:
        raise Invalid("region.id differs from the id in the path.")
    return REGIONS.answer(request, REGIONS.add(request, {**attributes, "id": id}))


SERVICES = Collection(
    cls=Service,
    singular="service",
    plural="services",
    attributes={
        "type": schemas.key(),
        "name": schemas.text(0, KEY_LENGTH, null=True),
        "description": schemas.description(),
        "enabled": schemas.boolean(),
    },
    required=["type"],
    omitted_if_null=["description"],
).serve()

URL = schemas.text(1, 4096, pattern=(r"^[a-zA-Z][a-zA-Z0-9+.-]*:[^\x00-\x1f]+$(?!\n)", "must be a full URL"))

ENDPOINTS = Collection(
    cls=Endpoint,
    singular="endpoint",
    plural="endpoints",
    attributes={
        "service_id": schemas.key(),
        "interface": schemas.text(choices=INTERFACES),
        "url": URL,
        "region_id": schemas.key(null=True),
        "region": REGION_ID,
        "enabled": schemas.boolean(),
    },
    required=["service_id", "interface", "url"],
    create=catalog.create_endpoint,
    update=catalog.update_endpoint,
    finish=lambda request, endpoint, member: member.update(region=endpoint.region_id),
    finished={"region": str | None},
).serve()
