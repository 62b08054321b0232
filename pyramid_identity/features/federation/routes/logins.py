"""A login through a provider, and what its token shows."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager

from pyramid.config import Configurator
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import Message
from pyramid_identity.api.v3 import token_body
from pyramid_identity.api.v3.auth import NO_CATALOG, REFUSED_LOGIN, receipt_response, token_response
from pyramid_identity.core.logins.multi_factor import MoreFactorsNeeded
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.features.federation import login
from pyramid_identity.features.federation.connectors.fetching import Away
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.routes import API
from pyramid_identity.features.federation.settings import Federation

log = logging.getLogger(__name__)

PAOS = "application/vnd.paos+xml"
TICKET = "identity_ecp"  # the cookie that an ECP client brings from its second step


def includeme(config: Configurator) -> None:
    config.registry.token_additions.append(_show_origin)


def federation_of(request: Request) -> Federation:
    federation: Federation = request.core.features["federation"]
    return federation


@contextmanager
def attempt(request: Request, provider_id: str, protocol_id: str) -> Iterator[None]:
    """Around the step that ends a login. It is then audited and counted, and the log says why it was refused."""
    journal, provider_id, protocol_id = request.unit.journal, provider_id[:64], protocol_id[:64]
    journal.login_methods = (protocol_id,)
    journal.login_details = {"identity_provider": provider_id, "protocol": protocol_id}
    journal.known_provider = provider_id.lower() if federation_of(request).connector(provider_id) else None
    try:
        yield
    except (Refused, Away) as refusal:
        log.warning("%s: no login through %r by %r: %s", request.request_id, provider_id, protocol_id, refusal.reason)
        raise


@contextmanager
def step(request: Request, provider_id: str, protocol_id: str) -> Iterator[None]:
    """Around an earlier step, which counts as an attempt only if the login ends there."""
    try:
        yield
    except (Refused, Away):
        with attempt(request, provider_id, protocol_id):
            raise


auth = API.route(
    "/OS-FEDERATION/identity_providers/{idp_id}/protocols/{protocol_id}/auth",
    Public,
    "OS-FEDERATION/identity_provider_protocol_auth",
)
_DESCRIBED: Member = {
    "query": schemas.obj(NO_CATALOG),
    "authorization": "Bearer",
    "answer": token_body.WITH_HEADER,
    "takes": Message(headers={"PAOS?": "From an ECP client, which gets a request for its provider."}),
    "other_answers": {200: Message({PAOS: str}), 401: REFUSED_LOGIN},
}


@auth.on("GET", status=201, **_DESCRIBED)
@auth.on("POST", **_DESCRIBED)
def log_in_through_provider(request: Request) -> Response:
    federation, ids = federation_of(request), (request.matchdict["idp_id"], request.matchdict["protocol_id"])
    assertion = None
    if ids[0].lower() in federation.saml_connectors:
        from pyramid_identity.features.federation import ecp  # here, since it imports SAML's libraries

        assertion = ecp.claim(request.unit, ids[0], _ticket(request))
        if assertion is None and "PAOS" in request.headers:
            with step(request, *ids):
                body = ecp.begin(request.unit, federation, request.root_url, *ids)
            return Response(body, headerlist=[("Content-Type", PAOS), ("Cache-Control", "no-store")])
    with attempt(request, *ids):
        provider, _, connector = login.way_in(request.unit, federation, *ids)
        word = assertion or connector.vouch(request.environ, provider.remote_ids)
        try:
            response = token_response(request, login.log_in(request.unit, federation, *ids, word), 201)
        except MoreFactorsNeeded as needed:
            response = receipt_response(request, needed)
    if assertion:
        response.delete_cookie(TICKET)
    return response


def _ticket(request: Request) -> str:
    """WebOb fails on another cookie that is not UTF-8."""
    found = re.search(rf"(?:^|[; ]){TICKET}=([\w-]+)", request.environ.get("HTTP_COOKIE", ""), re.ASCII)
    return found[1] if found else ""


_ID = {"id": str}
token_body.TOKEN.shape["user"] = (
    token_body.TOKEN.shape["user"],
    {
        **token_body.BRIEF,
        "domain": token_body.BRIEF,
        "OS-FEDERATION": {"groups": [_ID], "identity_provider": _ID, "protocol": _ID},
    },
)


def _show_origin(request: Request, token: Token, body: Member) -> None:
    if token.authorization.origin:
        body |= token.authorization.derived(_user)


def _user(authorization: Authorization) -> Member:
    """A local user's token looks like any other."""
    origin, user, domain = authorization.origin, authorization.user, authorization.user_domain
    if origin is None or origin.groups_as_of is None:
        return {}
    shown = {
        "groups": [{"id": id} for id in authorization.asserted_group_ids],
        "identity_provider": {"id": origin.provider_id},
        "protocol": {"id": origin.protocol_id},
    }
    return {
        "user": {
            "id": user.id,
            "name": user.name,
            "domain": {"id": domain.id, "name": domain.name},
            "OS-FEDERATION": shown,
        }
    }
