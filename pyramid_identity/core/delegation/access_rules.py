"""Access rules: the calls that an application credential is limited to. Each belongs to a user, for reuse."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.delegations import AccessRule, ApplicationCredential
from pyramid_identity.model.errors import Forbidden
from pyramid_identity.model.record import Json

OWN_SERVICE = "identity"
# The work of matching is the product of a path's length and a pattern's.
LONGEST_PATH = 1024

_PIECE = re.compile(r"\*\*|\*|{[^}]*}|.", re.DOTALL)


def need(unit: Unit, user_id: str, id: str) -> AccessRule:
    return delegating.need_owned(unit, AccessRule, id, user_id=user_id)


def ids_for(unit: Unit, user_id: str, references: Iterable[Json]) -> list[str]:
    """Each reference is the id of one of the user's rules, or spells out a rule, which is created if it is new."""
    return list(dict.fromkeys(_found_or_made(unit, user_id, reference).id for reference in references))


def _found_or_made(unit: Unit, user_id: str, reference: Json) -> AccessRule:
    call = {name: reference[name] for name in ("service", "method", "path") if name in reference}
    if len(call) < 3:
        return need(unit, user_id, reference["id"])
    return unit.first(AccessRule, user_id=user_id, **call) or records.create(unit, AccessRule(user_id=user_id, **call))


def delete(unit: Unit, user_id: str, id: str) -> None:
    unit.lock()
    rule = need(unit, user_id, id)
    if any(id in each.access_rule_ids for each in unit.find(ApplicationCredential, user_id=user_id)):
        raise Forbidden("The access rule is in use. Delete its application credentials first.")
    records.delete(unit, rule)


def allow(rules: Sequence[AccessRule], method: str, prefix: str, path: str) -> bool:
    """Whether these rules let a token make a call to this service. It may always validate and revoke tokens.

    As in keystonemiddleware, a rule's path includes the `prefix` that the service is mounted under.
    """
    if path == "/v3/auth/tokens":
        return True
    own = (rule for rule in rules if (rule.service, rule.method) == (OWN_SERVICE, method))
    return len(path) <= LONGEST_PATH and any(
        matches(rule.path, quote(prefix + path, safe="/~!$&'()*+,;=:@")) for rule in own
    )


def matches(pattern: str, path: str) -> bool:
    """`*` and `{name}` stand for some text within one segment, and `**` for any text.

    A regular expression could take exponential time. Here bit N of `ends` says that the pattern so far can
    match the first N characters.
    """
    positions: dict[str, int] = {}
    for position, character in enumerate(path):
        positions[character] = positions.get(character, 0) | 1 << position
    anything = (1 << len(path)) - 1
    in_segment = anything & ~positions.get("/", 0)
    ends = 1
    for piece in _PIECE.findall(pattern):
        if piece == "**":
            ends = _run_on(ends, anything)
        elif piece == "*" or len(piece) > 1:
            ends = _run_on((ends & in_segment) << 1, in_segment)
        else:
            ends = (ends & positions.get(piece, 0)) << 1
    return bool(ends >> len(path))


def _run_on(ends: int, allowed: int) -> int:
    """Extend each end over any run of allowed characters. The sum's carry travels along the run."""
    return ends | ((allowed + (ends & allowed)) ^ allowed)
