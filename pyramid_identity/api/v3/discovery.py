"""The version document, and JSON Home."""

from typing import Any

from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.bodies import json_response
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.shapes import JSON, LINK, TIME, Message, Titled
from pyramid_identity.api.v3 import V3

JSON_HOME = "application/json-home"
NAMESPACE = "https://docs.openstack.org/api/openstack-identity/3"
# The v3.3 specification spells its relations with http, and today's clients with https.
NAMESPACES = (NAMESPACE, NAMESPACE.replace("https:", "http:"))
# The variables whose relation has another name.
RENAMED = {"prior_role_id": "role_id", "implied_role_id": "role_id", "value": "tag_value"}

MEDIA_TYPES = [{"base": str, "type": str}]
VERSION = Titled("Version", {"id": str, "status": str, "updated": TIME, "links": [LINK], "media-types": MEDIA_TYPES})
HOME = Titled("JsonHome", {"resources": {str: ({"href": str}, {"href-template": str, "href-vars": {str: str}})}})


@V3.route("", Public).on("GET", answer=Message({JSON: {"version": VERSION}, JSON_HOME: HOME}))
def show_version(request: Request) -> Any:
    return json_home(request) if wants_json_home(request) else {"version": version(request)}


def version(request: Request) -> dict[str, Any]:
    return {
        "id": "v3.14",
        "status": "stable",
        "updated": "2020-04-07T00:00:00Z",
        "links": [{"rel": "self", "href": f"{request.root_url}/v3/"}],
        "media-types": [{"base": JSON, "type": "application/vnd.openstack.identity-v3+json"}],
    }


def wants_json_home(request: Request) -> bool:
    offers = request.accept.acceptable_offers([JSON, JSON_HOME])
    return bool(offers) and offers[0][0] == JSON_HOME


def json_home(request: Request, prefix: str = "") -> Response:
    resources: dict[str, Any] = {}
    routes = [each for api in request.registry.identity_apis for each in api.routes if each.relation]
    # Any other variable belongs to its route's extension.
    common = {variable for route in routes if "/" not in route.relation for variable in route.variables}
    for route in routes:
        if route.login_method not in (None, *request.unit.settings.methods):
            continue
        extension, _, name = route.relation.rpartition("/")
        path, variables = prefix + route.template.removeprefix(V3.prefix), route.variables
        for namespace in NAMESPACES:
            relation = f"{namespace}/ext/{extension}/1.0/rel/{name}" if extension else f"{namespace}/rel/{name}"
            parameters = {
                variable: _parameter(namespace, "" if variable in common else extension, variable)
                for variable in variables
            }
            resources[relation] = {"href-template": path, "href-vars": parameters} if variables else {"href": path}
    return json_response({"resources": resources}, content_type=JSON_HOME)


def _parameter(namespace: str, extension: str, variable: str) -> str:
    owner = f"{namespace}/ext/{extension}/1.0" if extension else namespace
    return f"{owner}/param/{RENAMED.get(variable, variable)}"
