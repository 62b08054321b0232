"""Settings: how one is declared, and the parsers for its text."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit


@dataclass(frozen=True)
class Option:
    """A setting. `parse` raises ValueError with what it expected; a `Path` it returns is relative to the .ini."""

    name: str
    doc: str
    default: str | None = None
    parse: Callable[[str], Any] = str
    required: bool = False
    secret: bool = False  # in a domain's configuration it is encrypted, and never shown


def boolean(text: str) -> bool:
    if text.lower() in ("true", "yes", "on", "1"):
        return True
    if text.lower() in ("false", "no", "off", "0"):
        return False
    raise ValueError("must be true or false")


def integer(least: int, most: int = 2**31 - 1) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdecimal() and len(text) < 20 and least <= int(text) <= most):
            raise ValueError(f"must be a whole number from {least} to {most}")
        return int(text)

    return parse


def or_off(parse: Callable[[str], int]) -> Callable[[str], int]:
    """Also accept "off", as 0."""
    return lambda text: 0 if text.lower() == "off" else parse(text)


def choice(*choices: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"must be one of {', '.join(choices)}")
        return text.lower()

    return parse


def words(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text.replace(",", " ").split()))


def regex(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise ValueError(f"must be a regular expression ({error})") from None


def root_url(text: str) -> str:
    """The root of a server. An API version at its end is dropped."""
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or parts.query or parts.fragment:
        raise ValueError("must be a URL such as https://identity.example:5000")
    return text.rstrip("/").removesuffix("/v3").removesuffix("/v2.0")


def origins(text: str) -> tuple[str, ...]:
    found = tuple(word.lower().rstrip("/") for word in words(text))
    if not all(origin == "*" or re.fullmatch(r"https?://[^/*]+", origin) for origin in found):
        raise ValueError("must be origins such as https://dashboard.example, or *")
    return found
