"""Identity providers, their protocols, mappings and service providers. The client chooses each one's id."""

from typing import Any

from pyramid_identity.api.acls.auth import OwnAuthorization
from pyramid_identity.api.acls.resource import Cloud
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.formats import Member, link
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.routes import Route
from pyramid_identity.api.routing.schemas import Node
from pyramid_identity.api.routing.shapes import SELF, URL, Titled
from pyramid_identity.api.v3 import auth, lists
from pyramid_identity.api.v3.collection import Rendering, Schema
from pyramid_identity.api.v3.projects import DOMAINS, PROJECTS
from pyramid_identity.core.storage import records
from pyramid_identity.features.federation import providers
from pyramid_identity.features.federation.records import Mapping, Protocol, Provider, ServiceProvider
from pyramid_identity.features.federation.routes import API
from pyramid_identity.features.federation.routes.logins import federation_of
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.record import Json

EXTENSION = "OS-FEDERATION"
LONGEST_ID = 64
LONGEST_ENTITY_ID = 1024  # as SAML has it
CREATING: Json = {"permission": Permission.CREATE, "status": 201}


def _route(path: str, relation: str) -> Route:
    return API.route(f"/{EXTENSION}/{path}", Cloud, f"{EXTENSION}/{relation}")


def _new_id(request: Request, variable: str) -> str:
    id = request.matchdict[variable]
    if len(id) > LONGEST_ID or not id.isprintable() or id in (".", ".."):
        raise Invalid(f"Invalid input: {variable} must be at most {LONGEST_ID} printable characters, and not . or ..")
    return id


def _body(schema: Schema[Any], required: tuple[str, ...] = (), *, is_change: bool = False) -> Node:
    """The path has the id. A client may send back what it was shown."""
    rules: Json = {"unknown": "refuse", "ignored": ("id", "links", *schema.ignored)}
    check = (lambda changes: None if changes else "must not be empty") if is_change else None
    return schemas.wrapped(schema.singular, schemas.obj(schema.attributes, required, check=check, **rules))


def _serve_list(shown: Rendering[Any], **filters: Node) -> None:
    cls = shown.schema.cls
    by = lists.Filters(cls, filters)

    @_route(shown.plural, shown.plural).on(
        "GET", rule=f"list_{shown.plural}", name=f"list {shown.plural}", query=by.schema, answer=shown.many
    )
    def list_all(request: Request) -> Member:
        return shown.answer_page(request, by.listing(request).page(request.unit, cls))


def _link_protocols(request: Request, provider: Provider, member: Member) -> None:
    member["links"]["protocols"] = f"{member['links']['self']}/protocols"


PROVIDER_SCHEMA = Schema(
    Provider,
    "identity_provider",
    {
        "domain_id": schemas.key(null=True),
        "enabled": schemas.boolean(),
        "description": schemas.description(),
        "remote_ids": schemas.array(schemas.text(0, LONGEST_ENTITY_ID), null=True),
        "authorization_ttl": schemas.integer(0, null=True),
    },
)
PROVIDERS = Rendering(
    PROVIDER_SCHEMA,
    "identity_providers",
    EXTENSION,
    finish=_link_protocols,
    finished={"remote_ids": [str], "links": {**SELF, "protocols": URL}},
)
_serve_list(PROVIDERS, id=schemas.key(), enabled=schemas.boolean())
provider = _route("identity_providers/{idp_id}", "identity_provider")


@provider.on("PUT", rule="create_identity_provider", body=_body(PROVIDER_SCHEMA), answer=PROVIDERS.one, **CREATING)
def create_identity_provider(request: Request) -> Member:
    attributes = request.validated["identity_provider"] | {"id": _new_id(request, "idp_id")}
    return PROVIDERS.answer(request, providers.create(request.unit, attributes))


@provider.on("GET", rule="get_identity_provider", answer=PROVIDERS.one)
def show_identity_provider(request: Request) -> Member:
    return PROVIDERS.answer(request, providers.need(request.unit, request.matchdict["idp_id"]))


