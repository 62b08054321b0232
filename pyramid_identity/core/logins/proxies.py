"""Taking the word of a web server in front."""

import re
from collections.abc import Mapping, Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import Any

from pyramid_identity.model.options import Option, words


def _networks(text: str) -> list[IPv4Network | IPv6Network]:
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


def is_trusted(environ: Mapping[str, Any], proxies: Sequence[IPv4Network | IPv6Network]) -> bool:
    try:
        address = ip_address(environ.get("REMOTE_ADDR", ""))
    except ValueError:
        return False
    return any((getattr(address, "ipv4_mapped", None) or address) in network for network in proxies)
