"""Logging in; validating and revoking tokens; the revocation list and its certificates."""

from typing import Any

import orjson
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import Message
from pyramid_identity.api.v2 import V2, exchange, lists, members, token_body
from pyramid_identity.api.v2.acls import ForAdmins, Logins, OwnPassword, RevocationList, TokenResource
from pyramid_identity.api.v2.exchange import DRAFT, SHIPPED
from pyramid_identity.api.v3.users import PASSWORDS
from pyramid_identity.core import tokens
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.v2 import logins, signing
from pyramid_identity.core.v2.base_urls import BaseUrl
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import KEY_LENGTH, Json

PEM = "application/x-pem-file"

_REFERENCE = schemas.text(0, KEY_LENGTH, null=True)
# A password of any length, since one that is too long is merely wrong.
_CREDENTIALS = schemas.obj(
    {"username": _REFERENCE, "userId": _REFERENCE, "password": schemas.text(), "tenantId": _REFERENCE},
    ["password"],
    check=members.needs_one_of("username", "userId"),
)
_AUTH = schemas.obj(
    {
        "passwordCredentials": _CREDENTIALS,
        "token": schemas.obj({"id": schemas.text()}, ["id"]),
        **dict.fromkeys(("tenantId", "tenantName", "trust_id"), _REFERENCE),
    },
    check=members.needs_one_of("passwordCredentials", "token"),
)
LOGIN = schemas.obj(
    {"auth": _AUTH, "passwordCredentials": _CREDENTIALS}, check=members.needs_one_of("auth", "passwordCredentials")
)

token = V2.route("/tokens/{token_id}", TokenResource)


def _dialect_of(body: Any) -> str | None:
    if not isinstance(body, dict):
        return None
    return SHIPPED if "auth" in body else DRAFT if "passwordCredentials" in body else None


def _reference(id: str | None, name: str | None) -> Json | None:
    return {"id": id} if id else {"name": name, "domain": {"id": DEFAULT_DOMAIN}} if name else None


@V2.route("/tokens", Logins).on("POST", body=LOGIN, dialect=_dialect_of, answer=token_body.LOGIN)
def log_in(request: Request) -> Member:
    is_draft = exchange.is_draft(request)
    auth = request.validated if is_draft else request.validated["auth"]
    payloads, given = {}, auth.get("passwordCredentials", {})
    if user := _reference(given.get("userId"), given.get("username")):
        payloads["password"] = {"user": {**user, "password": given["password"]}}
    if "token" in auth:
        payloads["token"] = auth["token"]
    tenant = _reference(auth.get("tenantId"), auth.get("tenantName")) or _reference(given.get("tenantId"), None)
    issued = logins.log_in(
        request.unit, request.core.methods, payloads, request.environ, tenant, auth.get("trust_id"), is_draft
    )
    return (token_body.draft_login if is_draft else token_body.access)(request, issued)


def _subject(request: Request) -> Token:
    subject = tokens.need(request.unit, request.matchdict["token_id"])
    logins.refuse_inexpressible(request.unit, subject)
    return subject


@token.on(
    "GET",
    rule="validate_token",
    query=schemas.obj({"belongsTo": schemas.text_parameter(None)}),
    answer=token_body.VALIDATION,
)
def validate_token(request: Request) -> Member | None:
    request.allow_replay()
    is_draft = request.method != "HEAD" and exchange.is_draft(request)
    if is_draft:
        logins.refuse_disabled_owner(request.unit, request.matchdict["token_id"])
    subject = _subject(request)
    if "belongsTo" in request.query and request.query["belongsTo"] != token_body.tenant_id_of(subject):
        raise Unauthorized("The token does not belong to that tenant.")
    if request.method == "HEAD":
        return None
    return (token_body.draft_validation if is_draft else token_body.access)(request, subject)


@token.on("DELETE", rule="revoke_token")
def revoke_token(request: Request) -> None:
    if exchange.is_draft(request):
        logins.refuse_disabled_owner(request.unit, request.matchdict["token_id"])
    tokens.revoke(request.unit, request.matchdict["token_id"])


@V2.route("/tokens/{token_id}/endpoints", ForAdmins).on(
    "GET",
    rule="validate_token",
    query=lists.query(),
    dialect=SHIPPED,
    answer=lists.of("endpoints", {**token_body.ENDPOINT, "name": str, "type": str, "tenantId?": str}),
)
def list_endpoints_of_token(request: Request) -> Member:
    subject = _subject(request)
    tenant = members.without_nulls({"tenantId": token_body.tenant_id_of(subject)})

    def render(request: Request, base_url: BaseUrl) -> Member:
        service = base_url.service
        return {**token_body.endpoint(base_url), "name": service.name or "", "type": service.type, **tenant}

    found = (each for its_urls in token_body.catalog_of(request.unit, subject) for each in its_urls)
    return lists.answer(request, "endpoints", lists.Derived(found, lambda each: each.public.id), render)


@V2.route("/OS-KSCRUD/users/{user_id}", OwnPassword).on(
    "PATCH",
    body=schemas.wrapped("user", schemas.obj(PASSWORDS, PASSWORDS)),
    dialect=SHIPPED,
    answer=token_body.ACCESS,
)
def change_own_password(request: Request) -> Member:
    given = request.validated["user"]
    renewed = logins.change_password(
        request.unit, request.core.hasher, request.caller.token, given["original_password"], given["password"]
    )
    return token_body.access(request, renewed)


@V2.route("/tokens/revoked", RevocationList).on("GET", rule="revocation_list", dialect=SHIPPED, answer={"signed": str})
def list_revoked_tokens(request: Request) -> Member:
    revoked = [
        {"id": keys.from_text(each.id).hex(), "audit_id": each.id, "expires": token_body.expiry(each.expires_at)}
        for each in signing.revoked(request.unit)
    ]
    return {"signed": signing.sign(request.unit, orjson.dumps({"revoked": revoked}))}


def _pem(text: str) -> Response:
    return Response(text.encode(), 200, [("Content-Type", PEM)])


@V2.route("/certificates/ca", Public).on("GET", answer=Message({PEM: str}), dialect=SHIPPED)
def show_ca_certificate(request: Request) -> Response:
    return _pem(signing.signer(request.unit).ca_certificate)


@V2.route("/certificates/signing", Public).on("GET", answer=Message({PEM: str}), dialect=SHIPPED)
def show_signing_certificate(request: Request) -> Response:
    return _pem(signing.signer(request.unit).certificate)
