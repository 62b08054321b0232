"""Reading an .ini as people save it. `pserve identity:FILE.ini` picks this loader, and the commands always use it.

No message repeats a line: it may hold a password.
"""

import configparser
import json
import logging.config
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import plaster
import plaster_pastedeploy
from paste.deploy import loadwsgi

from pyramid_identity.model.errors import StartRefused

SCHEME = "identity"

_PERCENT = re.compile(r"%%|%\((\w+)\)s|%")
_UNDECODED = "\ufffd"
_DEEPEST_REFERENCE = 10

Defaults = Mapping[str, str] | None


class Loader(plaster_pastedeploy.Loader):
    """PasteDeploy's sections and meaning, from a parser of our own."""

    def get_wsgi_app(self, name: str | None = None, defaults: Defaults = None) -> Any:
        return self._context(loadwsgi.APP, name, defaults).create()

    def get_wsgi_server(self, name: str | None = None, defaults: Defaults = None) -> Any:
        return self._context(loadwsgi.SERVER, name, defaults).create()

    def get_wsgi_filter(self, name: str | None = None, defaults: Defaults = None) -> Any:
        return self._context(loadwsgi.FILTER, name, defaults).create()

    def get_wsgi_app_settings(self, name: str | None = None, defaults: Defaults = None) -> Any:
        context = self._context(loadwsgi.APP, name, defaults)
        return plaster_pastedeploy.ConfigDict(context.local_conf, context.global_conf, self)

    def setup_logging(self, defaults: Defaults = None) -> None:
        parser = self._get_parser(defaults)
        if parser.has_section("loggers"):
            parser.optionxform = str.lower  # type: ignore[assignment]
            parser.read_string(text_of(Path(self.filepath)))  # again, as logging's own names have no case
            try:
                logging.config.fileConfig(parser, disable_existing_loggers=False)
            except Exception as error:  # it evaluates what the file says, so it can fail in any way
                raise StartRefused(f"{self.filepath}: the sections on logging are wrong: {error!r}") from None
        else:
            logging.basicConfig()

    def _context(self, kind: Any, name: str | None, defaults: Defaults) -> Any:
        sections = _Sections(self.filepath, self._get_parser(defaults))
        return sections.get_context(kind, self._maybe_get_default_name(name), self._get_defaults(defaults))

    def _get_parser(self, defaults: Defaults = None) -> configparser.ConfigParser:
        path = Path(self.filepath)
        text, given = text_of(path), self._get_defaults(defaults)
        if fault := _fault(text, given):
            raise StartRefused(f"{path}, line {fault[0]}: {fault[1]}")
        parser: configparser.ConfigParser = _Parser(interpolation=_References())
        parser.read_dict({parser.default_section: {name: value.replace("%", "%%") for name, value in given.items()}})
        parser.read_string(text)
        return parser


class _Sections(loadwsgi.ConfigLoader):
    def __init__(self, filename: str, parser: configparser.ConfigParser) -> None:
        self.filename, self.parser = filename, parser


class _Parser(configparser.ConfigParser):
    def optionxform(self, optionstr: str) -> str:
        return optionstr

    def defaults(self) -> dict[str, str]:
        return {name: self.get(self.default_section, name) for name in super().defaults()}


class _References(configparser.Interpolation):
    """`%(name)s` is another setting and `%%` is a `%`. Any other `%` stands for itself, as in a URL."""

    def before_get(self, parser: Any, section: str, option: str, value: str, defaults: Mapping[str, str]) -> str:
        def expand(text: str, depth: int) -> str:
            if depth > _DEEPEST_REFERENCE:
                raise StartRefused(f"The setting {option} refers to itself.")
            return _PERCENT.sub(
                lambda at: expand(defaults[at[1]], depth + 1) if at[1] in defaults else at[0].replace("%%", "%"), text
            )

        return expand(value, 0)


def section(path: Path, name: str) -> dict[str, Any]:
    return dict(Loader(plaster.PlasterURL(SCHEME, str(path))).get_settings(name))


def text_of(path: Path) -> str:
    """In UTF-8, -16 or -32, whatever the locale."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise StartRefused(f"Cannot read {path}: {error.strerror}.") from None
    return re.sub(r"\r*\n|\r", "\n", raw.decode(json.detect_encoding(raw), errors="replace"))


def needs_this_loader(path: Path) -> bool:
    """Whether `pserve FILE.ini`, which is PasteDeploy's own loader, would fail on it."""
    try:
        parser = loadwsgi.ConfigLoader(str(path)).parser
        for section in filter(_is_read_by_us, parser.sections()):
            parser.items(section)
    except (configparser.Error, UnicodeError):
        return True
    return False


def _is_read_by_us(section: str) -> bool:
    return section.startswith(("app:", "server:", "DEFAULT"))


def _fault(text: str, given: Mapping[str, str]) -> tuple[int | None, str] | None:
    parser = configparser.RawConfigParser()
    try:
        parser.read_string(text)
    except configparser.MissingSectionHeaderError as error:
        return error.lineno, "a setting must come after a section, such as [app:main]."
    except configparser.ParsingError as error:
        return error.errors[0][0], "expected `name = value`, a [section] or a # comment."
    except (configparser.DuplicateOptionError, configparser.DuplicateSectionError) as error:
        return error.lineno, f"{getattr(error, 'option', error.section)} is given a second time."
    section = ""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith(("#", ";")):
            continue
        if _UNDECODED in line:
            return number, "this is not UTF-8, and its encoding cannot be told. Save the file as UTF-8."
        if header := parser.SECTCRE.match(line):
            section = header["header"] if header["header"] in parser else section
        elif line.lower().startswith("identity.") and not section.startswith("app:"):
            return number, f"this setting counts for nothing in [{section}]. Move it to [app:main]."
        elif _is_read_by_us(section) and any(
            name and name not in given and name not in parser[section] for name in _PERCENT.findall(line)
        ):
            return number, "a %(name)s must name another setting. Write %% for the % itself."
    return None
