"""Reading settings from the .ini and the environment."""

import dataclasses
import difflib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pyramid_identity.core.settings import Settings
from pyramid_identity.drivers import AREAS, discovery
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option

PREFIX = "identity."
OWN_OPTIONS: dict[str, Option] = {each.name: each.metadata["option"] for each in dataclasses.fields(Settings)}
DRIVER_OPTIONS = {
    area: Option("driver", "The driver that stores everything, by entry point name.", "sql")
    if area == "main"
    else Option(f"driver.{area}", f"Another driver, for {area} alone.")
    for area in AREAS
}
# What people type in an .ini and pserve takes as part of the value. Free text may really hold the last two.
_SWALLOWED_LINE = re.compile(r"\n\s*identity\.[^=\n]*=", re.IGNORECASE)
_COMMENT = re.compile(r"(^|\s)[#;]")
_QUOTED = re.compile(r"""["'“\u2018].*["'”’]""")
_FREE_TEXT = ("password.regex", "password.regex_description")


class Configuration:
    """The `identity.*` values of one .ini. An environment variable such as IDENTITY_SQL_URL overrides each."""

    def __init__(self, values: Mapping[str, Any], here: Path, environ: Mapping[str, str] = os.environ) -> None:
        self.here = here
        self._environ = environ
        self._values = {
            key.lower().removeprefix(PREFIX): str(value)
            for key, value in values.items()
            if key.lower().startswith(PREFIX)
        }
        self._other_keys = [key for key in values if not key.lower().startswith(PREFIX)]
        self._known: set[str] = set()
        self.settings = Settings(**{attribute: self._read(option) for attribute, option in OWN_OPTIONS.items()})
        chosen = {area: self._read(option) for area, option in DRIVER_OPTIONS.items()}
        self.drivers: dict[str, str] = {area: name or chosen["main"] for area, name in chosen.items()}

    def options(self, owner: str, options: Iterable[Option]) -> dict[str, Any]:
        """The parsed settings of a driver or login method, which stand under its name."""
        return {option.name: self._read(option, f"{owner}.") for option in options}

    def names(self, pattern: str) -> list[str]:
        """What the first group of a regular expression holds, in each key that it matches."""
        return [found[1] for key in self._values if (found := re.fullmatch(pattern, key))]

    def refuse_unknown_keys(self) -> None:
        """Call once everything chosen has read its options. Those of an installed, idle driver may stay."""
        for key in sorted(self._values.keys() - self._known):
            owner = key.partition(".")[0]
            if owner in discovery.installed():
                self._known.update(f"{owner}.{option.name}" for option in discovery.load(owner).options)
            if key not in self._known:
                nearest = difflib.get_close_matches(key, self._known, n=1, cutoff=0)[0]
                raise SetupError(f"{PREFIX}{key} is not a setting. The nearest is {PREFIX}{nearest}.")
        meant = {_variable(PREFIX + key): PREFIX + key for key in self._known}
        for key in self._other_keys:
            if _variable(key) in meant:
                raise SetupError(f"{key} is not a setting. The nearest is {meant[_variable(key)]}.")

    def _read(self, option: Option, owner: str = "") -> Any:
        key = owner + option.name
        self._known.add(key)
        variable = _variable(PREFIX + key)
        overriding = self._environ.get(variable, "").strip()
        text = overriding or self._values.get(key, "").strip() or option.default
        if text is None:
            if option.required:
                raise SetupError(f"{PREFIX}{key} must be set. {option.doc}")
            return None
        try:
            if not overriding:
                _refuse_syntax_of_other_files(text, is_free_text=option.secret or key in _FREE_TEXT)
            value = option.parse(text)
        except ValueError as error:
            # The value is left out: it may hold a password.
            source = f" (from {variable})" if overriding else ""
            raise SetupError(f"{PREFIX}{key}{source} is wrong: {error}.") from None
        return self.here / value.expanduser() if isinstance(value, Path) else value


def _variable(key: str) -> str:
    return key.upper().replace(".", "_").replace("-", "_")


def _refuse_syntax_of_other_files(text: str, is_free_text: bool) -> None:
    remedy = "or set the value in the environment if that is part of it"
    if _SWALLOWED_LINE.search(text):
        raise ValueError("the setting below it is indented, which makes that line part of this value")
    if _COMMENT.search(text) and not is_free_text:
        raise ValueError(f"move the comment to a line of its own, {remedy}")
    if _QUOTED.fullmatch(text) and not is_free_text:
        raise ValueError(f"remove the quotes, {remedy}")
