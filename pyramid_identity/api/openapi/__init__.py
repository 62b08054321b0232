"""The OpenAPI document, derived from the route declarations, and a page to try it."""

from functools import cache

import orjson
from pyramid.config import Configurator
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.routing.shapes import JSON

OPENAPI = Api("")


def includeme(config: Configurator) -> None:
    mount(config, OPENAPI)
    if config.registry.identity.settings.openapi_page:
        config.include(f"{__name__}.page")


@OPENAPI.route("/openapi.json", Public).on(
    "GET", answer={"openapi": str, "info": dict, "servers": [dict], "tags": [dict], "paths": dict, "components": dict}
)
def show_this_document(request: Request) -> Response:
    servers = orjson.dumps([{"url": request.root_url}])
    parts = [b'{"servers":', servers, b",", _members(*request.registry.identity_apis)]
    return Response(app_iter=parts, content_type=JSON, content_length=sum(map(len, parts)))


@cache
def _members(*apis: Api) -> bytes:
    """The rest of the document, after its opening brace. It is built at the first request, and kept as text."""
    from pyramid_identity.api.openapi.document import describe

    return describe(apis).removeprefix(b"{")
