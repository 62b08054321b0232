"""Taking the word of a web server in front."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import Any

from pyramid_identity.model.options import Option, words

Networks = Sequence[IPv4Network | IPv6Network]


def _networks(text: str) -> Networks:
    try:
        return [ip_network(word) for word in words(text)]
    except ValueError:
        raise ValueError("must be addresses or networks, such as 127.0.0.1 10.0.0.0/8") from None


def header_key(text: str) -> str:
    """Its key in the WSGI environment."""
    if not re.fullmatch(r"[A-Za-z0-9-]+", text):
        raise ValueError("must be a header's name, such as RemoteUser")
    return "HTTP_" + text.upper().replace("-", "_")


PROXIES = Option("trusted_proxies", "The addresses or networks whose word is taken.", parse=_networks, required=True)


def from_wsgi(text: str) -> str:
    """WSGI hands bytes over as Latin-1, and most senders mean UTF-8."""
    with suppress(UnicodeError):
        return text.encode("latin-1").decode()
    return text


def is_trusted(environ: Mapping[str, Any], proxies: Networks) -> bool:
    try:
        address = ip_address(environ.get("REMOTE_ADDR", ""))
    except ValueError:
        return False
    return any((getattr(address, "ipv4_mapped", None) or address) in network for network in proxies)
