"""One of the two services, as a client sees it."""

import json
import ssl
import urllib.request
from collections.abc import Mapping
from contextlib import suppress
from http.client import HTTPException, HTTPResponse
from typing import NamedTuple
from urllib.parse import urlsplit

from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Json

PATIENCE = 900  # seconds: Keystone takes minutes for the grants of a large cloud


class Answer(NamedTuple):
    status: int
    body: Json
    subject_token: str = ""


class Service:
    def __init__(self, url: str, environ: Mapping[str, str]) -> None:
        self.url, self.token = _root(url), ""
        # It follows no redirect, since that would take the token along.
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.ProxyHandler())
        self._opener.add_handler(urllib.request.HTTPHandler())
        self._opener.add_handler(urllib.request.HTTPSHandler(context=_tls(environ)))

    def ask(self, path: str, body: Json | None = None) -> Answer:
        """A GET, or a POST of `body`."""
        headers = {"X-Auth-Token": self.token, "X-Subject-Token": self.token} if self.token else {}
        headers |= {"Content-Type": "application/json", "OpenStack-Identity-Access-Rules": "1"}
        request = urllib.request.Request(f"{self.url}/v3{path}", json.dumps(body).encode() if body else None, headers)
        try:
            response: HTTPResponse = self._opener.open(request, timeout=PATIENCE)
            with response:
                content = response.read()
        except (OSError, HTTPException, UnicodeError) as error:
            raise SetupError(f"No answer from {self.url}: {error.__context__ or error}") from None
        if 300 <= response.status < 400 and (target := response.headers["Location"]):
            raise SetupError(f"{request.full_url} redirects to {target!r}. Name the service's own URL.")
        if response.status >= 300:
            return Answer(response.status, {})
        with suppress(ValueError):
            if isinstance(found := json.loads(content), dict):
                return Answer(response.status, found, response.headers.get("X-Subject-Token", ""))
        raise SetupError(f"{self.url} is no Identity service: its answer at /v3{path} is not a JSON object.")

    def read(self, path: str, key: str) -> Answer:
        """With every page of the list under `key`."""
        page = self._page(path, key)
        if page.status != 200:
            return page
        whole, queries = page.body[key], set()
        while query := urlsplit((page.body.get("links") or {}).get("next") or "").query:
            if query in queries:
                raise SetupError(f"The pages of {self.url}/v3{path} lead in a circle.")
            queries.add(query)
            # The link's host may be the proxy's, behind which stands the other service.
            page = self._page(f"{path.partition('?')[0]}?{query}", key)
            if page.status != 200:
                return page
            whole += page.body[key]
        return Answer(200, {key: whole, "truncated": page.body.get("truncated")})

    def _page(self, path: str, key: str) -> Answer:
        page = self.ask(path)
        if page.status == 200 and key not in page.body:
            raise SetupError(f"{self.url} is no Identity service: its answer at /v3{path} lacks {key!r}.")
        return page


def _root(url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url.strip())
        if parts.username is not None:
            raise SetupError("A URL takes no user or password. Give them in OS_USERNAME and OS_PASSWORD.")
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.query:
            return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix('/v3')}"
    raise SetupError(f"{url!r} is not a URL such as https://identity.example:5000.")


def _tls(environ: Mapping[str, str]) -> ssl.SSLContext:
    authorities, certificate, key = (environ.get(name) or None for name in ("OS_CACERT", "OS_CERT", "OS_KEY"))
    try:
        context = ssl.create_default_context(cafile=authorities)
    except OSError as error:
        raise SetupError(f"OS_CACERT names {authorities!r}, which gives no certificate: {error.strerror}") from None
    try:
        if certificate:
            context.load_cert_chain(certificate, key)
    except OSError as error:
        raise SetupError(f"OS_CERT and OS_KEY do not name a certificate and its key: {error.strerror}") from None
    return context
