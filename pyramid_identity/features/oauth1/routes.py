"""The routes of OAuth 1.0a."""

from urllib.parse import urlencode

from pyramid.response import Response

from pyramid_identity.api.acls.resource import Cloud, Public
from pyramid_identity.api.http.formats import Member, link, timestamp
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.routing.shapes import FORM, SELF, TIME, URL, Message, Titled
from pyramid_identity.api.v3 import delegating, lists, token_body
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.features.oauth1 import exchange
from pyramid_identity.features.oauth1.acls import AccessTokens, Consent
from pyramid_identity.features.oauth1.records import AccessToken, Consumer, RequestToken
from pyramid_identity.model.errors import Invalid

API = Api("/v3")
CONSUMER_SCHEMA = Schema(
    Consumer,
    "consumer",
    {"description": schemas.description()},
    refused=["secret"],  # it would be kept, and shown, as an added attribute
)
CONSUMERS = Rendering(CONSUMER_SCHEMA, "consumers", extension="OS-OAUTH1")
consumer_routes = Routes(CONSUMERS, Cloud, Cloud, api=API, create=exchange.create_consumer).serve()
CONSENT = schemas.wrapped("roles", schemas.array(delegating.ROLE_REFERENCE, 1, delegating.MOST_ROLES))
TOKEN_FILTERS = lists.Filters(AccessToken, {})


@consumer_routes.list_route.on(
    "POST",
    rule="create_consumer",
    body=CONSUMER_SCHEMA.creation(),
    answer={"consumer": {**CONSUMERS.shape.shape, "secret": str}},
)
def create_consumer(request: Request) -> Member:
    consumer = consumer_routes.add(request, request.validated["consumer"])
    return {"consumer": CONSUMERS.render(request, consumer) | {"secret": exchange.secret_of(request.unit, consumer)}}


CREDENTIALS = Message({FORM: {"oauth_token": str, "oauth_token_secret": str, "oauth_expires_at?": TIME}})


def _form(request: Request, token: RequestToken | AccessToken) -> Response:
    fields = {"oauth_token": token.id, "oauth_token_secret": exchange.secret_of(request.unit, token)}
    if expires_at := timestamp(token.expires_at):
        fields["oauth_expires_at"] = expires_at
    headers = [("Content-Type", FORM), ("Cache-Control", "no-store")]
    # Some clients do not decode the form, so the colons of the time stay as they are.
    return Response(urlencode(fields, safe=":").encode(), 201, headers)


@API.route("/OS-OAUTH1/request_token", Public, "OS-OAUTH1/request_tokens", login_method=exchange.METHOD).on(
    "POST",
    authorization="OAuth",
    takes=Message(headers={"Requested-Project-Id": "The project that the consumer asks to act on."}),
    answer=CREDENTIALS,
)
def create_request_token(request: Request) -> Response:
    project_id = request.environ.get("HTTP_REQUESTED_PROJECT_ID", "")
    if not (project_id and project_id.isprintable()):
        raise Invalid("The request needs a project's id in the Requested-Project-Id header.")
    seconds = request.core.features["oauth1"]["request_token_lifetime"]
    return _form(request, exchange.create_request_token(request.unit, request.environ, project_id, seconds))


@API.route("/OS-OAUTH1/authorize/{request_token_id}", Consent, "OS-OAUTH1/authorize_request_token").on(
    "PUT", rule="authorize_request_token", body=CONSENT, status=200, answer={"token": {"oauth_verifier": str}}
)
def authorize_request_token(request: Request) -> Member:
    id, roles = request.matchdict["request_token_id"], request.validated["roles"]
    return {"token": {"oauth_verifier": exchange.authorize(request.unit, id, request.caller.user_id, roles)}}


@API.route("/OS-OAUTH1/access_token", Public, "OS-OAUTH1/access_tokens", login_method=exchange.METHOD).on(
    "POST", authorization="OAuth", answer=CREDENTIALS
)
def create_access_token(request: Request) -> Response:
    seconds = request.core.features["oauth1"]["access_token_lifetime"]
    return _form(request, exchange.create_access_token(request.unit, request.environ, seconds))


access_tokens = API.route("/users/{user_id}/OS-OAUTH1/access_tokens", AccessTokens, "OS-OAUTH1/user_access_tokens")
access_token = API.route(f"{access_tokens.path}/{{access_token_id}}", AccessTokens, "OS-OAUTH1/user_access_token")


ACCESS_TOKEN = Titled(
    "AccessToken",
    {
        **dict.fromkeys(("id", "consumer_id", "project_id", "authorizing_user_id"), str),
        "expires_at": (TIME, None),
        "links": {**SELF, "roles": URL},
    },
)


def _render(request: Request, token: AccessToken) -> Member:
    own = link(request, "v3", "users", token.authorizing_user_id, "OS-OAUTH1", "access_tokens", token.id)
    return {
        "id": token.id,
        "consumer_id": token.consumer_id,
        "project_id": token.project_id,
        "authorizing_user_id": token.authorizing_user_id,
        "expires_at": timestamp(token.expires_at),
        "links": {"self": own, "roles": f"{own}/roles"},
    }


def _token_of(request: Request) -> AccessToken:
    return exchange.need_access_token(request.unit, request.matchdict["user_id"], request.matchdict["access_token_id"])


@access_tokens.on(
    "GET", rule="list_access_tokens", query=TOKEN_FILTERS.schema, answer=lists.of("access_tokens", ACCESS_TOKEN)
)
def list_access_tokens(request: Request) -> Member:
    return delegating.answer_owned(request, AccessToken, TOKEN_FILTERS, _render, owner="authorizing_user_id")


@access_token.on("GET", rule="get_access_token", answer={"access_token": ACCESS_TOKEN})
def show_access_token(request: Request) -> Member:
    return {"access_token": _render(request, _token_of(request))}


@access_token.on("DELETE", rule="delete_access_token")
def delete_access_token(request: Request) -> None:
    exchange.delete_access_token(request.unit, request.matchdict["user_id"], request.matchdict["access_token_id"])


@API.route(f"{access_token.path}/roles", AccessTokens, "OS-OAUTH1/user_access_token_roles").on(
    "GET", rule="list_access_token_roles", query=lists.PAGED, answer=ROLES.many
)
def list_access_token_roles(request: Request) -> Member:
    return delegating.answer_roles(request, _token_of(request).role_ids)


@API.route(f"{access_token.path}/roles/{{role_id}}", AccessTokens, "OS-OAUTH1/user_access_token_role").on(
    "GET", rule="get_access_token_role", answer=ROLES.one
)
def show_access_token_role(request: Request) -> Member:
    return delegating.answer_role(request, _token_of(request).role_ids)


token_body.TOKEN.shape["OS-OAUTH1?"] = {"access_token_id": str, "consumer_id": str}


@token_body.delegation.register
def _show_in_token(record: AccessToken, authorization: Authorization) -> Member:
    return {"OS-OAUTH1": {"access_token_id": record.id, "consumer_id": record.consumer_id}}
