"""The syntax of a template: lines of `catalog.REGION.SERVICE_TYPE.KEY = VALUE`."""

import json
import re
from typing import NamedTuple

KEYS = {key.lower(): key for key in ("publicURL", "internalURL", "adminURL", "id", "name", "description")}
LONGEST_NAME = 255

_QUOTED = re.compile(r"""(?:"(.*?)"|'(.*?)'|“(.*?)”|\u2018(.*?)’)\s*(?:[#;].*)?""")
_COMMENT = re.compile(r"(^|\s)[#;].*")
_COMMENT_AFTER_PROSE = re.compile(r"(^|\s)#(?!\d).*")  # "Compute #2" is a name
_UNREADABLE = re.compile(r"[\x00-\x08\x0a-\x1f\ufffd]")


class Mistake(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


class Entry(NamedTuple):
    line: int
    region: str
    type: str
    key: str  # as KEYS spells it
    value: str


def parse(content: bytes) -> list[Entry]:
    # JSON's rule tells UTF-8, -16 and -32 apart, with or without a BOM, in any text that begins with ASCII.
    text = content.decode(json.detect_encoding(content), errors="replace")
    entries = {}
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        line = line.replace("\ufeff", "").strip()
        if line and not line.startswith(("#", ";")):
            entry = _entry(number, line)
            entries[entry.region, entry.type, entry.key] = entry
    if not entries:
        # An editor that saves in place empties the file for a moment.
        raise Mistake(1, "the file holds no catalog entry.")
    return list(entries.values())


def _entry(number: int, line: str) -> Entry:
    name, equals, value = line.partition("=")
    parts = [part.strip() for part in name.split(".")]
    if not equals or len(parts) < 4 or parts[0].lower() != "catalog" or not all(parts):
        raise Mistake(number, "expected catalog.REGION.SERVICE_TYPE.KEY = VALUE.")
    key = KEYS.get(parts[-1].lower())
    if key is None:
        raise Mistake(number, f"the key {parts[-1]!r} is not one of {', '.join(KEYS.values())}.")
    entry = Entry(number, ".".join(parts[1:-2]), parts[-2].replace("_", "-"), key, _value(key, value.strip()))
    if _UNREADABLE.search(name + entry.value):
        raise Mistake(number, "it has a control character, or is in an unknown encoding. Save the file as UTF-8.")
    if max(len(entry.region), len(entry.type), len(entry.value) if key in ("id", "name") else 0) > LONGEST_NAME:
        raise Mistake(number, f"a region, service type, id or name has at most {LONGEST_NAME} characters.")
    return entry


def _value(key: str, text: str) -> str:
    if quoted := _QUOTED.fullmatch(text):
        return "".join(quoted.groups("")).strip()
    return (_COMMENT_AFTER_PROSE if key in ("name", "description") else _COMMENT).sub("", text).strip()
