"""The servers of a directory: their URLs, how they are trusted, and which of them to try."""

import random
import ssl
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from pyramid_identity.drivers import SetupError, words
from pyramid_identity_ldap.options import certificates

# A failed server rests for this many times as long as it kept a request waiting, so it ties up few threads.
REST_FACTOR = 5
LEAST_REST = 1.0


@dataclass(eq=False)
class Server:
    host: str
    port: int
    is_ldaps: bool
    rests_until: float = 0  # 0 while it works

    def __str__(self) -> str:
        return f"{self.host} port {self.port}"

    def rest(self, seconds_lost: float) -> None:
        self.rests_until = time.monotonic() + max(LEAST_REST, REST_FACTOR * seconds_lost)


def read_servers(options: Mapping[str, Any]) -> list[Server]:
    if not (servers := listed_servers(options, "url")):
        raise _bad_urls("url")
    if options["randomize_urls"]:
        random.shuffle(servers)
    return servers


def listed_servers(options: Mapping[str, Any], option: str) -> list[Server]:
    urls = words(options[option] or "")
    if len(servers := list(filter(None, map(server_at, urls)))) < len(urls):
        raise _bad_urls(option)
    return servers


def _bad_urls(option: str) -> SetupError:
    example = "ldaps://ldap.example.org:636"
    return SetupError(f"The LDAP option {option} must hold URLs such as {example}, with no user in them.")


def awake(servers: list[Server], timeout: float) -> Iterator[Server]:
    """Those worth trying. One that has failed is tried again by one thread, not by all at once."""
    for server in servers:
        if server.rests_until <= time.monotonic():
            if server.rests_until:
                server.rest(timeout)
            yield server


def server_at(url: str) -> Server | None:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("ldap", "ldaps") and parts.hostname and parts.username is None and parts.port != 0:
            parts.hostname.encode("idna")
            return Server(
                parts.hostname, parts.port or (636 if parts.scheme == "ldaps" else 389), parts.scheme == "ldaps"
            )
    except ValueError:
        pass
    return None


def tls_context(options: Mapping[str, Any]) -> ssl.SSLContext:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    file, folder = options["tls_cacertfile"], options["tls_cacertdir"]
    try:
        if options["tls_req_cert"] != "demand":
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        elif options["tls_cacert"]:
            context.load_verify_locations(cadata=options["tls_cacert"])
        elif file:  # which wins over the folder, as in Keystone
            context.load_verify_locations(cadata=_certificates(file.read_bytes()))
        elif folder and not folder.is_dir():
            raise SetupError(f"The LDAP option tls_cacertdir, {folder}, is not a folder.")
        elif folder:
            context.load_verify_locations(capath=folder)
        else:
            context.load_default_certs()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or f"it {error}"
        raise SetupError(f"The LDAP option tls_cacertfile, {file}, cannot be read: {cause}.") from None
    return context


def _certificates(saved: bytes) -> str:
    """Windows exports a certificate as DER, and its editors save PEM as UTF-16."""
    if saved.startswith(b"\x30\x82"):
        return certificates(ssl.DER_cert_to_PEM_cert(saved))
    return certificates(saved.replace(b"\0", b"").decode("ascii", errors="ignore"))
