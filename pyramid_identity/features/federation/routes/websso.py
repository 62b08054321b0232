"""A dashboard's single sign-on: the browser goes to a provider with a cookie, and comes back for a token."""

import re
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import parse_qsl, quote, urlencode

from pyramid.config import Configurator
from pyramid.events import NewRequest
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http import bodies, errors
from pyramid_identity.api.http.formats import Member
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.routing.shapes import ERROR, JSON, Message
from pyramid_identity.core.logins.multi_factor import MoreFactorsNeeded
from pyramid_identity.features.federation import browser_logins, login, own_address, pages
from pyramid_identity.features.federation.browser_logins import Pending
from pyramid_identity.features.federation.connectors.interface import Assertion, Refused
from pyramid_identity.features.federation.connectors.oidc.options import CALLBACK_PATH
from pyramid_identity.features.federation.connectors.saml.options import CONSUMER_PATH, SHIBBOLETH_ECP_PATH
from pyramid_identity.features.federation.routes import API
from pyramid_identity.features.federation.routes.logins import attempt, federation_of, step
from pyramid_identity.model.errors import Invalid

BASE = "/auth/OS-FEDERATION"
HTML = "text/html"
MOST_COOKIES, MOST_FIELDS = 5, 20
REPOSTED = "reposted"

# How a route that ends a browser's login describes its answers.
PAGES: Member = {
    "status": 200,
    "answer": Message({HTML: str}),
    "other_answers": dict.fromkeys((400, 401, 503), Message({HTML: str, JSON: ERROR})),
}
_BEGINS: Member = PAGES | {
    "query": schemas.obj({"origin": schemas.text_parameter(2048, "Where the token is posted: a listed dashboard.")}),
    "other_answers": PAGES["other_answers"] | {302: Message(headers={"Location": "The provider's login page."})},
}

by_protocol = API.route(BASE + "/websso/{protocol_id}", Public, "OS-FEDERATION/websso")
by_provider = API.route(
    BASE + "/identity_providers/{idp_id}/protocols/{protocol_id}/websso",
    Public,
    "OS-FEDERATION/identity_providers_websso",
)
callback = API.route(CALLBACK_PATH.removeprefix(API.prefix), Public, "OS-FEDERATION/oidc_callback")


@by_protocol.on("GET", **_BEGINS)
@by_protocol.on("POST", **_BEGINS)
def choose_provider_in_browser(request: Request) -> Response:
    protocol_id = request.matchdict["protocol_id"]
    with _on_the_way(request, "", protocol_id):
        dashboard = _dashboard(request)
        providers = browser_logins.choices(request.unit, federation_of(request), protocol_id, request.environ)
    if len(providers) == 1:
        return _begin(request, providers[0].id, protocol_id)

    def link(provider_id: str) -> str:
        path = by_provider.template.format(idp_id=quote(provider_id, safe=""), protocol_id=quote(protocol_id, safe=""))
        return f"{request.root_url}{path}?{urlencode({'origin': dashboard})}"

    return pages.choice(sorted((each.description or each.id, link(each.id)) for each in providers))


@by_provider.on("GET", **_BEGINS)
@by_provider.on("POST", **_BEGINS)
def log_in_with_browser(request: Request) -> Response:
    return _begin(request, request.matchdict["idp_id"], request.matchdict["protocol_id"])


@callback.on("GET", **PAGES)
def return_from_openid_provider(request: Request) -> Response:
    answer = bodies.read_query(request)
    return _finish(request, answer.get("state", ""), answer)


def finish_posted(request: Request, key_field: str) -> Response:
    """End a login whose answer is a form. `key_field` is where the provider hands the login's key back."""
    with _on_the_way(request, "", ""):
        own_address.check(request.unit, request.root_url)
    try:
        answer = dict(parse_qsl(bodies.read_bytes(request).decode(), max_num_fields=MOST_FIELDS))
    except ValueError:
        raise Invalid(f"The body must be a form in UTF-8, of at most {MOST_FIELDS} fields.") from None
    key = answer.get(key_field, "")
    # A browser keeps the cookie from another site's POST, and sends it when this site's own page posts again.
    if key not in _cookies(request) and "HTTP_ORIGIN" in request.environ and REPOSTED not in answer:
        return pages.posting("", answer | {REPOSTED: "1"})
    return _finish(request, key, answer)


