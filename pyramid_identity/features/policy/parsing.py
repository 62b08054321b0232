"""From a file's entries to rules. oslo.policy parses them; what it would silently deny stops the start."""

import ast
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from oslo_policy import policy as oslo

from pyramid_identity.features.policy import reading
from pyramid_identity.features.policy.checks import Check, Fixed, Joined, Match, Not
from pyramid_identity.features.policy.reading import Entry, Text
from pyramid_identity.features.policy.rules import PREFIX, Policy, Rule, scope_types

# oslo.policy gives `!` for whatever it cannot parse, so a real `!` goes in as another check that is never true.
_NEVER = "0:1"
_NOBODY = re.compile(r"(?<!\S)(\(*)!(\)*)(?!\S)")
_PLACEHOLDER = re.compile(r"%%|%\(([^()]+)\)s")
_TRUSTOR, _TRUSTEE = (f"user_id:%(target.trust.{party}_user_id)s" for party in ("trustor", "trustee"))
# Old files leave these rules empty, from when Keystone decided in code. It still does so, if they are.
IF_EMPTY = {
    **dict.fromkeys(("get_trust", "list_roles_for_trust", "get_role_for_trust"), f"{_TRUSTOR} or {_TRUSTEE}"),
    "delete_trust": _TRUSTOR,
    "list_trusts": "rule:admin_required",
}


def load(path: Path, enforce_scope: bool) -> Policy:
    found = reading.entries(path)
    entries = {entry.name: entry for entry in found}
    parser = _Parser(path, entries)
    rules = {}
    for name, entry in entries.items():
        operation = name.removeprefix(PREFIX)
        scopes = scope_types(operation) if enforce_scope else None
        rules[name] = Rule(name, entry.line, parser.check(name), list(_references(parser.trees[name])), scopes)
    return Policy(path, rules, [(each.name, each.line) for each in found if entries[each.name] is not each])


class _Parser:
    def __init__(self, path: Path, entries: dict[str, Entry]) -> None:
        self._path, self._entries = path, entries
        self.trees = {name: _tree(entry.text) for name, entry in entries.items()}
        for operation, text in IF_EMPTY.items():
            if str(self.trees.get(PREFIX + operation)) == "@":
                self.trees[PREFIX + operation] = _tree(text)

    def check(self, name: str, is_negated: bool = False, within: tuple[str, ...] = ()) -> Check:
        if name not in self.trees:
            return Fixed(is_negated)  # it may be one of Keystone's defaults, so it must not admit under a `not` either
        try:
            if name in within:
                raise ValueError(f"refers to itself: {' > '.join((*within[within.index(name) :], name))}")
            return self._converted(self.trees[name], is_negated, (*within, name))
        except ValueError as error:
            raise reading.fault(self._path, self._entries[name].line, f"the rule {name!r} {error}") from None

    def _converted(self, node: Any, is_negated: bool, within: tuple[str, ...]) -> Check:
        if isinstance(node, oslo.AndCheck | oslo.OrCheck):
            parts = [self._converted(part, is_negated, within) for part in node.rules]
            return Joined(parts, decisive=isinstance(node, oslo.OrCheck))
        if isinstance(node, oslo.NotCheck):
            return Not(self._converted(node.rule, not is_negated, within))
        if isinstance(node, oslo.RuleCheck):
            return self.check(node.match, is_negated, within)
        if isinstance(node, oslo.Check):
            return _match(node.kind, node.match)
        if str(node) == "@":
            return Fixed(True)
        raise ValueError("does not parse. Expected checks such as role:admin, joined by and, or, not and parentheses")


def _tree(text: Text) -> Any:
    def plain(part: str) -> str:
        return _NOBODY.sub(rf"\g<1>{_NEVER}\g<2>", part)

    rule: Any = plain(text) if isinstance(text, str) else [list(map(plain, checks)) for checks in text]
    log = logging.getLogger("oslo_policy._parser")
    was_disabled, log.disabled = log.disabled, True  # its traceback would bury the message that names the line
    try:
        return oslo.Rules.from_dict({"": rule})[""]
    finally:
        log.disabled = was_disabled


def _references(node: Any) -> Iterator[str]:
    if isinstance(node, oslo.RuleCheck):
        yield node.match
    for part in [node.rule] if isinstance(node, oslo.NotCheck) else getattr(node, "rules", ()):
        yield from _references(part)


def _match(left: str, template: str) -> Match:
    if left.lower() in ("http", "https"):
        raise ValueError(f"has an {left}: check, and no rule may call out")
    if not template:
        raise ValueError(f"has nothing after {left}:")
    if "%" in _PLACEHOLDER.sub("", template):
        raise ValueError(f"has a % in {left}:{template} that is neither %(name)s nor %%")
    try:
        literal = str(ast.literal_eval(left))
    except ValueError:
        literal = None
    except (SyntaxError, TypeError):
        raise ValueError(f"has {left!r} before a colon, where a credential or a 'quoted' value belongs") from None
    return Match(tuple(left.split(".")), literal, template, [key for key in _PLACEHOLDER.findall(template) if key])
