"""What a mapping may hold: Keystone's schemas, and nothing that would fail only at a login."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from pyramid_identity.features.federation.mapping import patterns, templates
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.record import Json, is_storable

SCHEMA_VERSIONS = ("1.0", "2.0", "3.0")
CONDITIONS = ("any_one_of", "not_any_of")  # a remote with one of these gives no values
FILTERS = ("whitelist", "blacklist")
PROJECTS_JSON = re.compile(r"\{?([0-9]{1,9})\}?")

Shape = Callable[[Any, str], None]  # takes a value and its place, and raises `Fault`


class Fault(Invalid):
    def __init__(self, place: str, cause: str) -> None:
        self.finding = f"{place} {cause}"
        super().__init__(f"Invalid input: {self.finding}.")


def check(rules: Any, schema_version: Any) -> None:
    """Raise `Invalid` with the place of the first fault."""
    _choice(*SCHEMA_VERSIONS)(schema_version, "schema_version")

    def rule(value: Any, place: str) -> None:
        _object({"remote": _array(_remote, filled=True), "local": _anything}, ["local", "remote"])(value, place)
        check_local(value, schema_version, place)

    _array(rule, filled=True)(rules, "rules")


def sources(rule: Json) -> list[str]:
    """The attributes that `{0}`, `{1}` and so on stand for."""
    return [remote["type"] for remote in rule["remote"] if not remote.keys() & CONDITIONS]


def holds_keystone_groups(template: str, attributes: Sequence[str]) -> bool:
    """Whether it stands for the attribute in which another cloud spells out each group with its domain."""
    remote = templates.whole_remote(template)
    return remote is not None and attributes[remote].lower().endswith("openstack_groups")


def check_local(rule: Json, schema_version: str, rule_place: str) -> None:
    attributes = sources(rule)

    def given(remote: int, place: str) -> None:
        if remote >= len(attributes):
            choice = {0: "none", 1: "only {0}"}.get(len(attributes), f"only {{0}} to {{{len(attributes) - 1}}}")
            hint = " (a remote with any_one_of or not_any_of gives no value)" * (len(attributes) < len(rule["remote"]))
            raise Fault(place, f"uses {{{remote}}}, but the rule's remotes give {choice}{hint}")

    def template(value: Any, place: str) -> None:
        for part in _parsed(templates.parse, value, place):
            if isinstance(part, templates.Placeholder):
                given(part.remote, place)

    def several(value: Any, place: str) -> None:
        for each in _parsed(templates.listed, value, place):
            template(each, place)
            if each.startswith("JSON:"):
                raise Fault(place, "must not spell out JSON; use `group` for a group with a domain of its own")

    def projects_json(value: Any, place: str) -> None:
        if not (found := _parsed(PROJECTS_JSON.fullmatch, value, place)):
            raise Fault(place, "must be one placeholder, such as {0}")
        given(int(found[1]), place)

    domain = _domain(template)

    def group(value: Any, place: str) -> None:
        by_id = isinstance(value, dict) and "id" in value
        (_object({"id": template}) if by_id else _named_group(template))(value, place)

    user = {"id": template, "name": template, "email": template, "domain": domain}
    fields = {
        "user": _object(user | {"type": _choice("ephemeral", "local")}),
        "group": group,
        "groups": several,
        "group_ids": several,
        "domain": domain,
        "projects": _projects(template, _since("2.0", schema_version, domain)),
        "projects_json": _since("3.0", schema_version, projects_json),
    }

    def local(value: Any, place: str) -> None:
        _object(fields)(value, place)
        if "groups" in value and "domain" not in value and not holds_keystone_groups(value["groups"], attributes):
            raise Fault(f"{place}.domain", "is required beside `groups`, unless they come from openstack_groups")

    _array(local)(rule["local"], f"{rule_place}.local")


def check_asserted_projects(value: Any, place: str) -> None:
    _projects(_text, _domain(_text))(value, place)


def check_asserted_group(value: Any, place: str) -> None:
    _named_group(_text)(value, place)


def _remote(value: Any, place: str) -> None:
    is_regex = isinstance(value, dict) and value.get("regex") is True
    lists = dict.fromkeys(CONDITIONS + FILTERS, _array(_pattern if is_regex else _text))
    _object({"type": _text, "regex": _boolean, **lists}, ["type"])(value, place)
    chosen = value.keys() & lists
    if len(chosen) > 1:
        raise Fault(place, f"must have only one of {', '.join(lists)}")
    if "regex" in value and not chosen:
        raise Fault(f"{place}.regex", f"needs one of {', '.join(lists)} beside it")


def _projects(text: Shape, domain: Shape) -> Shape:
    roles = _array(_object({"name": text}, ["name"]))
    return _array(_object({"name": text, "roles": roles, "domain": domain}, ["name", "roles"]))


def _named_group(text: Shape) -> Shape:
    return _object({"name": text, "domain": _domain(text)}, ["name", "domain"])


def _domain(text: Shape) -> Shape:
    def shape(value: Any, place: str) -> None:
        _object({"id": text, "name": text})(value, place)
        if not any(value.values()):
            raise Fault(place, "needs an id or a name")

    return shape


def _since(first: str, schema_version: str, shape: Shape) -> Shape:
    def too_early(value: Any, place: str) -> None:
        raise Fault(place, f"needs schema_version {first}")

    return shape if schema_version >= first else too_early


def _object(fields: Mapping[str, Shape], required: Collection[str] = ()) -> Shape:
    def shape(value: Any, place: str) -> None:
        if not isinstance(value, dict):
            raise Fault(place, "must be an object")
        for key in value:
            if key not in fields:
                raise Fault(place, f"must not have the attribute {key[:64]!a}; it takes {', '.join(fields)}")
        for key, field in fields.items():
            if key in value:
                field(value[key], f"{place}.{key}")
            elif key in required:
                raise Fault(f"{place}.{key}", "is required")

    return shape


def _array(item: Shape, *, filled: bool = False) -> Shape:
    def shape(value: Any, place: str) -> None:
        if not isinstance(value, list):
            raise Fault(place, "must be a list")
        if filled and not value:
            raise Fault(place, "must not be empty")
        for position, each in enumerate(value):
            item(each, f"{place}.{position}")

    return shape


def _choice(*choices: str) -> Shape:
    def shape(value: Any, place: str) -> None:
        if value not in choices:
            raise Fault(place, "must be one of " + ", ".join(f'"{each}"' for each in choices))

    return shape


def _text(value: Any, place: str) -> None:
    if not isinstance(value, str):
        raise Fault(place, "must be a string")
    if not is_storable(value):
        raise Fault(place, "must hold no NUL character or lone surrogate")


def _parsed(parse: Callable[[str], Any], value: Any, place: str) -> Any:
    _text(value, place)
    try:
        return parse(value)
    except ValueError as error:
        raise Fault(place, str(error)) from None


def _pattern(value: Any, place: str) -> None:
    _parsed(patterns.compiled, value, place)


def _boolean(value: Any, place: str) -> None:
    if not isinstance(value, bool):
        raise Fault(place, "must be true or false")


def _anything(value: Any, place: str) -> None:
    pass
