"""The OpenAPI document, derived from the route declarations, and a page to try it."""

from functools import cache

import orjson
from pyramid.config import Configurator

from pyramid_identity.api.request import Request
from pyramid_identity.api.routes import Api
from pyramid_identity.api.services import add_api

OPENAPI = Api("")


def includeme(config: Configurator) -> None:
    add_api(config, OPENAPI)
    if config.registry.identity.settings.openapi_page:
        config.include(f"{__name__}.page")


@OPENAPI.route("/openapi.json", traverse="/versions").on(
    "GET", answer={"openapi": str, "info": dict, "servers": [dict], "tags": [dict], "paths": dict, "components": dict}
)
def show_this_document(request: Request) -> dict[str, object]:
    return {**_encoded(*request.registry.identity_apis), "servers": [{"url": request.root_url}]}


@cache
def _encoded(*apis: Api) -> dict[str, orjson.Fragment]:
    """Built at the first request, and kept as text, which is a fraction of the size."""
    from pyramid_identity.api.openapi.document import describe

    return {name: orjson.Fragment(orjson.dumps(part)) for name, part in describe(apis).items()}
