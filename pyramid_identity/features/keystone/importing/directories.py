"""Domain configuration and id mappings: the domains whose users are in LDAP."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from pyramid_identity.core.directories import options
from pyramid_identity.core.directories.options import IDENTITY, NO_DIRECTORY
from pyramid_identity.core.identity import Identity
from pyramid_identity.features.keystone.importing.columns import record
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.database import Database, from_json
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.directories import DomainConfig, IdMapping
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.projects import DEFAULT_DOMAIN, Project
from pyramid_identity.model.users import Group, User

Groups = dict[str, dict[str, Any]]

LDAP, SECRET, IGNORED = "ldap", "password", "user_attribute_ignore"


def read(plan: Plan, database: Database, conf: Conf, target: Identity) -> None:
    for row in database.rows("id_mapping"):
        plan.add(record(IdMapping, row, id=row["public_id"]))
    is_enabled = conf.flag(IDENTITY, "domain_specific_drivers_enabled")
    from_database = conf.flag(IDENTITY, "domain_configurations_from_database")
    stored = _in_database(database)
    in_force = {} if not is_enabled else stored if from_database else _in_files(plan, conf)
    for domain_id, groups in (stored | in_force).items():
        if domain := plan.of(Project).get(domain_id):
            _add_config(plan, domain, groups)
            if domain_id not in in_force and _driver(groups) != NO_DIRECTORY:
                plan.losses.append(f"Keystone ignored the stored configuration of {describe(domain)}. Here it applies.")
            if groups is not stored.get(domain_id, groups):
                plan.losses.append(f"The stored configuration of {describe(domain)} gives way to its file.")

    main_driver = conf.get(IDENTITY, "driver", NO_DIRECTORY)
    if main_driver != NO_DIRECTORY:
        _carry_main_directory(plan, conf, target, main_driver)
    plan.has_directories = {main_driver, *map(_driver, in_force.values())} != {NO_DIRECTORY}
    people: list[User | Group] = [*plan.of(User).values(), *plan.of(Group).values()]
    for person in people:
        domain_id = person.domain_id
        if (_driver(in_force[domain_id]) if domain_id in in_force else main_driver) != NO_DIRECTORY:
            # Here it would be seen again, with its old password.
            plan.leave_out(person, "a directory hides it in Keystone")


def _driver(groups: Groups) -> str:
    return str(groups.get(IDENTITY, {}).get("driver") or NO_DIRECTORY).strip()


def _in_database(database: Database) -> dict[str, Groups]:
    configs: dict[str, Groups] = defaultdict(dict)
    for row in (*database.rows("whitelisted_config"), *database.rows("sensitive_config")):
        configs[row["domain_id"]].setdefault(row["group"], {})[row["option"]] = from_json(row["value"])
    return dict(configs)


def _in_files(plan: Plan, conf: Conf) -> dict[str, Groups]:
    folder = Path(conf.get(IDENTITY, "domain_config_dir", "/etc/keystone/domains"))
    try:
        paths = sorted(path for path in folder.iterdir() if path.match("keystone.*.conf"))
    except OSError as error:
        raise SetupError(f"Cannot read [identity] domain_config_dir, {folder}: {error.strerror}.") from None
    ids = {each.name: each.id for each in plan.of(Project).values() if each.is_domain}
    configs = {}
    for path in paths:
        if domain_id := ids.get(path.stem.removeprefix("keystone.")):
            file = Conf(path)
            configs[domain_id] = {group: values for group in (IDENTITY, LDAP) if (values := _group(file, group))}
            plan.without_effect += [f"[{group}] {name} in {path}" for group, name in file.unasked()]
        else:
            plan.without_effect.append(f"{path}, which names no domain")
    return configs


def _group(conf: Conf, group: str) -> dict[str, str]:
    """Keystone takes an empty list for a list. In an .ini it would mean the default, which is not empty."""
    values = conf.group(group)
    if group == LDAP and conf.repeated(LDAP, IGNORED):
        values.setdefault(IGNORED, "none")
    return values


def _add_config(plan: Plan, domain: Project, groups: Groups) -> None:
    shown = {
        group: {name: value for name, value in values.items() if name != SECRET} for group, values in groups.items()
    }
    secrets = {group: {SECRET: values[SECRET]} for group, values in groups.items() if SECRET in values}
    shown = {group: values for group, values in shown.items() if values}
    if shown or secrets:
        sealed = json.dumps(secrets) if secrets else None
        plan.add(DomainConfig(id=domain.id, domain_id=domain.id, groups=shown, sealed_secrets=sealed))
    if (name := _driver(groups)) != NO_DIRECTORY:
        try:
            parsed = options.parse_all(options.load(name), groups.get(name, {}), {})
        except SetupError as error:
            plan.losses.append(f"The directory of {describe(domain)} will not answer. {error}")
        else:
            if unknown := sorted(groups.get(name, {}).keys() - parsed.keys()):
                plan.without_effect.append(f"[{name}] {', '.join(unknown)} of {describe(domain)}")


def _carry_main_directory(plan: Plan, conf: Conf, target: Identity, driver: str) -> None:
    """Keystone's own [identity] driver has its place in the .ini, which the import does not write."""
    values = _group(conf, driver)
    keeps_ids = conf.flag("identity_mapping", "backward_compatible_ids", True)
    prefix = f"identity.domain.{DEFAULT_DOMAIN}"
    kept_here = _keeps_ids(target)
    if kept_here == keeps_ids:
        return
    if kept_here is not None:
        wanted = f"{prefix}.{options.KEEP_IDS.name} = {str(keeps_ids).lower()}"
        plan.losses.append(f"The users in {driver} get other ids, and so lose their grants, without {wanted}.")
        return
    try:
        known = {option.name for option in options.load(driver).options}
    except SetupError as error:
        known = set(values)
        plan.losses.append(f"The directory in [{IDENTITY}] driver will not answer. {error}")
    plan.settings += [f"{prefix}.driver = {driver}", f"{prefix}.{options.KEEP_IDS.name} = {str(keeps_ids).lower()}"]
    for name, value in values.items():
        if name in known:
            shown = "(as in keystone.conf)" if name == SECRET else value.replace("%", "%%")
            plan.settings.append(f"{prefix}.{driver}.{name} = {shown}")
        else:
            plan.without_effect.append(f"[{driver}] {name}")
    plan.losses.append(f"The users in {driver} cannot log in until the .ini has the {prefix} lines above.")


def _keeps_ids(target: Identity) -> bool | None:
    """Whether the .ini's directory for the default domain shows its own ids. None if there is no such directory."""
    if DEFAULT_DOMAIN in target.configuration.names(r"domain\.(.+)\.driver"):
        return bool(target.configuration.options(f"domain.{DEFAULT_DOMAIN}", [options.KEEP_IDS])[options.KEEP_IDS.name])
    return True if target.stores.by_area["users"].driver.read_only else None
