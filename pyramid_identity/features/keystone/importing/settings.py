"""What becomes of keystone.conf's settings and of policy overrides."""

import json
import shlex
from collections import defaultdict
from pathlib import Path

import yaml

from pyramid_identity.core.configuration import OWN_OPTIONS
from pyramid_identity.core.identity import Identity
from pyramid_identity.features.keystone.importing import federation, notifications
from pyramid_identity.features.keystone.importing.conf import Conf, read_text
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import words

# Keystone's option, and our setting of the same meaning.
EQUIVALENTS = {
    ("DEFAULT", "public_endpoint"): "public_url",
    ("DEFAULT", "list_limit"): "list_limit",
    ("DEFAULT", "max_project_tree_depth"): "project.max_depth",
    ("token", "expiration"): "token.lifetime",
    ("token", "allow_expired_window"): "token.allow_expired",
    ("receipt", "expiration"): "auth.receipt_lifetime",
    ("trust", "max_redelegation_count"): "trust.max_redelegations",
    ("unified_limit", "enforcement_model"): "limits.model",
    ("cors", "allowed_origin"): "cors.origins",
    ("security_compliance", "lockout_failure_attempts"): "lockout.attempts",
    ("security_compliance", "lockout_duration"): "lockout.seconds",
    ("security_compliance", "unique_last_password_count"): "password.history",
    ("security_compliance", "password_expires_days"): "password.expires_days",
    ("security_compliance", "minimum_password_age"): "password.minimum_age_days",
    ("security_compliance", "change_password_upon_first_use"): "password.change_on_first_use",
    ("security_compliance", "password_regex"): "password.regex",
    ("security_compliance", "password_regex_description"): "password.regex_description",
    ("security_compliance", "disable_user_account_days_inactive"): "user.inactive_days",
}
POLICY_FILE = "keystone-policy.yaml"
# The groups whose `driver` says where Keystone keeps data.
STORED_GROUPS = words(
    "resource assignment role catalog credential policy trust oauth1 application_credential unified_limit "
    "endpoint_filter endpoint_policy domain_config identity_mapping"
)


def review(plan: Plan, conf: Conf, target: Identity) -> None:
    """Call it last: whatever option has not been read by then has no effect."""
    for group in STORED_GROUPS:
        if (driver := conf.get(group, "driver", "sql")) != "sql":
            plan.losses.append(f"[{group}] driver is {driver}: only what the SQL database holds comes over.")
    _compare_settings(plan, conf, target)
    notifications.review(plan, conf, target)
    if not target.features["keystone"]["way_back"]:
        plan.notes.append("To be able to go back with passwords, set identity.keystone.way_back = true before serving.")
    offered = {*target.methods, *federation.method_names(plan)}
    if missing := [name for name in conf.get("auth", "methods", (), words) if name not in offered]:
        plan.without_effect.append(f"[auth] methods that identity.auth.methods does not offer: {', '.join(missing)}")
    _carry_policy(plan, conf, target)
    unasked = defaultdict(list)
    for group, name in conf.unasked():
        unasked[group].append(name)
    plan.without_effect += [f"[{group}] {', '.join(names)}" for group, names in unasked.items()]


def _compare_settings(plan: Plan, conf: Conf, target: Identity) -> None:
    ours = {option.name: (option, getattr(target.settings, attribute)) for attribute, option in OWN_OPTIONS.items()}
    locks = conf.get("security_compliance", "lockout_failure_attempts")
    for (group, name), setting in EQUIVALENTS.items():
        option, value = ours[setting]
        if text := conf.get(group, name, "1800" if locks and name == "lockout_duration" else None):
            try:
                if option.parse(text) != value:
                    plan.settings.append(f"identity.{setting} = {text.replace('%', '%%')}")
            except ValueError as error:
                plan.without_effect.append(f"[{group}] {name}, since identity.{setting} {error}")


def _carry_policy(plan: Plan, conf: Conf, target: Identity) -> None:
    """Overrides count only together with Keystone's defaults, so it takes the whole policy to keep their meaning."""
    if not (overrides := _policy_overrides(conf)):
        return
    policy = target.features["policy"]
    if not policy:
        plan.settings.append(f"identity.policy.file = {POLICY_FILE}")
    generator = ["oslopolicy-policy-generator", "--namespace", "keystone", "--config-file", str(conf.path.absolute())]
    plan.notes += overrides
    plan.notes.append(
        f"To keep them, put Keystone's whole policy in {policy.path if policy else 'a file beside the .ini'}: "
        f"{shlex.join(generator)} --output-file {POLICY_FILE}"
    )
    if not conf.get("oslo_policy", "enforce_scope"):
        plan.notes.append(
            "Up to Caracal (25), [oslo_policy] enforce_scope was off by default. Coming from there, set "
            "identity.policy.enforce_scope = false."
        )
    elif not conf.flag("oslo_policy", "enforce_scope", True):
        plan.notes.append(
            "If this Keystone still heeds [oslo_policy] enforce_scope, set identity.policy.enforce_scope = false."
        )


def _policy_overrides(conf: Conf) -> list[str]:
    here = conf.path.parent
    files = [here / conf.get("oslo_policy", "policy_file", "policy.yaml"), here / "policy.json"]
    for folder in conf.repeated("oslo_policy", "policy_dirs") or ["policy.d"]:
        files += sorted((here / folder).glob("[!.]*"))
    found = ((path, _rule_names(path)) for path in dict.fromkeys(files) if path.is_file())
    return [f"Keystone has policy overrides in {path}: {names}." for path, names in found if names]


def _rule_names(path: Path) -> str:
    try:
        text = read_text(path)
        rules = json.loads(text) if path.suffix == ".json" else yaml.safe_load(text)
        return ", ".join(map(str, dict(rules or {})))
    except (SetupError, yaml.YAMLError, ValueError, TypeError):
        return "the file cannot be read"
