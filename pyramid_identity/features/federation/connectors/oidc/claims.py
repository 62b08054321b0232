"""Claims: which make a token good, and how a mapping sees them."""

import re
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

import orjson

from pyramid_identity.features.federation.connectors.interface import Attributes, Refused
from pyramid_identity.model.record import Json

CLOCK_SKEW = 60  # by which a provider's clock may be ahead. A token that has expired gets no grace.
DEEPEST_PATH, LONGEST_PATH = 8, 255
PREFIXES = ("OIDC-", "OIDC_CLAIM_")  # the one that Keystone's manual sets, and mod_auth_openidc's own
HEADER_PREFIX = "HTTP_OIDC_"


def json_object(data: bytes) -> Json | None:
    with suppress(orjson.JSONDecodeError, orjson.JSONEncodeError):
        value = orjson.loads(data.removeprefix(b"\xef\xbb\xbf"))
        orjson.dumps(value)  # it reads deeper nesting than it writes
        return value if isinstance(value, dict) else None
    return None


def shown(value: Any) -> str:
    """A stranger's value, fit for one line of the log."""
    return f"{value!r:.200}"


def check_issuer(found: Any, issuer: str) -> None:
    if found != issuer:
        raise Refused(f"The issuer is {shown(found)}, not {issuer!r}.")


def check_audience(found: Any, accepted: Collection[str]) -> None:
    if not any(each in accepted for each in (found if isinstance(found, list) else [found])):
        raise Refused(f"The token is meant for {shown(found)}, and the accepted audiences are {list(accepted)}.")


def check_times(claims: Json, *, must_expire: bool) -> None:
    now = time.time()
    for name in ("exp", "nbf", "iat"):
        if (value := claims.get(name)) is None and not (name == "exp" and must_expire):
            continue
        if not isinstance(value, int | float) or isinstance(value, bool):
            raise Refused(f"The token's {name} is {shown(value)}, which is no time.")
        if name == "exp" and value <= now:
            raise Refused(f"The token expired {now - value:.0f} s ago.")
        if name != "exp" and value > now + CLOCK_SKEW:
            raise Refused(f"The token's {name} is {value - now:.0f} s ahead. Check the clocks.")


def check_purpose(claims: Json) -> None:
    """A provider vouches for other things than logins, with the same key and audience."""
    if isinstance(claims.get("events"), dict):
        raise Refused("The token tells of an event, such as a logout.")
    if claims.get("cnf"):
        raise Refused("The token is bound to a key, so it is no bearer token.")
    kinds = (str(claims.get(name)).lower() for name in ("token_type", "token_use", "typ"))
    if any(kind.startswith(("refresh", "offline")) for kind in kinds):
        raise Refused("The token is a refresh token.")


def attributes(claims: Json, remote_user: str, issuer: str) -> Attributes:
    """Each claim under its own name and mod_auth_openidc's. No claim can pose as another."""
    found = _unambiguous(_paths(claims))
    reserved = (*PREFIXES, HEADER_PREFIX, "REMOTE_USER")
    named = {path: values for path, values in found.items() if not path.startswith(reserved)}
    named |= {prefix + path: values for prefix in PREFIXES for path, values in found.items()}
    named |= _unambiguous((_as_header(path), values) for path, values in found.items())
    if subjects := found.get(remote_user.removesuffix("@")):
        suffix = f"@{issuer.removeprefix('https://')}" if remote_user.endswith("@") else ""
        named["REMOTE_USER"] = [subject and subject + suffix for subject in subjects]
    return named


def _as_header(path: str) -> str:
    return HEADER_PREFIX + re.sub("[^A-Za-z0-9]", "_", path).upper()


def _unambiguous(pairs: Iterator[tuple[str, list[str]]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    disputed = {name for name, values in pairs if found.setdefault(name, values) != values}
    return {name: values for name, values in found.items() if name not in disputed}


def _paths(claims: Json, parents: tuple[str, ...] = ()) -> Iterator[tuple[str, list[str]]]:
    for name, value in claims.items():
        if value is not None and len(path := ".".join((*parents, name))) <= LONGEST_PATH:
            yield path, _texts(value)
            if isinstance(value, dict) and len(parents) + 1 < DEEPEST_PATH:
                yield from _paths(value, (*parents, name))


def _texts(value: Any) -> list[str]:
    """As mod_auth_openidc spells them: true is 1, and an empty list is one empty text.

    A list of objects, which it leaves out, is one JSON text, as `projects_json` takes it.
    """
    if isinstance(value, list) and not any(isinstance(each, dict | list) for each in value):
        return [_text(each) for each in value if each is not None] or [""]
    return [_text(value)]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return value if isinstance(value, str) else orjson.dumps(value).decode()
