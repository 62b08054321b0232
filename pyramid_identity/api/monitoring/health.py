"""Health checks, for load balancers and orchestrators."""

from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.bodies import json_response
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.routing.shapes import JSON, Message
from pyramid_identity.core.upkeep import readiness

HEALTH = Api("", options_as_get=True)  # HAProxy checks with OPTIONS, unless told otherwise
READINESS = {"status": ("ready", "not ready"), "reasons": [str]}
CHECK = Message({"text/plain": str, JSON: {"detailed": False, "reasons": [str]}})


@HEALTH.route("/health/live", Public).on("GET", answer={"status": "live"})
def show_liveness(request: Request) -> dict[str, str]:
    return {"status": "live"}


@HEALTH.route("/health/ready", Public).on("GET", answer=READINESS, other_answers={503: READINESS})
def show_readiness(request: Request) -> Response:
    faults = readiness.faults(request.core)
    return json_response({"status": "not ready" if faults else "ready", "reasons": faults}, 503 if faults else 200)


@HEALTH.route("/healthcheck", Public).on("GET", answer=CHECK, other_answers={503: CHECK})
def check_health(request: Request) -> Response:
    """Readiness, in the form that oslo.middleware gives it."""
    faults = readiness.faults(request.core)
    status, reasons = (503, faults) if faults else (200, ["OK"])
    if request.method == "HEAD":
        return json_response(None, 503 if faults else 204)
    offers = request.accept.acceptable_offers(list(CHECK.content))
    if offers and offers[0][0] == JSON:
        return json_response({"detailed": False, "reasons": reasons}, status)
    return Response("\n".join(reasons), status, content_type="text/plain")
