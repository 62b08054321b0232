"""Prometheus metrics. Labels hold route patterns, never a path or anything else that a caller chooses."""

import hmac
import os
import time
from collections.abc import Iterator
from functools import cache
from typing import Any

import prometheus_client
from prometheus_client import CollectorRegistry, Counter, Histogram, multiprocess, values
from pyramid.authorization import Everyone
from pyramid.response import Response

from pyramid_identity.api.acls.entries import READ, Entry, allow
from pyramid_identity.api.acls.resource import Resource
from pyramid_identity.api.http.recording import Environ
from pyramid_identity.api.http.request import Handler, Request
from pyramid_identity.api.monitoring import access_log
from pyramid_identity.api.routing.routes import DEFAULTS, SAFE_METHODS, Api
from pyramid_identity.api.routing.shapes import Message
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Busy, Contention, Unavailable

METRICS = Api("")
FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"

_REGISTRY = CollectorRegistry()
_BUCKETS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)
_REQUESTS = Histogram(
    "identity_request_seconds", "Requests", ["route", "method", "status"], buckets=_BUCKETS, registry=_REGISTRY
)
_LOGINS = Counter("identity_logins", "Logins", ["outcome"], registry=_REGISTRY)
_PROVIDER_LOGINS = Counter(
    "identity_provider_logins", "Logins through a provider", ["provider", "outcome"], registry=_REGISTRY
)
_CACHE = Counter("identity_cache_lookups", "Look-ups in the cache", ["result"], registry=_REGISTRY)
_REPLAYS = Counter("identity_replays", "Requests that got a remembered answer", ["route"], registry=_REGISTRY)
_STORE_ERRORS = Counter("identity_store_errors", "Requests that a store failed", ["cause"], registry=_REGISTRY)


def counter(name: str, doc: str, label: str) -> Counter:
    """For a feature."""
    return Counter(name, doc, [label], registry=_REGISTRY)


def share_between_processes(folder: str) -> None:
    """Call before workers fork, and before any request: each then counts in a file, and all are read together."""
    os.environ[FOLDER_VARIABLE] = folder
    values.ValueClass = values.get_value_class()  # type: ignore[no-untyped-call]


@cache
def _series(metric: Any, *labels: str) -> Any:
    return metric.labels(*labels)


def measuring(handler: Handler, registry: Any) -> Handler:
    def measure(request: Request) -> Response:
        start = time.perf_counter()
        response = handler(request)
        route, method, status = request.matched_route, request.method, response.status[:3]
        known_method = method if method in DEFAULTS or method in SAFE_METHODS else "other"
        name, seconds = route.name if route else "none", time.perf_counter() - start
        _series(_REQUESTS, name, known_method, status).observe(seconds)
        if access_log.is_on():
            access_log.write(request.request_id, request.environ, known_method, name, status, seconds, False)
        unit, error = request.unit, request.exception
        note_lookups(unit)
        if unit.journal.login_methods is not None:
            outcome = {"2": "success", "4": "failure"}.get(status[0], "error")
            _series(_LOGINS, outcome).inc()
            if provider := unit.journal.known_provider:
                _series(_PROVIDER_LOGINS, provider, outcome).inc()
        if isinstance(error, Unavailable) and not isinstance(error, Busy):
            _series(_STORE_ERRORS, "contention" if isinstance(error, Contention) else "unavailable").inc()
        return response

    return measure


def note_replay(request_id: str, environ: Environ, route: str, seconds: float) -> None:
    method = environ["REQUEST_METHOD"]
    _series(_REQUESTS, route, method, "200").observe(seconds)
    _series(_REPLAYS, route).inc()
    if access_log.is_on():
        access_log.write(request_id, environ, method, route, "200", seconds, True)


def note_hit() -> None:
    _series(_CACHE, "hit").inc()


def note_lookups(unit: Unit) -> None:
    if unit.cache_hits:
        _series(_CACHE, "hit").inc(unit.cache_hits)
    if unit.cache_misses:
        _series(_CACHE, "miss").inc(unit.cache_misses)


class Metrics(Resource):
    def __acl__(self) -> Iterator[Entry]:
        """A scraper cannot log in, and must get its answer while the store is down."""
        secret = self.unit.settings.metrics_token
        offered = self.request.environ.get("HTTP_AUTHORIZATION", "").encode("latin-1", "replace")
        if secret and hmac.compare_digest(offered, f"Bearer {secret}".encode()):
            yield allow(Everyone, READ)
        yield from super().__acl__()


@METRICS.route("/metrics", Metrics).on("GET", authorization="Bearer", answer=Message({"text/plain": str}))
def show_metrics(request: Request) -> Response:
    registry = _REGISTRY
    if FOLDER_VARIABLE in os.environ:
        registry = CollectorRegistry()
        multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    content_type = ("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
    text = b"".join(map(prometheus_client.generate_latest, (registry, *request.registry.metric_collectors)))
    return Response(text, headerlist=[content_type])
