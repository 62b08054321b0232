"""OAuth 2.0's client credentials grant (OS-OAUTH2). A client is an application credential, or a feature's."""

from contextlib import suppress
from urllib.parse import parse_qsl, unquote_plus

from pyramid.authentication import extract_http_basic_credentials
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.shapes import ERROR, FORM, Message
from pyramid_identity.api.v3 import V3
from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.logins import login
from pyramid_identity.core.tokens import Token
from pyramid_identity.model.errors import Invalid, Unauthorized
from pyramid_identity.model.record import SECOND, Json

METHOD = "oauth2"
MOST_FIELDS = 32
GRANT = Message({FORM: {"grant_type": "client_credentials", "client_id?": str, "client_secret?": str}})
REFUSAL = ({"error": ("invalid_request", "unsupported_grant_type", "invalid_client"), "error_description": str}, ERROR)


@V3.route("/OS-OAUTH2/token", Public, "OS-OAUTH2/token", login_method=METHOD).on(
    "POST",
    status=200,
    authorization="Basic",
    takes=GRANT,
    answer={"access_token": str, "token_type": "Bearer", "expires_in": int},
    other_answers={400: REFUSAL, 401: REFUSAL},
)
def issue_access_token(request: Request) -> Response:
    delegating.need_method(request.unit, METHOD)
    try:
        form = dict(parse_qsl(bodies.read_bytes(request).decode("utf-8-sig").strip(), max_num_fields=MOST_FIELDS))
    except ValueError:
        return _error(400, "invalid_request", f"The body must be a form in UTF-8, of at most {MOST_FIELDS} fields.")
    if "grant_type" not in form:
        return _error(400, "invalid_request", "The form needs a grant_type.")
    if form["grant_type"] != "client_credentials":
        return _error(400, "unsupported_grant_type", "The grant_type must be client_credentials.")
    for log_in in request.registry.oauth2_clients.values():
        with suppress(Unauthorized):
            token = log_in(request, form)
            seconds = (token.claims.expires_at - token.claims.issued_at) // SECOND
            return _answer(200, {"access_token": token.text, "token_type": "Bearer", "expires_in": seconds})
    return _error(401, "invalid_client", "The client's id, secret or certificate is missing, wrong or no longer valid.")


def log_in_by_secret(request: Request, form: dict[str, str]) -> Token:
    for client in _clients(request, form):
        with suppress(Unauthorized, Invalid):
            bodies.check_storable(client)
            payloads = {"application_credential": client}
            return login.log_in(request.unit, request.core.methods, payloads, None, request.environ)
    raise Unauthorized


def _clients(request: Request, form: dict[str, str]) -> list[Json]:
    """RFC 6749 has a client form-encode its secret for Basic authentication, and many do not."""
    basic = extract_http_basic_credentials(request)
    if basic is None:
        id, secrets = form.get("client_id"), [form.get("client_secret", "")]
    else:
        id, secrets = unquote_plus(basic.username), [basic.password, unquote_plus(basic.password)]
    return [{"id": id, "secret": secret} for secret in dict.fromkeys(secrets) if id and secret]


def _error(status: int, code: str, description: str) -> Response:
    response = _answer(status, {"error": code, "error_description": description})
    if status == 401:
        response.headerlist.append(("WWW-Authenticate", 'Basic realm="identity"'))
    return response


def _answer(status: int, body: Json) -> Response:
    response = bodies.json_response(body, status)
    response.headerlist += (("Cache-Control", "no-store"), ("Pragma", "no-cache"))
    return response
