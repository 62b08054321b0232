"""Telling the requests that came to `identity.admin_url` from those that came to the public URL."""

from urllib.parse import SplitResult, unquote, urlsplit

from pyramid_identity.api.http.request import Request
from pyramid_identity.core.settings import Settings

_KEY = "pyramid_identity.on_admin_url"


class AdminUrl:
    """It differs from the public URL in its path, or else in its port, or else in its host."""

    def __init__(self, settings: Settings) -> None:
        self._url = settings.admin_url if settings.admin_url != settings.public_url else None
        admin, public = urlsplit(self._url or ""), urlsplit(settings.public_url or "")
        self._prefix = self._port = self._host = ""
        self._public_path = _wsgi_path(public)
        if admin.path and admin.path != public.path:
            self._prefix = _wsgi_path(admin)
        elif _port(admin) != _port(public) if settings.public_url else admin.port:
            self._port = _port(admin)
        elif admin.hostname != public.hostname:
            self._host = admin.hostname or ""

    def recognise(self, request: Request) -> None:
        """Note where the request came, and move either URL's prefix out of its path. Its links stay on that URL."""
        if self._url and (self._prefix or self._port or self._host):
            environ = request.environ
            environ[_KEY] = environ.get(_KEY) or self._matches(request)  # a retry finds the prefix gone
            if environ[_KEY]:
                request.root_url = self._url
        if self._public_path and not request.environ.get("SCRIPT_NAME"):
            _move_prefix(request, self._public_path)

    def _matches(self, request: Request) -> bool:
        if self._port:
            return self._port in (request.host_port, request.environ.get("SERVER_PORT"))
        if self._host:
            return bool(request.domain.lower().strip("[]") == self._host)
        # A proxy may have taken off the part that both URLs share.
        return _move_prefix(request, self._prefix) or _move_prefix(
            request, self._prefix.removeprefix(self._public_path)
        )


def _move_prefix(request: Request, prefix: str) -> bool:
    environ = request.environ
    script_name = environ.get("SCRIPT_NAME", "")
    path = script_name + environ.get("PATH_INFO", "")
    if not f"{path}/".startswith(f"{prefix}/") or len(prefix) < len(script_name):
        return False
    environ["SCRIPT_NAME"], environ["PATH_INFO"] = prefix, path.removeprefix(prefix)
    return True


def is_used_by(request: Request) -> bool | None:
    """None where the deployment has no distinct admin URL."""
    answer: bool | None = request.environ.get(_KEY)
    return answer


def _port(url: SplitResult) -> str:
    return str(url.port or (443 if url.scheme == "https" else 80))


def _wsgi_path(url: SplitResult) -> str:
    return unquote(url.path.encode().decode("latin-1"), "latin-1")
