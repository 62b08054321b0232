"""A domain's stored configuration: options in groups, of which the secret ones go in and never come out."""

from collections.abc import Mapping
from typing import Any

import orjson

from pyramid_identity.core import hierarchy
from pyramid_identity.core.directories import options
from pyramid_identity.core.directories.options import IDENTITY
from pyramid_identity.core.directories.registry import Directories, secrets_of
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Option, discovery
from pyramid_identity.model.directories import DomainConfig
from pyramid_identity.model.errors import Conflict, Forbidden, Invalid, NotFound, SetupError
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import Json

COMPLIANCE = "security_compliance"


def show(unit: Unit, domain_id: str, group: str | None = None, option: str | None = None) -> Json:
    hierarchy.need_domain(unit, domain_id)
    return _part(shown(unit, domain_id), group, option)


def shown(unit: Unit, domain_id: str) -> Json:
    config = unit.get(DomainConfig, domain_id)
    return config.groups if config else {}


def put(unit: Unit, directories: Directories, domain_id: str, groups: Json) -> bool:
    """Replace the whole configuration. Returns whether the domain had none."""
    is_new = not _current(unit, domain_id, directories)
    _store(unit, domain_id, _checked(groups))
    return is_new


def update(
    unit: Unit,
    directories: Directories,
    domain_id: str,
    changes: Json,
    group: str | None = None,
    option: str | None = None,
) -> None:
    """`changes` holds groups; or, if the option is named, that option alone."""
    current = _current(unit, domain_id, directories)
    changes = _checked({group: changes} if group and option else changes)
    if group and (list(changes) != [group] or (option and list(changes[group]) != [option])):
        raise Forbidden("The config must hold what the path names, and nothing else.")
    if group:
        _part(current, group, option)
    _store(unit, domain_id, options.merged(current, changes))


def delete(unit: Unit, domain_id: str, group: str | None = None, option: str | None = None) -> None:
    current, left = _current(unit, domain_id), {}
    if group:
        _part(current, group, option)
        rest = {name: value for name, value in current[group].items() if option and name != option}
        left = {**current, group: rest}
    _store(unit, domain_id, left)


def defaults(group: str | None = None, option: str | None = None) -> Json:
    def of_group(name: str) -> Json:
        return {each.name: options.parse(each, None) for each in _need_group(name).values() if not each.secret}

    if group is None:
        return {name: of_group(name) for name in (IDENTITY, *discovery.installed()) if _declared(name)}
    if option and _need_option(group, option).secret:
        raise Forbidden(f"The option {option} is secret, and has no default.")
    return _part({group: of_group(group)}, group, option)


def compliance(unit: Unit, domain_id: str, option: str | None = None) -> Json:
    """The rule for passwords, which a dashboard shows to every user."""
    pattern = unit.settings.password_regex
    rule = {
        "password_regex": pattern.pattern if pattern else None,
        "password_regex_description": unit.settings.password_regex_description,
    }
    # The same answer whether or not the domain exists, since any user may ask.
    if domain_id != DEFAULT_DOMAIN or (option and option not in rule):
        raise Forbidden(f"Of {COMPLIANCE}, only {' and '.join(rule)} can be read, and only in the default domain.")
    return {option: rule[option]} if option else {COMPLIANCE: rule}


def _current(unit: Unit, domain_id: str, directories: Directories | None = None) -> Json:
    """The configuration to change, with its secrets. Given `directories`, one that the .ini overrides is refused."""
    unit.lock()
    hierarchy.need_domain(unit, domain_id)
    if directories and domain_id in directories.named_in_ini(unit):
        raise Conflict("The directory of this domain is set in the .ini, so the API cannot change it.")
    config = unit.get(DomainConfig, domain_id)
    return options.merged(config.groups, secrets_of(unit, config)) if config else {}


def _store(unit: Unit, domain_id: str, groups: Json) -> None:
    old = unit.get(DomainConfig, domain_id)
    were_secret = secrets_of(unit, old) if old else {}
    plain: dict[str, dict[str, Any]] = {}
    secret: dict[str, dict[str, Any]] = {}
    for group, values in groups.items():
        # What was secret stays so, even on a node that lacks the driver.
        hidden = {name for name, option in _declared(group).items() if option.secret} | set(were_secret.get(group, ()))
        for name, value in values.items():
            (secret if name in hidden else plain).setdefault(group, {})[name] = value
    sealed = keys.seal_secret(unit, orjson.dumps(secret).decode(), domain_id) if secret else None
    new = DomainConfig(id=domain_id, domain_id=domain_id, groups=plain, sealed_secrets=sealed)
    if plain or secret:
        unit.replace(old, new) if old else unit.insert(new)
    elif old:
        unit.erase(old)
    unit.directories_in_use = None


def _part(groups: Json, group: str | None, option: str | None) -> Json:
    if group is None and groups:
        return groups
    if group:
        if group in groups and option is None:
            return {group: groups[group]}
        if option and option in groups.get(group, ()):
            return {option: groups[group][option]}
        _need_option(group, option) if option else _need_group(group)
    what = f"the option {option} of {group}" if option else f"the group {group}" if group else "any option"
    raise NotFound(f"Could not find {what} in the domain's configuration.")


def _checked(groups: Json) -> Json:
    if not groups:
        raise Forbidden("The config must hold at least one option.")
    for group, values in groups.items():
        _need_group(group)
        if not (values and isinstance(values, dict)):
            raise Forbidden(f"config.{group} must be an object with at least one option.")
        for name, value in values.items():
            _check_value(group, _need_option(group, name), value)
    return groups


def _check_value(group: str, option: Option, value: Any) -> None:
    field = f"config.{group}.{option.name}"
    if options.names_file(option) and value:
        raise Forbidden(f"{field} names a file of the server. Only the .ini may, as identity.{group}.{option.name}.")
    try:
        parsed = options.parse(option, value)
    except ValueError as error:
        raise Invalid(f"{field} {error}.") from None
    # A name that is unknown here may be installed later. Until then the domain answers 503.
    if option is options.DRIVER and parsed != options.NO_DIRECTORY and parsed in discovery.installed():
        try:
            options.load(parsed)
        except SetupError as error:
            raise Forbidden(f"{field}: {error}") from None


def _declared(group: str) -> Mapping[str, Option]:
    """The options of a group. One that is unknown has none."""
    try:
        declared = (options.DRIVER, options.LIST_LIMIT) if group == IDENTITY else options.load(group).options
    except SetupError:
        return {}
    return {option.name: option for option in declared}


def _need_group(group: str) -> Mapping[str, Option]:
    if declared := _declared(group):
        return declared
    raise Forbidden(f"The group {group[:64]} is neither {IDENTITY} nor an installed directory driver, such as ldap.")


def _need_option(group: str, name: str) -> Option:
    if option := _need_group(group).get(name):
        return option
    raise Forbidden(f"The group {group} has no option {name[:64]}.")
