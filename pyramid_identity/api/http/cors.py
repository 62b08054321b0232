"""Cross-origin requests, from the origins of `identity.cors.origins`.

Cornice's own support would answer 400, in its own format, to any other origin, the server's own included.
"""

from typing import Any

from pyramid.response import Response

from pyramid_identity.api.http.request import Handler, Request

PREFLIGHT = (
    ("Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, PATCH, DELETE"),
    (
        "Access-Control-Allow-Headers",
        "Authorization, Content-Encoding, Content-Type, Openstack-Auth-Receipt, X-Auth-Token, "
        "X-OpenStack-Request-ID, X-Subject-Token",
    ),
    ("Access-Control-Max-Age", "3600"),
)
EXPOSED = "Location, Openstack-Auth-Receipt, Retry-After, X-OpenStack-Request-ID, X-Subject-Token"


def allowing_origins(handler: Handler, registry: Any) -> Handler:
    origins = registry.identity.settings.cors_origins

    def allow(request: Request) -> Response:
        origin = request.headers.get("Origin", "")
        is_allowed = bool(origin) and ("*" in origins or origin.lower() in origins)
        if is_allowed and request.method == "OPTIONS" and "Access-Control-Request-Method" in request.headers:
            response = Response(status=200, headerlist=list(PREFLIGHT))
        else:
            response = handler(request)
        request.add_response_callback(_vary_by_origin)
        if is_allowed:
            response.headers["Access-Control-Allow-Origin"] = "*" if "*" in origins else origin
            response.headers["Access-Control-Expose-Headers"] = EXPOSED
        return response

    return allow if origins else handler


def _vary_by_origin(request: Request, response: Response) -> None:
    response.vary = (*(response.vary or ()), "Origin")
