"""What a domain can be told about its directory, in the .ini or through the API."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pyramid_identity.drivers import Driver, Option, discovery
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import boolean, integer, or_off, words
from pyramid_identity.model.record import Json

# The group of a domain's own options. Each other group is named after a driver, and holds that driver's.
IDENTITY = "identity"
# As a domain's driver, this means no directory: its users are stored with all the others.
NO_DIRECTORY = "sql"

DRIVER = Option("driver", "The directory that the domain's users and groups come from.", NO_DIRECTORY)
LIST_LIMIT = Option("list_limit", "The most users or groups of the domain in one answer.", None, or_off(integer(0)))
KEEP_IDS = Option(
    "backward_compatible_ids", "For the default domain: show the directory's own ids, not hashes.", "false", boolean
)


# Looking for a driver reads the metadata of every installed package, which is too slow for a request.
_found = cache(discovery.load)


def is_directory(driver: type[Driver]) -> bool:
    return driver.read_only and "users" in driver.areas


def load(name: str) -> type[Driver]:
    driver = _found(name)
    if not is_directory(driver):
        raise SetupError(f"The driver {name!r} cannot serve one domain: it is not a read-only store of users.")
    return driver


def names_file(option: Option) -> bool:
    return option.parse is Path


def parse(option: Option, value: Any) -> Any:
    """The meaning of a JSON value, which is that of the text that an .ini would hold. Raises ValueError."""
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        value = ",".join(value)
    if isinstance(value, list | dict):
        raise ValueError("must be a string, a number, true, false or a list of strings")
    text = "" if value is None else str(value)
    text = text if option.secret else text.strip()
    if option.parse is words and value is not None:  # an empty list is a list, as in Keystone
        return words(text)
    chosen = text or option.default
    return None if chosen is None else option.parse(chosen)


def parse_all(driver: type[Driver], values: Json, files: Mapping[str, Any]) -> dict[str, Any]:
    """A driver's options from stored values. A file that they do not name is the one in `files`, from the .ini."""
    parsed = {}
    for option in driver.options:
        try:
            value = parse(option, values.get(option.name))
        except ValueError as error:
            raise SetupError(f"The option {option.name} is wrong: {error}.") from None
        parsed[option.name] = files.get(option.name) if value is None else value
        if option.required and parsed[option.name] is None:
            raise SetupError(f"The option {option.name} must be set.")
    return parsed


def merged(groups: Json, changes: Json) -> Json:
    """Options by group, changed one by one."""
    return {group: {**groups.get(group, {}), **changes.get(group, {})} for group in {**groups, **changes}}
