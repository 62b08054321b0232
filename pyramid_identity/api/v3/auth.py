"""Tokens, and what a token may be exchanged for."""

import orjson
from pyramid.response import Response

from pyramid_identity.api.acls.auth import OwnAuthorization, Tokens
from pyramid_identity.api.http import recording
from pyramid_identity.api.http.bodies import json_response
from pyramid_identity.api.http.errors import VARY_BY_TOKENS, fault_of
from pyramid_identity.api.http.formats import Member, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import FAULT, JSON, TIME, Message
from pyramid_identity.api.v3 import V3, lists, token_body
from pyramid_identity.api.v3.login_schema import EXAMPLES, LOGIN
from pyramid_identity.api.v3.projects import DOMAINS, PROJECTS
from pyramid_identity.api.v3.token_body import BRIEF, SERVICE, WITH_HEADER
from pyramid_identity.core import tokens
from pyramid_identity.core.access import assignments
from pyramid_identity.core.logins import login
from pyramid_identity.core.logins.multi_factor import MoreFactorsNeeded
from pyramid_identity.model.errors import NOT_AUTHORIZED, Forbidden, Unauthorized
from pyramid_identity.model.roles import SYSTEM

NO_CATALOG = {"nocatalog": schemas.text_parameter(meaning="With any value, it leaves the catalog out.")}
RECEIPT = "Openstack-Auth-Receipt"
VARY = ("Vary", VARY_BY_TOKENS)
SUBJECT = {"X-Subject-Token": "The token in question."}
ACCESS_RULES = {"OpenStack-Identity-Access-Rules?": "1.0, from a service that enforces access rules."}
REFUSED_LOGIN = Message(
    {
        JSON: {
            "error": {**FAULT, "identity?": {"methods": [str], str: object}},
            "receipt?": {"methods": [str], "user": {**BRIEF, "domain": BRIEF}, "issued_at": TIME, "expires_at": TIME},
            "required_auth_methods?": [[str]],
        }
    },
    {f"{RECEIPT}?": "Proves the factors given so far, when more are needed."},
)

auth_tokens = V3.route("/auth/tokens", Tokens, "auth_tokens")


def token_response(request: Request, token: tokens.Token, status: int) -> Response:
    response = json_response(token_body.render(request, token, "nocatalog" not in request.query), status)
    response.headerlist.extend((("X-Subject-Token", token.text), VARY))
    return response


@auth_tokens.on(
    "POST",
    body=LOGIN,
    query=schemas.obj(NO_CATALOG),
    examples=EXAMPLES,
    takes=Message(headers={f"{RECEIPT}?": "From an earlier step of this login."}),
    answer=WITH_HEADER,
    other_answers={401: REFUSED_LOGIN},
)
def issue_token(request: Request) -> Response:
    auth = request.validated["auth"]
    payloads = {method: auth["identity"].get(method, {}) for method in auth["identity"]["methods"]}
    try:
        token = login.log_in(
            request.unit,
            request.core.methods,
            payloads,
            auth.get("scope"),
            request.environ,
            request.headers.get(RECEIPT),
        )
    except MoreFactorsNeeded as needed:
        return receipt_response(request, needed)
    except Unauthorized:
        if "token" in payloads:
            tokens.need(request.unit, payloads["token"]["id"])  # v3 clients expect 404 for a dead one, v2.0's 401
        raise
    return token_response(request, token, 201)


def receipt_response(request: Request, needed: MoreFactorsNeeded) -> Response:
    receipt, user, domain = needed.receipt, needed.authorization.user, needed.authorization.user_domain
    shown = {
        "methods": receipt.methods,
        "user": {"id": user.id, "name": user.name, "domain": {"id": domain.id, "name": domain.name}},
        "issued_at": timestamp(receipt.issued_at),
        "expires_at": timestamp(receipt.expires_at),
    }
    fault = fault_of(needed, request)
    body = {"receipt": shown, "required_auth_methods": needed.rules, "error": fault.body}
    response = json_response(body, fault.status)
    response.headers.update({**fault.headers, RECEIPT: needed.text})
    return response


@auth_tokens.on(
    "GET",
    rule="validate_token",
    query=schemas.obj({**NO_CATALOG, "allow_expired": schemas.flag_parameter(otherwise=False)}),
    takes=Message(headers=SUBJECT | ACCESS_RULES),
    answer=WITH_HEADER,
)
def validate_token(request: Request) -> Response:
    knows_access_rules = request.environ.get("HTTP_OPENSTACK_IDENTITY_ACCESS_RULES", "").strip() >= "1"
    allow_expired = request.query.get("allow_expired", False)
    with_catalog = "nocatalog" not in request.query

    def body_for(asking: Request) -> bytes:
        token = tokens.need(asking.unit, asking.environ.get(recording.SUBJECT), allow_expired, knows_access_rules)
        return orjson.dumps(token_body.render(asking, token, with_catalog))

    request.allow_replay(body_for)
    response = json_response(orjson.Fragment(body_for(request)))
    response.headerlist.extend((("X-Subject-Token", request.context.subject), VARY))
    return response


@auth_tokens.on("DELETE", rule="revoke_token", takes=Message(headers=SUBJECT))
def revoke_token(request: Request) -> Response:
    tokens.revoke(request.unit, request.context.subject)
    return Response(status=204, headerlist=[VARY])


@V3.route("/auth/catalog", OwnAuthorization, "auth_catalog").on(
    "GET", rule="get_auth_catalog", answer=lists.of("catalog", SERVICE)
)
def show_catalog(request: Request) -> Member:
    if request.caller.scope is None:
        raise Forbidden(f"{NOT_AUTHORIZED} An unscoped token has no catalog.")
    request.allow_replay()
    return lists.envelope(
        request, "catalog", token_body.render_catalog(request.unit, request.caller.token.authorization)
    )


@V3.route("/auth/projects", OwnAuthorization, "auth_projects").on("GET", rule="get_auth_projects", **PROJECTS.listed)
def list_project_scopes(request: Request) -> Member:
    return PROJECTS.answer_among(request, login.open_scope_ids(request.unit, request.caller.token, "project"))


@V3.route("/auth/domains", OwnAuthorization, "auth_domains").on("GET", rule="get_auth_domains", **DOMAINS.listed)
def list_domain_scopes(request: Request) -> Member:
    return DOMAINS.answer_among(request, login.open_scope_ids(request.unit, request.caller.token, "domain"))


@V3.route("/auth/system", OwnAuthorization, "auth_system").on(
    "GET", rule="get_auth_system", answer=lists.of("system", {"all": True})
)
def list_system_scopes(request: Request) -> Member:
    caller = request.caller
    has_role = not caller.token.claims.delegation and assignments.roles_of(
        request.unit, caller.user_id, SYSTEM, caller.origin
    )
    return lists.envelope(request, "system", [{"all": True}] if has_role else [])
