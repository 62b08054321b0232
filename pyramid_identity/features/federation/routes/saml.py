"""This service as SAML's service provider: its metadata, and where browsers and ECP clients post."""

from functools import partial
from typing import TYPE_CHECKING

from pyramid.config import Configurator
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.formats import Member, link
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import FORM, Message
from pyramid_identity.core.identity import Identity
from pyramid_identity.features.federation import own_address, service_key
from pyramid_identity.features.federation.routes import API, websso
from pyramid_identity.features.federation.routes.logins import PAOS, TICKET, federation_of, step
from pyramid_identity.features.federation.settings import NO_SAML, has_saml
from pyramid_identity.model.errors import NotFound

if TYPE_CHECKING:
    from pyramid_identity.features.federation.connectors.saml.keys import KeyPair

XML = "text/xml"
DOCUMENT = Message({XML: str})


def includeme(config: Configurator) -> None:
    identity = config.registry.identity
    for connector in identity.features["federation"].saml_connectors.values():
        connector.own_keys = partial(own_keys, identity)


def own_keys(identity: Identity) -> "KeyPair":
    from pyramid_identity.features.federation.connectors.saml.keys import KeyPair

    pems = identity.features["federation"].service_pems or service_key.kept(identity.storage)
    return KeyPair(pems.key, pems.certificate)


def need_saml() -> None:
    """Before SAML's libraries are imported, which a cloud that has no use for them never does."""
    if not has_saml():
        raise NotFound(NO_SAML)


def document(body: bytes, *headers: tuple[str, str]) -> Response:
    return Response(body, headerlist=[("Content-Type", XML), *headers])


_FOR_PROVIDER = {"idp_id": schemas.text_parameter(meaning="With the entity id and paths that this provider knows.")}


@API.route("/OS-FEDERATION/sp/metadata", Public, "OS-FEDERATION/sp_metadata").on(
    "GET", query=schemas.obj(_FOR_PROVIDER), answer=DOCUMENT
)
def show_service_metadata(request: Request) -> Response:
    need_saml()
    from pyramid_identity.features.federation.connectors.saml.service import Service

    connector = federation_of(request).saml_connectors.get(request.query.get("idp_id", "").lower())
    service = connector.service(root_of(request)) if connector else Service.at(root_of(request))
    return document(service.metadata(own_keys(request.core)))


def root_of(request: Request) -> str:
    """XML cannot hold whatever a Host header can."""
    return "".join(filter(str.isprintable, request.root_url))


_TO_THE_TOKEN = Message(headers={"Location": "Where an ECP client gets its token.", "Set-Cookie": "What it brings."})
_CONSUMES: Member = websso.PAGES | {
    "takes": Message({FORM: {"SAMLResponse": str, "RelayState": str}, PAOS: str}),
    "other_answers": websso.PAGES["other_answers"] | {302: _TO_THE_TOKEN},
}


@API.route("/OS-FEDERATION/sp/acs", Public, "OS-FEDERATION/sp_acs").on("POST", **_CONSUMES)
def consume_assertion(request: Request) -> Response:
    need_saml()
    return websso.finish_posted(request, "RelayState") if request.content_type == FORM else _from_ecp_client(request)


def _from_ecp_client(request: Request) -> Response:
    from pyramid_identity.features.federation import ecp

    unit, federation = request.unit, federation_of(request)
    posted = ecp.read(unit, bodies.read_bytes(request))
    with step(request, "", ""):
        ids = ecp.way_of(unit, federation, posted)
    with step(request, *ids):
        own_address.check(unit, request.root_url)
        ticket = ecp.accept(unit, federation, request.root_url, *ids, posted)
    location = link(request, "v3", "OS-FEDERATION", "identity_providers", ids[0], "protocols", ids[1], "auth")
    response = Response(status=302, headerlist=[("Location", location), ("Cache-Control", "no-store")])
    response.set_cookie(TICKET, ticket, ecp.TICKET_SECONDS, secure=location.startswith("https:"), httponly=True)
    return response
