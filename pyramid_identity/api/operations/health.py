"""Health checks, for load balancers and orchestrators."""

from pyramid.response import Response

from pyramid_identity.api.bodies import json_response
from pyramid_identity.api.request import Request
from pyramid_identity.api.routes import Api
from pyramid_identity.core.operations import health

HEALTH = Api("")


@HEALTH.route("/health/live", traverse="/health").on("GET")
def show_liveness(request: Request) -> dict[str, str]:
    return {"status": "live"}


@HEALTH.route("/health/ready", traverse="/health").on("GET")
def show_readiness(request: Request) -> Response:
    faults = health.faults(request.registry.identity)
    return json_response({"status": "not ready" if faults else "ready", "reasons": faults}, 503 if faults else 200)


@HEALTH.route("/healthcheck", traverse="/health").on("GET")
def check_health(request: Request) -> Response:
    """Readiness, in the form that oslo.middleware gives it."""
    faults = health.faults(request.registry.identity)
    status, reasons = (503, faults) if faults else (200, ["OK"])
    if request.method == "HEAD":
        return json_response(None, 503 if faults else 204)
    offers = request.accept.acceptable_offers(["text/plain", "application/json"])
    if offers and offers[0][0] == "application/json":
        return json_response({"detailed": False, "reasons": reasons}, status)
    return Response("\n".join(reasons), status, content_type="text/plain")
