"""What is amiss in a file that parses. The start logs it, and `doctor` shows it."""

import difflib
import importlib
import pkgutil
from collections.abc import Iterable, Iterator
from functools import cache

from pyramid_identity import assembly
from pyramid_identity.api import v2, v3
from pyramid_identity.api.routing.routes import Route
from pyramid_identity.core.settings import Settings
from pyramid_identity.core.upkeep.diagnosis import Finding, error, warning
from pyramid_identity.features.policy import acts, credentials, targets
from pyramid_identity.features.policy.checks import Match
from pyramid_identity.features.policy.credentials import Credentials
from pyramid_identity.features.policy.rules import PREFIX, Policy, Rule
from pyramid_identity.model.roles import ADMIN

WHOLE = "Take the whole policy from: oslopolicy-policy-generator --namespace keystone"
# Keystone declares these, and never asks them.
NEVER_ASKED = (f"{PREFIX}list_projects_for_user", f"{PREFIX}list_domains_for_user")
# Whoever may do one of these to any record can become an admin of the cloud.
WAYS_UP = ("update_user", "create_grant", "create_system_grant_for_user", "add_user_to_group", "create_credential")


@cache
def routes() -> list[Route]:
    """Commands have no application that they could ask."""
    for package in (v3, v2):
        for module in pkgutil.iter_modules(package.__path__):
            importlib.import_module(f"{package.__name__}.{module.name}")
    apis = (v3.V3, v2.V2, *(part.API for part in assembly.parts("routes").values()))
    return [route for api in apis for route in api.routes]


def names_of_operations() -> set[str]:
    return {each.rule for route in routes() for each in route.operations.values() if each.rule} | acts.VARIANTS


def deciding(policy: Policy) -> list[Rule]:
    names = names_of_operations()
    return [rule for name, rule in policy.of_operations().items() if name in names]


def findings(policy: Policy, settings: Settings) -> Iterator[Finding]:
    if not policy.rules:  # as the generator leaves it when it fails
        yield warning(f"{policy.path} holds no rule, so every operation keeps its ACL. {WHOLE}")
    in_use = _with_references(policy, deciding(policy))
    for name in sorted({name for rule in in_use for name in rule.references} - policy.rules.keys()):
        users = _listed(rule for rule in in_use if name in rule.references)
        yield error(f"{policy.path}: the rule {name!r} is undefined, and admits nobody in {users}. {WHOLE}")
    yield from _without_effect(policy, [rule for rule in policy.rules.values() if rule not in in_use])
    for name, line in policy.overridden:
        yield warning(f"{policy.path}: {name} (line {line}) is without effect, since {policy.rules[name]} replaces it.")
    yield from _unknown_names(policy)
    if settings.admin_scope == "confined":
        yield from _ways_up(policy)


def _with_references(policy: Policy, rules: list[Rule]) -> list[Rule]:
    found = list(rules)
    for rule in found:
        referred = (policy.rules.get(name) for name in dict.fromkeys(rule.references))
        found.extend([each for each in referred if each and each not in found])
    return found


def _without_effect(policy: Policy, idle: list[Rule]) -> Iterator[Finding]:
    known = [PREFIX + name for name in names_of_operations()]
    unknown = [rule for rule in idle if ":" in rule.name and rule.name not in NEVER_ASKED]
    for rule in unknown:
        nearest = difflib.get_close_matches(rule.name.lower(), known, n=1, cutoff=0)[0]
        yield warning(f"{policy.path}: {rule} is without effect: no operation has that name. The nearest is {nearest}.")
    if rest := [rule for rule in idle if rule not in unknown]:
        is_whole = policy.rules.keys() >= set(known)
        remedy = "" if is_whole else f" An operation that the file does not name keeps its ACL. {WHOLE}"
        yield warning(
            f"{policy.path}: without effect, since no operation's rule uses them: {_listed(rest, None)}.{remedy}"
        )


def _unknown_names(policy: Policy) -> Iterator[Finding]:
    """Such a check is never true. Releases before Keystone 30 had the body and the filters under bare names."""
    roots = {*targets.ROOTS, *(name for route in routes() for name in route.variables)}
    users: dict[str, dict[Rule, None]] = {}
    for rule in deciding(policy):
        for leaf in rule.check.leaves():
            if isinstance(leaf, Match):
                unknown = [f"%({key})s" for key in leaf.keys if key.partition(".")[0] not in roots]
                if leaf.literal is None and leaf.path[0] not in credentials.NAMES:
                    unknown.append(f"the credential {leaf.path[0]!r}")
                for name in unknown:
                    users.setdefault(name, {})[rule] = None
    for name, rules in users.items():
        yield warning(f"{policy.path}: no request has {name}, so its check is never true in {_listed(rules)}.")


def _ways_up(policy: Policy) -> Iterator[Finding]:
    tenant = {"project_id": "any", "domain_id": None, "system_scope": None, "is_admin_project": False}
    admin, rules = Credentials({**tenant, "roles": [ADMIN]}), policy.of_operations()
    if found := [rules[name] for name in WAYS_UP if name in rules and rules[name].given(admin) is True]:
        yield warning(
            f"{policy.path}: the admin of any project can rise to run the cloud by {_listed(found, None)}, although "
            "identity.admin_scope is confined. Write role:admin and is_admin_project:True for the cloud's admins."
        )


def _listed(rules: Iterable[Rule], most: int | None = 5) -> str:
    names = list(map(str, rules))
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if most and len(names) > most else "")
