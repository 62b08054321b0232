"""What happens around every request, whatever its route."""

from pyramid.events import NewRequest
from pyramid.response import Response

from pyramid_identity.api import bodies
from pyramid_identity.api.request import Request
from pyramid_identity.model.errors import Invalid


def open_request(event: NewRequest) -> None:
    request: Request = event.request
    request.add_response_callback(_add_headers)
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


def _add_headers(request: Request, response: Response) -> None:
    response.headerlist.append(("X-OpenStack-Request-ID", request.request_id))
    if "Vary" not in response.headers:
        response.headerlist.append(("Vary", "X-Auth-Token"))