@provider.on(
    "PATCH", rule="update_identity_provider", body=_body(PROVIDER_SCHEMA, is_change=True), answer=PROVIDERS.one
)
def update_identity_provider(request: Request) -> Member:
    id, changes = request.matchdict["idp_id"], request.validated["identity_provider"]
    default_ttl = federation_of(request).default_authorization_ttl
    return PROVIDERS.answer(request, providers.update(request.unit, id, changes, default_ttl))


@provider.on("DELETE", rule="delete_identity_provider")
def delete_identity_provider(request: Request) -> None:
    providers.delete(request.unit, request.matchdict["idp_id"])


PROTOCOL_SCHEMA = Schema(
    Protocol,
    "protocol",
    {"mapping_id": schemas.key(), "remote_id_attribute": schemas.text(0, 255, null=True)},
    ignored=["idp_id"],
)
_PROTOCOL = {"id": str, "mapping_id": str, "links": {**SELF, "identity_provider": URL}}
ONE_PROTOCOL = {"protocol": Titled("Protocol", {**_PROTOCOL, "remote_id_attribute?": str})}
PROTOCOLS = lists.of("protocols", {**_PROTOCOL, "idp_id": str, "remote_id_attribute": (str, None)})


def _protocol(request: Request, protocol: Protocol) -> Member:
    owner = ("v3", EXTENSION, "identity_providers", protocol.idp_id)
    links = {"self": link(request, *owner, "protocols", protocol.name), "identity_provider": link(request, *owner)}
    attribute = {"remote_id_attribute": protocol.remote_id_attribute} if protocol.remote_id_attribute else {}
    return {"id": protocol.name, "mapping_id": protocol.mapping_id, **attribute, "links": links}


@_route("identity_providers/{idp_id}/protocols", "identity_provider_protocols").on(
    "GET", rule="list_protocols", query=lists.PAGED, answer=PROTOCOLS
)
def list_protocols(request: Request) -> Member:
    provider, paging = request.unit.get(Provider, request.matchdict["idp_id"]), lists.paging(request)
    found = {each.name: each for each in request.unit.find(Protocol, idp_id=provider.id)} if provider else {}
    page = paging.cut(found[name].but(id=name) for name in sorted(found) if name > (paging.marker or ""))
    members = [
        _protocol(request, each) | {"idp_id": each.idp_id, "remote_id_attribute": each.remote_id_attribute}
        for each in page.items
    ]
    return lists.envelope(request, "protocols", members, page)


protocol = _route("identity_providers/{idp_id}/protocols/{protocol_id}", "identity_provider_protocol")


def _ids(request: Request) -> tuple[str, str]:
    return request.matchdict["idp_id"], request.matchdict["protocol_id"]


@protocol.on(
    "PUT", rule="create_protocol", body=_body(PROTOCOL_SCHEMA, ("mapping_id",)), answer=ONE_PROTOCOL, **CREATING
)
def create_protocol(request: Request) -> Member:
    ids = request.matchdict["idp_id"], _new_id(request, "protocol_id")
    return {
        "protocol": _protocol(request, providers.create_protocol(request.unit, *ids, request.validated["protocol"]))
    }


@protocol.on("GET", rule="get_protocol", answer=ONE_PROTOCOL)
def show_protocol(request: Request) -> Member:
    return {"protocol": _protocol(request, providers.need_protocol(request.unit, *_ids(request)))}


@protocol.on("PATCH", rule="update_protocol", body=_body(PROTOCOL_SCHEMA, is_change=True), answer=ONE_PROTOCOL)
def update_protocol(request: Request) -> Member:
    changed = providers.update_protocol(request.unit, *_ids(request), request.validated["protocol"])
    return {"protocol": _protocol(request, changed)}


@protocol.on("DELETE", rule="delete_protocol")
def delete_protocol(request: Request) -> None:
    providers.delete_protocol(request.unit, *_ids(request))


_RULES = {"rules": schemas.array(schemas.obj({}, unknown="keep")), "schema_version": schemas.text(null=True)}
MAPPINGS = Rendering(Schema(Mapping, "mapping", _RULES), "mappings", EXTENSION)
_serve_list(MAPPINGS)
mapping = _route("mappings/{mapping_id}", "mapping")


