"""Services, and their endpoints under both of v2.0's names."""

from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ANY_OTHERS, LINK, ByDialect, Titled
from pyramid_identity.api.v2 import V2, exchange, lists, members, roles
from pyramid_identity.api.v2.acls import ForAdmins
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.api.v3.catalog import REGION_ID, URL
from pyramid_identity.core.storage import records
from pyramid_identity.core.v2 import base_urls
from pyramid_identity.core.v2.base_urls import BaseUrl
from pyramid_identity.model.catalog import INTERFACES, Service
from pyramid_identity.model.record import KEY_LENGTH

SERVICE_KEY = "OS-KSADM:service"
_NAME = schemas.text(0, KEY_LENGTH, null=True)
SERVICE = members.schema(
    SERVICE_KEY,
    {"type": schemas.key(), "name": _NAME, "description": schemas.description(), "enabled": schemas.boolean()},
    ["type"],
)
_URL_OR_NONE = schemas.text(0, URL.typ.most, null=True, pattern=(rf"^$(?!\n)|{URL.typ.pattern[0]}", URL.typ.pattern[1]))
ENDPOINT = schemas.obj(
    {
        "service_id": schemas.key(),
        "region": REGION_ID,
        "publicurl": URL,
        "internalurl": _URL_OR_NONE,
        "adminurl": _URL_OR_NONE,
        "enabled": schemas.boolean(),
    },
    ["service_id", "publicurl"],
)
SHOWN_SERVICE = Titled(
    "v2.Service", {"id": str, "name": str | None, "type": str, "description": str | None, **ANY_OTHERS}
)
_LISTS = lists.of(f"{SERVICE_KEY}s", SHOWN_SERVICE).shapes
SHOWN_SERVICES = ByDialect({**_LISTS, DRAFT: {**_LISTS[DRAFT], "links": [LINK]}})
SHOWN_ENDPOINT = Titled(
    "v2.Endpoint",
    {
        "id": str,
        "service_id": str,
        "region": str | None,
        "publicurl": str,
        "internalurl?": str,
        "adminurl?": str,
        "enabled": bool,
    },
)

services = V2.route("/OS-KSADM/services", ForAdmins)
service = V2.route("/OS-KSADM/services/{service_id}", ForAdmins)
endpoints = V2.route("/endpoints", ForAdmins)


def render_service(request: Request, service: Service) -> Member:
    member = {"id": service.id, "name": service.name, "type": service.type, "description": service.description}
    return members.shown(service, member)


@services.on("GET", rule="list_services", query=lists.query("serviceId"), answer=SHOWN_SERVICES)
def list_services(request: Request) -> Member:
    given, key = request.query.get("serviceId"), f"{SERVICE_KEY}s"
    source = lists.Stored(request.unit, Service, [roles.service_id_for(request, given)] if given else None)
    answer = lists.answer(request, key, source, render_service)
    # OS-KSADM's example has the links beside the collection, and its other lists have them inside.
    return {**answer, "links": answer[key]["links"]} if exchange.is_draft(request) else answer


@services.on("POST", rule="create_service", body=SERVICE, dialect=SHIPPED, answer={SERVICE_KEY: SHOWN_SERVICE})
@services.on("PUT", rule="create_service", body=SERVICE, dialect=DRAFT, status=201, answer={SERVICE_KEY: SHOWN_SERVICE})
def create_service(request: Request) -> Member:
    attributes = members.with_identity(SERVICE_KEY, members.changes(request, SERVICE_KEY), exchange.is_draft(request))
    return {SERVICE_KEY: render_service(request, records.create(request.unit, Service.new(attributes)))}


@service.on("GET", rule="get_service", answer={SERVICE_KEY: SHOWN_SERVICE})
def show_service(request: Request) -> Member:
    return {SERVICE_KEY: render_service(request, members.in_path(request, Service, "service"))}


@service.on("DELETE", rule="delete_service")
def delete_service(request: Request) -> None:
    request.unit.lock()
    records.delete(request.unit, members.in_path(request, Service, "service"))


def render_endpoint(request: Request, base_url: BaseUrl) -> Member:
    public = base_url.public
    urls = {f"{interface}url": url for interface, url in base_url.urls.items()}
    return {
        "id": public.id,
        "service_id": public.service_id,
        "region": public.region_id,
        **urls,
        "enabled": public.enabled,
    }


@endpoints.on(
    "GET", rule="list_endpoints", query=lists.query(), dialect=SHIPPED, answer=lists.of("endpoints", SHOWN_ENDPOINT)
)
def list_endpoints(request: Request) -> Member:
    source = lists.Derived(base_urls.stored(request.unit), lambda base_url: base_url.public.id)
    return lists.answer(request, "endpoints", source, render_endpoint)


@endpoints.on(
    "POST",
    rule="create_endpoint",
    body=schemas.wrapped("endpoint", ENDPOINT),
    dialect=SHIPPED,
    answer={"endpoint": SHOWN_ENDPOINT},
)
def create_endpoint(request: Request) -> Member:
    given = request.validated["endpoint"]
    urls = {interface: url for interface in INTERFACES if (url := given.get(f"{interface}url"))}
    region_id, enabled = given.get("region") or None, given.get("enabled", True)
    base_url = base_urls.create(request.unit, given["service_id"], region_id, urls, enabled)
    return {"endpoint": render_endpoint(request, base_url)}


@V2.route("/endpoints/{endpoint_id}", ForAdmins).on("DELETE", rule="delete_endpoint", dialect=SHIPPED)
def delete_endpoint(request: Request) -> None:
    base_urls.delete(request.unit, request.matchdict["endpoint_id"])
