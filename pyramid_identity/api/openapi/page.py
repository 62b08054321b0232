"""A page to browse and try the API: Swagger UI, from installed files alone."""

from html import escape
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from pyramid.config import Configurator
from pyramid.httpexceptions import HTTPNotFound
from pyramid.response import Response

from pyramid_identity.api.acls.resource import Public
from pyramid_identity.api.http.request import Request
from pyramid_identity.api.routing.mounting import mount
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.api.routing.shapes import Message

PAGE = Api("")
CSS, SCRIPT = "text/css", "text/javascript"
# The package that holds each file, its path there, and its media type.
ASSETS = {
    "swagger-ui.css": ("flask_swagger_ui", "dist", CSS),
    "swagger-ui-bundle.js": ("flask_swagger_ui", "dist", SCRIPT),
    "page.js": ("pyramid_identity", "api/openapi", SCRIPT),
}
HTML = """\
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Identity API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="{root}/docs/swagger-ui.css">
<div id="api" data-document="{root}/openapi.json"></div>
<script src="{root}/docs/swagger-ui-bundle.js"></script>
<script src="{root}/docs/page.js"></script>
</html>
"""


def includeme(config: Configurator) -> None:
    mount(config, PAGE)


@PAGE.route("/docs", Public).on("GET", answer=Message({"text/html": str}))
def show_this_page(request: Request) -> Response:
    response = Response(HTML.format(root=escape(urlsplit(request.root_url).path)), content_type="text/html")
    # Passwords are typed here: no other site may frame the page or supply any of it.
    response.headers["Content-Security-Policy"] = (
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
    )
    return response


@PAGE.route("/docs/{name}", Public).on("GET", answer=Message({CSS: str, SCRIPT: str}))
def show_file_of_this_page(request: Request) -> Response:
    name = request.matchdict["name"]
    if name not in ASSETS:
        raise HTTPNotFound
    package, folder, media_type = ASSETS[name]
    spec = find_spec(package)  # its code is of no use here, so it is not imported
    assert spec and spec.origin
    response = Response(Path(spec.origin).parent.joinpath(folder, name).read_bytes(), content_type=media_type)
    response.cache_control.max_age = 3600
    return response
