"""OAuth 1.0a (OS-OAUTH1)."""

from urllib.parse import urlencode

from pyramid.response import Response

from pyramid_identity.api import schemas
from pyramid_identity.api.formats import Member, link, timestamp
from pyramid_identity.api.request import Request
from pyramid_identity.api.shapes import FORM, SELF, TIME, URL, Message, Titled
from pyramid_identity.api.v3 import V3, delegating, lists
from pyramid_identity.api.v3.collection import Collection
from pyramid_identity.api.v3.roles import ROLES
from pyramid_identity.core.delegation import oauth1
from pyramid_identity.model.delegations import AccessToken, Consumer, RequestToken
from pyramid_identity.model.errors import Invalid

CONSUMERS = Collection(
    cls=Consumer,
    singular="consumer",
    plural="consumers",
    extension="OS-OAUTH1",
    attributes={"description": schemas.description()},
    refused=["secret"],  # it would be kept, and shown, as an added attribute
    create=oauth1.create_consumer,
).serve()
CONSENT = schemas.wrapped("roles", schemas.array(delegating.ROLE_REFERENCE, 1, delegating.MOST_ROLES))
TOKEN_FILTERS = lists.Filters(AccessToken, {}, {})


@CONSUMERS.list_route.on(
    "POST", body=CONSUMERS.body(CONSUMERS.creation()), answer={"consumer": {**CONSUMERS.shape.shape, "secret": str}}
)
def create_consumer(request: Request) -> Member:
    consumer = CONSUMERS.add(request, request.validated["consumer"])
    return {"consumer": CONSUMERS.render(request, consumer) | {"secret": oauth1.secret_of(request.unit, consumer)}}


CREDENTIALS = Message({FORM: {"oauth_token": str, "oauth_token_secret": str, "oauth_expires_at?": TIME}})


def _form(request: Request, token: RequestToken | AccessToken) -> Response:
    fields = {"oauth_token": token.id, "oauth_token_secret": oauth1.secret_of(request.unit, token)}
    if expires_at := timestamp(token.expires_at):
        fields["oauth_expires_at"] = expires_at
    headers = [("Content-Type", FORM), ("Cache-Control", "no-store")]
    # Some clients do not decode the form, so the colons of the time stay as they are.
    return Response(urlencode(fields, safe=":").encode(), 201, headers)


@V3.route("/OS-OAUTH1/request_token", "OS-OAUTH1/request_tokens", login_method=oauth1.METHOD).on(
    "POST",
    authorization="OAuth",
    takes=Message(headers={"Requested-Project-Id": "The project that the consumer asks to act on."}),
    answer=CREDENTIALS,
)
def create_request_token(request: Request) -> Response:
    project_id = request.environ.get("HTTP_REQUESTED_PROJECT_ID", "")
    if not (project_id and project_id.isprintable()):
        raise Invalid("The request needs a project's id in the Requested-Project-Id header.")
    return _form(request, oauth1.create_request_token(request.unit, request.environ, project_id))


@V3.route("/OS-OAUTH1/authorize/{request_token_id}", "OS-OAUTH1/authorize_request_token").on(
    "PUT", body=CONSENT, status=200, answer={"token": {"oauth_verifier": str}}
)
def authorize_request_token(request: Request) -> Member:
    id, roles = request.matchdict["request_token_id"], request.validated["roles"]
    return {"token": {"oauth_verifier": oauth1.authorize(request.unit, id, request.caller.user_id, roles)}}


@V3.route("/OS-OAUTH1/access_token", "OS-OAUTH1/access_tokens", login_method=oauth1.METHOD).on(
    "POST", authorization="OAuth", answer=CREDENTIALS
)
def create_access_token(request: Request) -> Response:
    return _form(request, oauth1.create_access_token(request.unit, request.environ))


access_tokens = V3.route("/users/{user_id}/OS-OAUTH1/access_tokens", "OS-OAUTH1/user_access_tokens")
access_token = V3.route(f"{access_tokens.path}/{{access_token_id}}", "OS-OAUTH1/user_access_token")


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
    return oauth1.need_access_token(request.unit, request.matchdict["user_id"], request.matchdict["access_token_id"])


@access_tokens.on("GET", query=TOKEN_FILTERS.schema, answer=lists.of("access_tokens", ACCESS_TOKEN))
def list_access_tokens(request: Request) -> Member:
    return delegating.answer_owned(request, AccessToken, TOKEN_FILTERS, _render, owner="authorizing_user_id")


@access_token.on("GET", answer={"access_token": ACCESS_TOKEN})
def show_access_token(request: Request) -> Member:
    return {"access_token": _render(request, _token_of(request))}


@access_token.on("DELETE")
def delete_access_token(request: Request) -> None:
    oauth1.delete_access_token(request.unit, request.matchdict["user_id"], request.matchdict["access_token_id"])


@V3.route(f"{access_token.path}/roles", "OS-OAUTH1/user_access_token_roles").on(
    "GET", query=lists.PAGED, answer=ROLES.many
)
def list_access_token_roles(request: Request) -> Member:
    return delegating.answer_roles(request, _token_of(request).role_ids)


@V3.route(f"{access_token.path}/roles/{{role_id}}", "OS-OAUTH1/user_access_token_role").on("GET", answer=ROLES.one)
def show_access_token_role(request: Request) -> Member:
    return delegating.answer_role(request, _token_of(request).role_ids)
