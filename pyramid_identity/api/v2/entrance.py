"""Before routing: which requests are v2.0's, by their path or a media type, and how they want to be answered."""

import gzip
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pyramid.config import Configurator
from pyramid.interfaces import IRoutesMapper
from pyramid.response import Response

from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.routes import Route
from pyramid_identity.api.routing.shapes import JSON
from pyramid_identity.api.v2 import V2, discovery, exchange, faults
from pyramid_identity.api.v2.exchange import ATOM, BASE_TYPES, DRAFT, PREFIX, VENDOR_TYPE, XML, Exchange
from pyramid_identity.core import tokens
from pyramid_identity.core.v2 import logins

SUFFIXES = {".json": JSON, ".xml": XML, ".atom": ATOM}
FEEDS = ("", PREFIX)  # the paths that have an Atom form

_ASKED_PATH = "pyramid_identity.asked_path"
_VERSION = re.compile(r"/v\d+(\.\d+)?(/|$)")


class Unversioned(Exception):
    """The path is one of v2.0's, but the request names no version."""


def includeme(config: Configurator) -> None:
    config.registry.identity_v2_routes = _Routes(config.registry)
    config.add_exception_view(lambda error, request: discovery.list_choices(request), Unversioned)


@dataclass
class _Routes:
    """Pyramid's own matching, ahead of its time: a fault is in the route's dialect even if it comes earlier."""

    registry: Any

    @cached_property
    def _in_order(self) -> list[tuple[Any, Route]]:
        declared = {route.pattern: route for route in V2.routes}
        matchers = self.registry.getUtility(IRoutesMapper).get_routes()
        return [(matcher.match, declared[matcher.name]) for matcher in matchers if matcher.name in declared]

    def at(self, path: str) -> Route | None:
        return next((route for match, route in self._in_order if match(path) is not None), None)


def enter(request: Request, path: str) -> str:
    """Returns the path to route by: with its version, and without a format suffix."""
    path = str(request.environ.setdefault(_ASKED_PATH, path)).rstrip("/")  # a retry finds the path rewritten
    plain, suffix = _split_suffix(path)
    routes: _Routes = request.registry.identity_v2_routes
    if _VERSION.match(plain):
        if not f"{plain}/".startswith(f"{PREFIX}/"):
            return path
    elif _names_version(request, VENDOR_TYPE):
        plain = PREFIX + plain
    elif plain:
        if _names_version(request, "application/vnd.openstack.identity-v3"):
            return f"/v3{path}"
        if routes.at(PREFIX + plain) is None:
            return path
        _begin(request, plain, suffix, None)
        raise Unversioned
    _begin(request, plain, suffix, routes.at(plain))
    return plain


def _split_suffix(path: str) -> tuple[str, str]:
    for suffix, media_type in SUFFIXES.items():
        if path.endswith(suffix):
            plain = path.removesuffix(suffix).rstrip("/")
            if media_type != ATOM or plain in FEEDS:
                return plain, suffix
    return path, ""


def _names_version(request: Request, vendor_type: str) -> bool:
    named = {request.content_type.strip().lower(), *(media_range for media_range, _ in _accepted(request))}
    return not named.isdisjoint((f"{vendor_type}+json", f"{vendor_type}+xml"))


def _accepted(request: Request) -> Iterator[tuple[str, float]]:
    for media_range, quality, *_ in request.accept.parsed or ():
        if quality:
            yield media_range.partition(";")[0].lower(), quality


def _preferred_type(request: Request, path: str) -> str:
    """Of equally good types, one that is named beats a wildcard, and then the first wins."""
    offers = {**BASE_TYPES, "*/*": JSON, "application/*": JSON, **({ATOM: ATOM} if path in FEEDS else {})}
    choices = [(quality, "*" not in name, offers[name]) for name, quality in _accepted(request) if name in offers]
    return max(choices, key=lambda choice: choice[:2])[2] if choices else JSON


def _begin(request: Request, path: str, suffix: str, route: Route | None) -> None:
    request.v2_exchange = Exchange(
        media_type=SUFFIXES.get(suffix) or _preferred_type(request, path),
        suffix=suffix,
        operation=route.operations.get("GET" if request.method == "HEAD" else request.method) if route else None,
        usual_dialect=request.unit.settings.v2_dialect,
    )
    request.error_view = faults.fault_view
    request.add_response_callback(_finish)
    # Now, because the request may go on to end this very token.
    if logins.is_draft(tokens.validate(request.unit, request.environ.get("HTTP_X_AUTH_TOKEN"))):
        exchange.of(request).usual_dialect = DRAFT


def _finish(request: Request, response: Response) -> None:
    exchange.of(request).body = None  # the request itself lingers until a full collection
    response.vary = (*(response.vary or ()), "Accept", "Accept-Encoding")
    asked = request.accept_encoding  # WebOb takes a missing or malformed header to allow anything
    if response.body and asked.parsed and asked.acceptable_offers(["gzip"]):
        response.body = gzip.compress(response.body, compresslevel=5, mtime=0)
        response.content_encoding = "gzip"
