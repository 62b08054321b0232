"""How two answers differ. Links, order, and the ways to write a time or an empty value do not count."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pyramid_identity.features.keystone.comparing.reads import Read
from pyramid_identity.features.keystone.comparing.services import Answer

# By the key of an answer: what may differ although the import is right.
_UNCOMPARED = {
    "groups": {"membership_expires_at"},  # each login at a provider moves it
    "trusts": {"roles"},  # Keystone lists none; each trust's own list is read
    "endpoints": {"region"},  # the older name of region_id
    "application_credentials": {"options"},  # of its roles
}
_ORDERED = ("rules",)  # of a mapping
_FALSE_IF_MISSING = ("unrestricted", "is_domain")
_SECRET = ("blob",)
_TIME = re.compile(r"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.0+|(\.\d+))?Z?")


def between(read: Read, theirs: Answer, ours: Answer) -> Iterator[str]:
    """What could not be compared is named too, so that silence means agreement."""
    if theirs.status != ours.status:
        yield f"Keystone answers {theirs.status}, we answer {ours.status}"
    elif theirs.status != 200:
        if not (read.may_be_missing and theirs.status == 404):
            yield f"not compared, since both answer {theirs.status}"
    elif theirs.body.get("truncated") or ours.body.get("truncated"):
        yield "not compared, since a list_limit cuts the list short"
    else:
        dropped = {"links", "roles_links", *_UNCOMPARED.get(read.key, ())}
        yield from _between(_plain(theirs.body[read.key], dropped), _plain(ours.body[read.key], dropped), ())


def _plain(value: Any, dropped: set[str], key: str = "") -> Any:
    """A list becomes a dictionary of its entries by their labels, and what is empty becomes None."""
    if key in _ORDERED:
        return json.dumps(value, sort_keys=True, ensure_ascii=False)
    if isinstance(value, dict):
        found = {name: _plain(each, dropped, name) for name, each in value.items() if name not in dropped}
        return {name: each for name, each in found.items() if each is not None} or None
    if isinstance(value, list):
        return _Entries((_label(entry), entry) for entry in (_plain(each, dropped) for each in value)) or None
    if isinstance(value, str) and key.endswith("_at") and (time := _TIME.fullmatch(value)):
        return time[1] + (time[2] or "")
    return None if value == "" or (value is False and key in _FALSE_IF_MISSING) else value


class _Entries(dict[str, Any]):
    pass


def _label(entry: Any) -> str:
    if isinstance(entry, dict) and isinstance(id := entry.get("id"), str):
        return id
    if isinstance(entry, dict) and isinstance(prior := entry.get("prior_role"), dict):
        return _label(prior)
    return entry if isinstance(entry, str) else json.dumps(entry, sort_keys=True, ensure_ascii=False)


def _between(theirs: Any, ours: Any, where: tuple[str, ...]) -> Iterator[str]:
    if theirs == ours:
        return
    if not all(each is None or isinstance(each, dict) for each in (theirs, ours)):
        is_secret = where and where[-1] in _SECRET
        yield _line(where, "differs" if is_secret else f"{_shown(theirs)} in Keystone, {_shown(ours)} here")
        return
    are_entries = isinstance(theirs, _Entries) or isinstance(ours, _Entries)
    theirs, ours = theirs or {}, ours or {}
    for name in sorted({*theirs, *ours}):
        if are_entries and (name in theirs) != (name in ours):
            entry = theirs.get(name, ours.get(name))
            named = f" ({entry['name']!r})" if isinstance(entry, dict) and "name" in entry else ""
            yield _line((*where, name + named), "only in Keystone" if name in theirs else "only here")
        else:
            yield from _between(theirs.get(name), ours.get(name), (*where, name))


def _shown(value: Any) -> str:
    return "nothing" if value is None else repr(value)


def _line(where: tuple[str, ...], what: str) -> str:
    return ": ".join([*(part if part.isprintable() else repr(part) for part in where), what])
