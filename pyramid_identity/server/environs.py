"""From granian's RSGI request to a WSGI one, and running an application on it."""

import io
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from pyramid_identity.api.http.bodies import LARGEST_BODY
from pyramid_identity.api.http.recording import Environ
from pyramid_identity.api.replays import Headers

Answer = tuple[int, Headers, bytes]

_FIXED = {
    "SCRIPT_NAME": "",
    "SERVER_SOFTWARE": "Granian",
    "wsgi.errors": sys.stderr,
    "wsgi.input_terminated": True,
    "wsgi.multiprocess": True,
    "wsgi.multithread": True,
    "wsgi.run_once": False,
    "wsgi.version": (1, 0),
}


@lru_cache(16)
def _of_listener(server: str, scheme: str, version: str) -> Environ:
    name, _, port = server.rpartition(":")
    protocol = "HTTP/1.0" if version == "1" else f"HTTP/{version}"
    return {**_FIXED, "SERVER_NAME": name, "SERVER_PORT": port, "SERVER_PROTOCOL": protocol, "wsgi.url_scheme": scheme}


@lru_cache(256)
def _key_of(header: str) -> str:
    key = header.upper().replace("-", "_")
    return key if header in ("content-type", "content-length") else f"HTTP_{key}"


def of(scope: Any) -> Environ:
    """All but the body."""
    environ = _of_listener(scope.server, scope.scheme, scope.http_version).copy()
    for header, value in scope.headers.items():
        key = _key_of(header)
        environ[key] = f"{environ[key]},{value}" if key in environ else value
    path, query = scope.path, scope.query_string
    environ["REQUEST_METHOD"] = scope.method
    environ["REMOTE_ADDR"] = scope.client.rpartition(":")[0].strip("[]")
    # Granian has put U+FFFD for bytes that are not UTF-8, and the application must refuse them.
    environ["PATH_INFO"] = path if path.isascii() else _as_bytes(path).replace(_as_bytes("\ufffd"), "\xff")
    environ["QUERY_STRING"] = query if query.isascii() else _as_bytes(query)
    return environ


def _as_bytes(text: str) -> str:
    return text.encode().decode("latin-1")


async def body_of(environ: Environ, protocol: Any) -> bytes:
    """Read no further than the application needs to refuse one that is too large."""
    if "HTTP_TRANSFER_ENCODING" not in environ:
        length = environ.get("CONTENT_LENGTH", "")
        return await protocol() if length.isdigit() and 0 < int(length) <= LARGEST_BODY else b""
    body = bytearray()
    async for chunk in protocol:
        body += chunk
        if len(body) > LARGEST_BODY:
            break
    return bytes(body)


def run(app: Callable[..., Any], environ: Environ, body: bytes) -> Answer:
    """`environ` stays as it is, for another try."""
    started: list[Any] = []
    parts: list[bytes] = []

    def start_response(status: str, headers: Headers, exc_info: Any = None) -> Callable[[bytes], None]:
        started[:] = int(status[:3]), headers
        return parts.append

    result = app({**environ, "wsgi.input": io.BytesIO(body), "webob.is_body_seekable": True}, start_response)
    try:
        parts.extend(result)
    finally:
        if hasattr(result, "close"):
            result.close()
    return started[0], started[1], b"".join(parts)
