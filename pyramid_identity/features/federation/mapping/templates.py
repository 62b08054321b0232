"""The texts of a rule's `local`, in which `{0}` stands for the values of a remote. A value is never read again."""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from string import Formatter
from typing import NamedTuple

Values = Sequence[Sequence[str]]  # of each remote that gives any, in order

_PYTHON = Formatter()
_FIELD = re.compile(r"([0-9]{0,9})(?:\[([0-9]{1,9})\])?")
_UNBOUNDED_FORMAT = re.compile(r"[{}]|\d{4}")
_QUOTED = r"""\s*(?:'[^'\\\n]*'|"[^"\\\n]*")\s*"""
_LIST = re.compile(rf"\[(?:{_QUOTED},)*(?:{_QUOTED}|\s*)\]")


class NoValue(Exception):
    """A whitelist or blacklist left the remote none, or it has too few for `{0[1]}`."""


class SeveralValues(Exception):
    """The text has room for one."""


class Placeholder(NamedTuple):
    remote: int
    item: int | None = None
    conversion: str | None = None
    format: str = ""

    def fill(self, values: Sequence[str]) -> str:
        # As in Keystone, `{0[0]}` is the first of several values, or the first character of a single one.
        if self.item is not None:
            values = (values[0] if len(values) == 1 else values)[self.item : self.item + 1]
        if not values:
            raise NoValue(self.remote)
        if len(set(values)) > 1:
            raise SeveralValues(self.remote)
        return format(_PYTHON.convert_field(values[0], self.conversion), self.format)


def parse(template: str) -> list[str | Placeholder]:
    """Raises `ValueError` with the cause."""
    try:
        return list(_parts(template))
    except ValueError:
        raise ValueError("has a brace that is no placeholder such as {0}; write {{ or }} for a brace itself") from None


def _parts(template: str) -> Iterator[str | Placeholder]:
    numbered: list[bool] = []
    for literal, field, spec, conversion in _PYTHON.parse(template):
        if literal:
            yield literal
        if field is None:
            continue
        if not (found := _FIELD.fullmatch(field)) or _UNBOUNDED_FORMAT.search(spec or ""):
            raise ValueError
        placeholder = Placeholder(
            int(found[1] or len(numbered)), int(found[2]) if found[2] else None, conversion, spec or ""
        )
        placeholder._replace(item=None).fill([""])  # tries its conversion and format
        numbered.append(bool(found[1]))
        if numbered[0] != numbered[-1]:
            raise ValueError
        yield placeholder


def fill(template: str, values: Values) -> str:
    return "".join(part if isinstance(part, str) else part.fill(values[part.remote]) for part in parse(template))


def listed(template: str) -> list[str]:
    """In `groups` and `group_ids` the mapping's author may spell out a list: `['staff', '{0}']`."""
    if _LIST.fullmatch(template):
        with suppress(SyntaxError, ValueError):
            return list(ast.literal_eval(template))
    return [template]


def whole_remote(template: str) -> int | None:
    """The remote, if the text is nothing but its placeholder."""
    match parse(template):
        case [Placeholder(remote, None, None | "s", "")]:
            return remote
    return None
