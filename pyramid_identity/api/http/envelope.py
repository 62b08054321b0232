"""What happens around every request, whatever its route."""

import traceback

from pyramid.events import NewRequest
from pyramid.response import Response

from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.request import Request
from pyramid_identity.model.errors import Invalid

REQUEST_ID = "X-OpenStack-Request-ID"


def open_request(event: NewRequest) -> None:
    request: Request = event.request
    request.add_response_callback(_add_headers)
    request.add_finished_callback(_release)
    path: str = request.environ.get("PATH_INFO", "")
    # v3's own paths need nothing more, and token validation is among them.
    routable = path if path.startswith("/v3/") else request.registry.identity_entrance(request)
    if "\0" in path or not (path.isascii() or _is_utf8(path)):
        raise Invalid("The path must be UTF-8, with no NUL character.")
    request.environ["PATH_INFO"] = routable.rstrip("/") or "/"
    bodies.refuse_declared_excess(request)


def _is_utf8(path: str) -> bool:
    try:
        path.encode("latin-1").decode()
    except UnicodeError:
        return False
    return True


def _release(request: Request) -> None:
    """Break the cycles that a request and its error lie in, or parsed bodies would pile up until a full collection."""
    request.unit.guards.clear()
    for name in ("validated", "root", "virtual_root", "unit"):
        request.__dict__.pop(name, None)
    error = request.exception
    while error is not None:
        traceback.clear_frames(error.__traceback__)
        error = error.__context__


def _add_headers(request: Request, response: Response) -> None:
    headers = response.headerlist
    if "Vary" not in dict(headers):
        headers.append(("Vary", "X-Auth-Token"))
    headers.extend(((REQUEST_ID, request.request_id), ("X-Content-Type-Options", "nosniff")))
