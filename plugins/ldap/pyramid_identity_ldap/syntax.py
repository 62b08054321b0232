"""Filters and DNs. Text from outside reaches a filter only through `escape`, and no DN is ever built from it."""

import re
from collections.abc import Iterable

Name = tuple[str, ...]  # a DN as it is compared: its parts, from the entry up

_PART = re.compile(r"(?:\\.|[^\\,])+", re.DOTALL)
_PAIR = re.compile(r"(?:\\.|[^\\,+])+", re.DOTALL)  # a part may be several, as in cn=Ann+uid=ann
_ESCAPED = re.compile(rb"\\(?:([0-9a-fA-F]{2})|(.))", re.DOTALL)


def escape(value: str | bytes) -> str:
    """More than RFC 4515 asks, since ldap3 would take a ">=" or ":=" in a value for the operator."""
    raw = value.encode() if isinstance(value, str) else value
    return re.sub(rb"[^A-Za-z0-9]", lambda found: b"\\%02x" % ord(found[0]), raw).decode()


def equals_any(attribute: str, values: Iterable[str | bytes]) -> str:
    return f"(|{''.join(f'({attribute}={escape(value)})' for value in values)})"


def first_part(dn: str) -> tuple[str, str]:
    """The attribute and the value that name an entry."""
    return _split(next(iter(_PAIR.findall(dn)), ""))


def normal(dn: str) -> Name:
    parts = (map(_split, _PAIR.findall(part)) for part in _PART.findall(dn))
    return tuple("+".join(sorted("=".join(pair).casefold() for pair in pairs)) for pairs in parts)


def root_of(dn: str) -> str:
    """The `dc=` parts that end a DN; without any, its last part."""
    parts = _PART.findall(dn)
    start = len(parts) - 1
    while start > 0 and _split(parts[start - 1])[0] == "dc":
        start -= 1
    return ",".join(parts[start:])


def _split(part: str) -> tuple[str, str]:
    attribute, _, value = part.partition("=")
    raw = re.sub(r"^ +|(?<!\\) +$", "", value).encode()
    plain = _ESCAPED.sub(lambda found: bytes.fromhex(found[1].decode()) if found[1] else found[2], raw)
    return attribute.strip().lower(), plain.decode(errors="replace")
