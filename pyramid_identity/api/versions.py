"""The server's root, which lists the API versions."""

from typing import Any

from pyramid.config import Configurator

from pyramid_identity.api.bodies import json_response
from pyramid_identity.api.request import Request
from pyramid_identity.api.routes import Api
from pyramid_identity.api.services import add_api
from pyramid_identity.api.v3 import discovery

ROOT = Api("")


def includeme(config: Configurator) -> None:
    add_api(config, ROOT)


@ROOT.route("/", traverse="/versions").on("GET", status=300)
def list_versions(request: Request) -> Any:
    if discovery.wants_json_home(request):
        return discovery.json_home("/v3")
    response = json_response({"versions": {"values": [discovery.version(request)]}}, 300)
    response.headers["Location"] = f"{request.root_url}/v3/"
    return response