def _begin(request: Request, provider_id: str, protocol_id: str) -> Response:
    key = secrets.token_hex(16)
    with _on_the_way(request, provider_id, protocol_id):
        dashboard = _dashboard(request)
        provider, _, connector = login.way_in(request.unit, federation_of(request), provider_id, protocol_id)
        departure = connector.begin(request.root_url, key, provider.remote_ids)
    if departure is None:
        with attempt(request, provider_id, protocol_id):
            assertion = connector.vouch(request.environ, provider.remote_ids)
            return _hand_over(request, Pending(provider_id, protocol_id, dashboard, {}), assertion)
    headers = [("Location", departure.url), ("Cache-Control", "no-store"), ("Content-Length", "0")]
    response = Response(status=302, headerlist=headers)
    # Each tab has a cookie of its own, and abandoned ones must not pile up until no request fits.
    for oldest in list(_cookies(request))[: 1 - MOST_COOKIES]:
        _set_cookie(request, response, oldest, "")
    pending = Pending(provider_id, protocol_id, dashboard, departure.state)
    _set_cookie(request, response, key, pending.seal(request.unit, key))
    return response


def _finish(request: Request, key: str, answer: Mapping[str, str]) -> Response:
    with _on_the_way(request, "", ""):
        if not (cookie := _cookies(request).get(key)):
            raise Refused(
                "The browser has no cookie for this answer. The login has ended or run out, or it began in another "
                "browser, at the provider, or under another host name than the service's public URL."
            )
        request.add_response_callback(lambda request, response: _set_cookie(request, response, key, ""))
        pending = Pending.open(request.unit, key, cookie)
    federation, ids = federation_of(request), (pending.provider_id, pending.protocol_id)
    with attempt(request, *ids):
        browser_logins.listed_dashboard(federation, pending.dashboard)
        provider, _, connector = login.way_in(request.unit, federation, *ids)
        bodies.check_storable(dict(answer))
        assertion = connector.finish(request.root_url, pending.state, answer, provider.remote_ids)
        return _hand_over(request, pending, assertion)


def _hand_over(request: Request, pending: Pending, assertion: Assertion) -> Response:
    try:
        token = login.log_in(request.unit, federation_of(request), pending.provider_id, pending.protocol_id, assertion)
    except MoreFactorsNeeded as needed:  # a dashboard takes no receipt
        raise Refused(str(needed)) from None
    root_path = re.sub("^[^/]*//[^/]*", "", request.root_url)
    return pages.posting(pending.dashboard, {"token": token.text}, f"{root_path}{API.prefix}{BASE}/websso")


def _dashboard(request: Request) -> str:
    if not (origin := request.query.get("origin")):
        raise Invalid("Request must have an origin query parameter.")
    return browser_logins.listed_dashboard(federation_of(request), origin)


@contextmanager
def _on_the_way(request: Request, provider_id: str, protocol_id: str) -> Iterator[None]:
    request.error_view = _failure
    with step(request, provider_id, protocol_id):
        yield


def _failure(error: Exception, request: Request) -> Response:
    fault = errors.fault_of(error, request)
    if JSON in request.environ.get("HTTP_ACCEPT", ""):
        response = bodies.json_response({"error": fault.body}, fault.status)
    else:
        message = "The login was refused." if isinstance(error, Refused) else fault.message
        response = pages.failure(fault.status, message, request.request_id)
    response.headers.update(fault.headers)
    return response


def _cookie_prefix(request: Request) -> str:
    """With `__Host-`, a neighbouring host cannot plant the cookie of a login of its own."""
    return "__Host-identity-login-" if request.root_url.startswith("https:") else "identity-login-"


def _cookies(request: Request) -> dict[str, str]:
    """By key, oldest first. Those of other applications on the host may be malformed, and are not parsed."""
    pattern = rf"(?:^|[;,] *){_cookie_prefix(request)}([0-9a-f]{{32}})=([\w=-]+)"
    return dict(re.findall(pattern, request.environ.get("HTTP_COOKIE", ""), re.ASCII))


def _set_cookie(request: Request, response: Response, key: str, value: str) -> None:
    """An empty value removes it."""
    seconds, secure = browser_logins.SECONDS if value else 0, "; Secure" * request.root_url.startswith("https:")
    cookie = f"{_cookie_prefix(request)}{key}={value}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Lax{secure}"
    response.headerlist.append(("Set-Cookie", cookie))


def includeme(config: Configurator) -> None:
    """Serve the paths that providers know from the time of Apache. One of them may be a route of its own, too."""
    connectors = config.registry.identity.features["federation"].connectors.values()
    usual = {
        (method, path.rstrip("/")): own
        for settings in (connector.settings for connector in connectors)
        for method, own in [("GET", CALLBACK_PATH) if "issuer" in settings else ("POST", CONSUMER_PATH)]
        for path in (
            settings.get("callback_path"),
            settings.get("ecp_path"),
            "metadata" in settings and SHIBBOLETH_ECP_PATH,
        )
        if path and path != own
    }

    def lead_to_usual_path(event: NewRequest) -> None:
        request = event.request
        own = usual.get((request.method, request.environ["PATH_INFO"]))
        if own and (request.method == "POST" or "state" in bodies.read_query(request)):
            request.environ["PATH_INFO"] = own

    if usual:
        config.add_subscriber(lead_to_usual_path, NewRequest)
