"""The one way to call a provider. A call is bounded in time and size, and so is the number that wait at once."""

import socket
import ssl
import threading
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager, suppress
from email.message import Message
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from io import BytesIO
from ipaddress import ip_address
from pathlib import Path
from typing import IO, Any, NamedTuple
from urllib.parse import urlencode, urljoin, urlsplit

from pyramid_identity.features.federation.connectors.waiting_room import Crowded, Share, WaitingRoom
from pyramid_identity.model.errors import Busy, SetupError
from pyramid_identity.model.options import Option, integer

OPTIONS = (
    Option("ca_file", "The authorities that sign the provider's TLS certificate, if not the system's.", None, Path),
    Option("timeout", "Seconds that one call to the provider may take.", "10", integer(1, 300)),
    Option("waiting", "A process's calls to it at a time. More wait a second, or get 503.", "4", integer(1, 1024)),
)
MIB = 1024 * 1024
MOST_REDIRECTS = 5


class Away(Busy):
    """The provider gave no usable answer. `reason` is for the log and for `doctor`."""

    def __init__(self, reason: str) -> None:
        super().__init__("The identity provider cannot be reached. Try again later.")
        self.reason = reason


class Answer(NamedTuple):
    status: int
    headers: Message
    body: bytes


def safe_url(text: str) -> str:
    """An option's parser, too."""
    with suppress(ValueError):
        parts = urlsplit(text)
        is_plain = text.isascii() and text.isprintable() and " " not in text and "@" not in parts.netloc
        is_private = parts.scheme == "https" or (parts.scheme == "http" and is_loopback(text))
        if is_plain and is_private and parts.hostname and parts.port != 0:
            return text
    raise ValueError("must be an https:// URL, or an http:// URL on loopback")


def onward_url(text: str, named_by: str) -> str:
    """A URL that a provider named in its answer at `named_by`. One reached by TLS cannot lead away from TLS."""
    if urlsplit(safe_url(text)).scheme == "http" and urlsplit(named_by).scheme == "https":
        raise ValueError("must be an https:// URL")
    return text


def is_loopback(url: str) -> bool:
    with suppress(ValueError):
        host = urlsplit(url).hostname or ""
        return host == "localhost" or ip_address(host).is_loopback
    return False


class Fetcher:
    """Calls one provider, by the values of `OPTIONS`. It honours `https_proxy` and `no_proxy`, and raises `Away`."""

    def __init__(self, provider_id: str, settings: Mapping[str, Any], room: WaitingRoom) -> None:
        self.seconds: int = settings["timeout"]
        self._share = Share(room, settings["waiting"], self.seconds)
        try:
            self._tls = ssl.create_default_context(cafile=settings["ca_file"])
        except OSError as error:
            raise SetupError(f"identity.federation.{provider_id}.ca_file must be a PEM file: {error}") from None

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """Take a place among those who wait for the provider: for a call, or for another thread's. It may be nested."""
        try:
            with self._share.place():
                yield
        except Crowded:
            raise Away("Too many requests are waiting for this provider, or for all providers together.") from None

    def fetch(
        self, url: str, *, form: Mapping[str, str] | None = None, headers: Mapping[str, str] | None = None
    ) -> Answer:
        """GET, or POST a form. The answer may have any status, and a body of up to 1 MiB."""
        body = BytesIO()
        data = None if form is None else urlencode(form).encode()
        with self.waiting():
            response = self._call(url, data, headers or {}, body, MIB, self.seconds)
        return Answer(response.status, response.headers, body.getvalue())

    def download(self, url: str, file: IO[bytes], *, limit: int, seconds: float) -> None:
        """Write up to `limit` bytes to `file`, in a thread that serves no request. Any status but 200 is `Away`."""
        if (status := self._call(url, None, {}, file, limit, seconds).status) != 200:
            raise Away(f"{url} answered with status {status}.")

    def _call(
        self, url: str, data: bytes | None, headers: Mapping[str, str], file: IO[bytes], limit: int, seconds: float
    ) -> HTTPResponse:
        with closing(_Call(self._tls, min(seconds, self.seconds))) as call:
            # In a thread, since a socket's time-out covers neither the name's look-up nor an answer that drips.
            outcome = _in_a_thread(lambda: call.run(url, data, headers, file, limit))
            if not wait([outcome], seconds).done:
                raise Away(f"{url} did not answer within {seconds} s.")
            try:
                return outcome.result()
            except (OSError, HTTPException, ValueError) as error:
                raise Away(f"{url} could not be fetched: {str(getattr(error, 'reason', error))!r}") from None


def _in_a_thread(work: Callable[[], HTTPResponse]) -> Future[HTTPResponse]:
    outcome = Future[HTTPResponse]()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="provider-call", daemon=True).start()
    return outcome


class _Call(urllib.request.AbstractHTTPHandler):
    """One request and its redirects. Another thread may close it, which ends it wherever it waits."""

    def __init__(self, tls: ssl.SSLContext, patience: float) -> None:
        super().__init__()
        self._tls, self._patience = tls, patience
        self._sockets: list[socket.socket] = []
        self._is_closed = False

    def run(
        self, url: str, data: bytes | None, headers: Mapping[str, str], file: IO[bytes], limit: int
    ) -> HTTPResponse:
        is_confidential = data is not None or "Authorization" in headers
        for _ in range(MOST_REDIRECTS + 1):
            with self._open(safe_url(url), data, headers) as response:
                location = response.headers["Location"]
                if response.status in (301, 302, 303, 307, 308) and location and not is_confidential:
                    url = onward_url(urljoin(url, location), url)
                    continue
                size = 0
                while piece := response.read(64 * 1024):
                    if (size := size + len(piece)) > limit:
                        raise ValueError(f"the answer is larger than {limit} bytes")
                    file.write(piece)
                if response.length:
                    raise ValueError("the answer broke off")
                return response
        raise ValueError(f"there were more than {MOST_REDIRECTS} redirects")

    def close(self) -> None:
        self._is_closed = True
        for each in self._sockets:
            with each, suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def _open(self, url: str, data: bytes | None, headers: Mapping[str, str]) -> HTTPResponse:
        opener = urllib.request.OpenerDirector()
        opener.addheaders = [("User-Agent", "pyramid-identity")]
        opener.add_handler(self)
        if not is_loopback(url):
            opener.add_handler(urllib.request.ProxyHandler())
        response: HTTPResponse = opener.open(urllib.request.Request(url, data, dict(headers)), timeout=self._patience)
        return response

    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def http_open(self, request: urllib.request.Request) -> HTTPResponse:
        def connection(host: str, **options: Any) -> HTTPConnection:
            is_plain = request.type == "http"
            made = HTTPConnection(host, **options) if is_plain else HTTPSConnection(host, context=self._tls, **options)
            made._create_connection = self._connect  # type: ignore[attr-defined]
            return made

        return self.do_open(connection, request)

    https_open = http_open

    def _connect(self, *arguments: Any) -> socket.socket:
        made = socket.create_connection(*arguments)
        self._sockets.append(made.dup())  # TLS takes the original over
        if self._is_closed:
            self.close()
        return made
