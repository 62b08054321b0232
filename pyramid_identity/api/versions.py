"""The server's root, which lists the API versions, and the way in for every path that is not v3's."""

from typing import Any

from pyramid.config import Configurator

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.admin_url import AdminUrl
from pyramid_identity.api.http.bodies import json_response
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.routing.shapes import JSON, Message
from pyramid_identity.api.v2 import discovery as v2_discovery
from pyramid_identity.api.v2 import entrance, exchange
from pyramid_identity.api.v3 import discovery

ROOT = Api("")
VERSIONS = {JSON: {"versions": {"values": [discovery.VERSION]}}}


def includeme(config: Configurator) -> None:
    settings = config.registry.identity.settings
    admin_url = AdminUrl(settings)

    def enter(request: Request) -> str:
        """Returns the path to route by."""
        admin_url.recognise(request)
        path: str = request.environ.get("PATH_INFO", "")
        return entrance.enter(request, path) if settings.v2_enabled else path

    config.registry.identity_entrance = enter
    mount(config, ROOT)
    if settings.v2_enabled:
        config.include("pyramid_identity.api.v2")


@ROOT.route("/", Public).on(
    "GET",
    status=300,
    draft_status=200,
    answer=Message(VERSIONS, {"Location": "The newest version."}),
    other_answers={200: Message({**VERSIONS, discovery.JSON_HOME: discovery.HOME, exchange.ATOM: str})},
)
def list_versions(request: Request) -> Any:
    if discovery.wants_json_home(request):
        return discovery.json_home(request, "/v3")
    if request.unit.settings.v2_enabled:
        response = v2_discovery.list_versions(request)
    else:
        response = json_response({"versions": {"values": [discovery.version(request)]}}, 300)
    if response.status_int == 300:
        response.headers["Location"] = f"{request.root_url}/v3/"
    return response
