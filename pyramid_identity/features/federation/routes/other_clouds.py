"""This cloud as an identity provider to others, which its tokens list."""

from string import punctuation
from urllib.parse import quote

import orjson
from pyramid.config import Configurator
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ERROR, Message
from pyramid_identity.api.v3 import token_body
from pyramid_identity.core import tokens
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation.records import ServiceProvider
from pyramid_identity.features.federation.routes import API
from pyramid_identity.features.federation.routes.logins import federation_of
from pyramid_identity.features.federation.routes.saml import DOCUMENT, XML, document, need_saml, own_keys, root_of

PATH = "/v3/OS-FEDERATION/saml2"


def includeme(config: Configurator) -> None:
    config.registry.token_additions.append(_list_in_token)


token_body.TOKEN.shape["service_providers?"] = [dict.fromkeys(("id", "auth_url", "sp_url"), str)]


def _list_in_token(request: Request, token: tokens.Token, body: Member) -> None:
    unit = request.unit
    if listed := unit.remember(("service providers",), lambda: _encoded(unit), len):
        body["service_providers"] = orjson.Fragment(listed)


def _encoded(unit: Unit) -> bytes:
    shown = [{"id": p.id, "auth_url": p.auth_url, "sp_url": p.sp_url} for p in unit.find(ServiceProvider) if p.enabled]
    return bodies.encode_to_keep(shown) if shown else b""


def _issuer(request: Request) -> str:
    return federation_of(request).idp_entity_id or f"{root_of(request)}{PATH}/idp"


@API.route("/OS-FEDERATION/saml2/metadata", Public, "OS-FEDERATION/metadata").on(
    "GET", answer=DOCUMENT, other_answers={404: ERROR}
)
def show_provider_metadata(request: Request) -> Response:
    need_saml()
    from pyramid_identity.features.federation import asserting

    return document(asserting.metadata(_issuer(request), f"{root_of(request)}{PATH}/sso", own_keys(request.core)))


_BY_ID = schemas.obj({"id": schemas.text()}, ["id"])
_IDENTITY = schemas.obj({"token": _BY_ID, "methods": schemas.array(schemas.text())}, ["token"])
_AUTH = {"identity": _IDENTITY, "scope": schemas.wrapped("service_provider", _BY_ID)}
_DESCRIBED: Member = {
    "status": 200,
    "body": schemas.wrapped("auth", schemas.obj(_AUTH, _AUTH)),
    "answer": Message(
        {XML: str}, {"X-sp-url": "Where to post it.", "X-auth-url": "Where the token is then to be had."}
    ),
}


@API.route("/auth/OS-FEDERATION/saml2", Public, "OS-FEDERATION/saml2").on("POST", **_DESCRIBED)
def issue_assertion(request: Request) -> Response:
    return _assertion(request, for_ecp=False)


@API.route("/auth/OS-FEDERATION/saml2/ecp", Public, "OS-FEDERATION/ecp").on("POST", **_DESCRIBED)
def issue_ecp_assertion(request: Request) -> Response:
    return _assertion(request, for_ecp=True)


def _assertion(request: Request, for_ecp: bool) -> Response:
    unit, auth = request.unit, request.validated["auth"]
    token = tokens.need(unit, auth["identity"]["token"]["id"], knows_access_rules=True)
    request.check_holder(token)
    cloud = unit.need(ServiceProvider, auth["scope"]["service_provider"]["id"])
    need_saml()
    from pyramid_identity.features.federation import asserting

    seconds = federation_of(request).assertion_lifetime
    body = asserting.answer(unit, token, cloud, _issuer(request), seconds, own_keys(request.core), for_ecp)
    urls = (quote(url, safe=punctuation) for url in (cloud.sp_url, cloud.auth_url))
    return document(body, *zip(("X-sp-url", "X-auth-url"), urls, strict=True), ("Cache-Control", "no-store"))
