"""Whether a rule's `remote` holds for a user's attributes, and the values that it gives."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyramid_identity.features.federation.connectors.interface import Attributes
from pyramid_identity.features.federation.mapping.patterns import SECONDS, Searches
from pyramid_identity.features.federation.mapping.templates import Values
from pyramid_identity.features.federation.mapping.validation import CONDITIONS, FILTERS, Fault
from pyramid_identity.model.record import Json


class Miss(NamedTuple):
    why: str  # holds no value, since an attribute may be a token


def match(rules: Sequence[Json], attributes: Attributes) -> Iterator[Values | Miss]:
    """One outcome for each rule."""
    searches = Searches()
    for number, rule in enumerate(rules):
        yield _match(rule["remote"], attributes, searches, f"rules.{number}.remote")


def _match(remotes: Sequence[Json], attributes: Attributes, searches: Searches, place: str) -> Values | Miss:
    given = []
    for number, remote in enumerate(remotes):
        name, here = remote["type"], f"{place}.{number}"
        if not (values := attributes.get(name)):
            return Miss(f"{here}: there is no attribute {name!r}.")
        kind = next((key for key in CONDITIONS + FILTERS if key in remote), None)
        if kind is None:
            given.append(values)
            continue
        distinct = list(dict.fromkeys(values))
        found = _found(distinct, remote[kind], searches if remote.get("regex") else None, f"{here}.{kind}")
        if kind == "any_one_of" and not found:
            return Miss(f"{here}: no value of {name!r} is in any_one_of.")
        if kind == "not_any_of" and found:
            return Miss(f"{here}: a value of {name!r} is in not_any_of.")
        if kind in FILTERS:
            given.append([value for value in distinct if (value in found) == (kind == "whitelist")])
    return given


def _found(values: Sequence[str], entries: Sequence[str], searches: Searches | None, place: str) -> set[str]:
    entries = [entry for entry in entries if searches or isinstance(entry, str)]  # Keystone also stores numbers
    if searches is None:
        return set(values).intersection(entries)
    # Neither failure may pass for "not found", which not_any_of and blacklist would take for consent.
    try:
        return {value for value in values if any(searches.finds(entry, value) for entry in entries)}
    except TimeoutError:
        raise Fault(place, f"ran out of the {SECONDS:g} s that a mapping's regular expressions have") from None
    except (ValueError, TypeError):
        raise Fault(place, "holds a bad regular expression") from None