@mapping.on(
    "PUT",
    rule="create_mapping",
    body=schemas.wrapped("mapping", schemas.obj(_RULES, ["rules"])),
    answer=MAPPINGS.one,
    **CREATING,
)
def create_mapping(request: Request) -> Member:
    attributes = request.validated["mapping"] | {"id": _new_id(request, "mapping_id")}
    return MAPPINGS.answer(request, providers.create_mapping(request.unit, attributes))


@mapping.on("GET", rule="get_mapping", answer=MAPPINGS.one)
def show_mapping(request: Request) -> Member:
    return MAPPINGS.answer(request, request.unit.need(Mapping, request.matchdict["mapping_id"]))


@mapping.on(
    "PATCH", rule="update_mapping", body=schemas.wrapped("mapping", schemas.obj(_RULES, ["rules"])), answer=MAPPINGS.one
)
def update_mapping(request: Request) -> Member:
    id, changes = request.matchdict["mapping_id"], request.validated["mapping"]
    return MAPPINGS.answer(request, providers.update_mapping(request.unit, id, changes))


@mapping.on("DELETE", rule="delete_mapping")
def delete_mapping(request: Request) -> None:
    records.delete(request.unit, records.current(request.unit, Mapping, request.matchdict["mapping_id"]))


_URL = schemas.text(1, LONGEST_ENTITY_ID, pattern=(r"^[a-zA-Z0-9+.-]+:.+", "must be a URL"))
SERVICE_PROVIDER_SCHEMA = Schema(
    ServiceProvider,
    "service_provider",
    {
        "auth_url": _URL,
        "sp_url": _URL,
        "enabled": schemas.boolean(),
        "description": schemas.description(),
        "relay_state_prefix": schemas.text(0, 255, null=True),
    },
)
SERVICE_PROVIDERS = Rendering(SERVICE_PROVIDER_SCHEMA, "service_providers", EXTENSION)
_serve_list(SERVICE_PROVIDERS, id=schemas.key(), enabled=schemas.boolean())
service_provider = _route("service_providers/{service_provider_id}", "service_provider")


def _service_provider_attributes(request: Request) -> Member:
    attributes: Member = request.validated["service_provider"]
    is_reset = attributes.get("relay_state_prefix", "") is None
    return attributes | {"relay_state_prefix": ServiceProvider.relay_state_prefix} if is_reset else attributes


@service_provider.on(
    "PUT",
    rule="create_service_provider",
    body=_body(SERVICE_PROVIDER_SCHEMA, ("auth_url", "sp_url")),
    answer=SERVICE_PROVIDERS.one,
    **CREATING,
)
def create_service_provider(request: Request) -> Member:
    new = ServiceProvider(id=_new_id(request, "service_provider_id"), **_service_provider_attributes(request))
    return SERVICE_PROVIDERS.answer(request, records.create(request.unit, new))


@service_provider.on("GET", rule="get_service_provider", answer=SERVICE_PROVIDERS.one)
def show_service_provider(request: Request) -> Member:
    id = request.matchdict["service_provider_id"]
    return SERVICE_PROVIDERS.answer(request, request.unit.need(ServiceProvider, id))


@service_provider.on(
    "PATCH",
    rule="update_service_provider",
    body=_body(SERVICE_PROVIDER_SCHEMA, is_change=True),
    answer=SERVICE_PROVIDERS.one,
)
def update_service_provider(request: Request) -> Member:
    old = records.current(request.unit, ServiceProvider, request.matchdict["service_provider_id"])
    return SERVICE_PROVIDERS.answer(request, records.update(request.unit, old, _service_provider_attributes(request)))


@service_provider.on("DELETE", rule="delete_service_provider")
def delete_service_provider(request: Request) -> None:
    unit = request.unit
    records.delete(unit, records.current(unit, ServiceProvider, request.matchdict["service_provider_id"]))


# The old names of auth/projects and auth/domains.
for _shown, _view in ((PROJECTS, auth.list_project_scopes), (DOMAINS, auth.list_domain_scopes)):
    API.route(f"/{EXTENSION}/{_shown.plural}", OwnAuthorization, f"{EXTENSION}/{_shown.plural}").on(
        "GET", rule=f"get_auth_{_shown.plural}", name=f"list federated {_shown.plural}", **_shown.listed
    )(_view)
