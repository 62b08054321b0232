"""keystone.conf, read by oslo.config: its syntax, `$name` substitution, and OS_GROUP__OPTION variables."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from oslo_config import cfg, iniparser, types

from pyramid_identity.model.errors import SetupError

DEFAULT = "DEFAULT"
Values = dict[tuple[str, str], list[str]]


def read_text(path: Path) -> str:
    """In UTF-8, -16 or -32, with or without a BOM."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise SetupError(f"Cannot read {path}: {error.strerror}.") from None
    return content.decode(json.detect_encoding(content), errors="replace")


class _Parser(iniparser.BaseParser):
    def __init__(self, values: Values) -> None:
        super().__init__()
        self._values, self._group = values, ""

    def new_section(self, section: str) -> None:
        self._group = section if section == DEFAULT else section.lower()

    def assignment(self, key: str, value: list[str]) -> None:
        if not self._group:
            # The parser hands an option over once it has read the line after it.
            raise iniparser.ParseError("An option must follow a [section]", max(1, self.lineno - len(value)), "")
        self._values.setdefault((self._group, key), []).append("\n".join(value))


class Conf:
    """Later files override earlier ones. It notes which options are asked for, so that the rest can be reported."""

    def __init__(self, *paths: Path) -> None:
        self.path = paths[0]
        self._values: Values = {}
        self._asked: set[tuple[str, str]] = set()
        for path in paths:
            try:
                _Parser(self._values).parse(re.split(r"\r*\n|\r", read_text(path)))
            except iniparser.ParseError as error:
                # The line itself is left out: it may hold a password.
                raise SetupError(f"{path}, line {error.lineno}: {error.msg}.") from None
        self._oslo = cfg.ConfigOpts()
        self._oslo(args=[], default_config_files=[], default_config_dirs=[])
        for (group, name), values in self._values.items():
            self._declare(group, name, values[-1])

    @classmethod
    def of_service(cls, path: Path) -> "Conf":
        """With the *.conf of keystone.conf.d beside it."""
        return cls(path, *sorted(path.with_name(f"{path.name}.d").glob("*.conf")))

    def _declare(self, group: str, name: str, value: str | None) -> None:
        with suppress(cfg.DuplicateOptError, ValueError):
            self._oslo.register_opt(cfg.StrOpt(name, default=value), None if group == DEFAULT else group)

    def get(self, group: str, name: str, default: Any = None, kind: Any = str) -> Any:
        """`kind` converts the text. An empty value counts as none."""
        self._asked.add((group, name))
        self._declare(group, name, None)
        where = f"[{group}] {name} in {self.path}"
        try:
            text = (self._oslo if group == DEFAULT else self._oslo[group])[name.replace("-", "_")]
        except (cfg.Error, RecursionError):
            raise SetupError(f"{where} has a $name that is no option. Write $$ for a plain $.") from None
        if text and "\ufffd" in text:
            raise SetupError(f"{where} is not UTF-8.")
        try:
            return kind(text) if text else default
        except ValueError:
            raise SetupError(f"{where} has a value of the wrong type.") from None

    def flag(self, group: str, name: str, default: bool = False) -> bool:
        return bool(self.get(group, name, default, types.Boolean()))

    def repeated(self, group: str, name: str) -> Sequence[str]:
        self._asked.add((group, name))
        return self._values.get((group, name), ())

    def group(self, group: str) -> dict[str, str]:
        return {name: value for each, name in self._values if each == group and (value := self.get(group, name))}

    def unasked(self) -> Iterator[tuple[str, str]]:
        return (key for key in self._values if key not in self._asked)
