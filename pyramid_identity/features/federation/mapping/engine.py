"""What the rules that match make of a user. The order of precedence is Keystone's, since user ids depend on it."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from pyramid_identity.features.federation.connectors.interface import Attributes, Refused
from pyramid_identity.features.federation.mapping import templates, validation
from pyramid_identity.features.federation.mapping.matching import Miss, match
from pyramid_identity.features.federation.mapping.validation import Fault
from pyramid_identity.model.record import Json

_KEYSTONE_GROUP = "JSON:"


@dataclass(frozen=True)
class Mapped:
    """A domain has an `id`, a `name` or both. Where it is absent or None, the provider's own is meant."""

    user: Json  # `type`, and any of `id`, `name`, `email` and `domain`
    group_ids: Sequence[str]
    group_names: Sequence[Json]  # `name` and `domain`
    projects: Sequence[Json]  # `name`, `roles` (each has a `name`), and perhaps `domain`

    def to_json(self) -> str:
        """As `keystone-manage mapping_engine` prints it."""
        return json.dumps(asdict(self), indent=2)


def apply(rules: Sequence[Json], schema_version: str, attributes: Attributes) -> Mapped | None:
    """None if no rule matches, or none that says anything. Raises `Refused`.

    The rules may be an imported Keystone's, which `check` would refuse: a fault refuses the logins that reach it.
    """
    try:
        entries = list(_entries(rules, schema_version, attributes))
        return _merge(entries, has_default_domain=schema_version != "1.0") if entries else None
    except Fault as fault:
        raise Refused(f"In the mapping, {fault.finding}.") from None


def misses(rules: Sequence[Json], attributes: Attributes) -> list[str]:
    """For each rule that does not match, why. Call it after `apply` has returned."""
    with suppress(Fault):
        return [outcome.why for outcome in match(rules, attributes) if isinstance(outcome, Miss)]
    return []


class _Lacking(Fault):
    """For a group or an e-mail address this only means that there is none."""


@dataclass(frozen=True)
class _Entry:
    """One item of `local`, in a rule that matches."""

    local: Json
    place: str
    sources: Sequence[str]
    values: templates.Values

    def filled(self, key: str) -> Any:
        return self._fill(self.local[key], key) if key in self.local else None

    def _fill(self, part: Any, path: str) -> Any:
        if isinstance(part, dict):
            return {key: self._fill(each, f"{path}.{key}") for key, each in part.items()}
        if isinstance(part, list):
            return [self._fill(each, f"{path}.{position}") for position, each in enumerate(part)]
        try:
            return templates.fill(part, self.values)
        except (templates.NoValue, templates.SeveralValues) as error:
            kind, count = (_Lacking, "none") if isinstance(error, templates.NoValue) else (Fault, "several")
            source = self.sources[error.args[0]]
            raise kind(f"{self.place}.{path}", f"needs one value, and {source!r} gives {count}") from None

    def _each(self, key: str) -> Iterator[str]:
        for template in templates.listed(self.local[key]) if key in self.local else ():
            if template == self.local[key] and (remote := templates.whole_remote(template)) is not None:
                yield from self.values[remote]
            else:
                with suppress(_Lacking):
                    yield self._fill(template, key)

    def user(self) -> dict[str, Any]:
        user = {}
        for key, part in self.local["user"].items():
            if key != "email":
                user[key] = self._fill(part, f"user.{key}")
                continue
            # Many people have several addresses, and an address decides nothing.
            with suppress(templates.NoValue):
                try:
                    user[key] = templates.fill(part, self.values)
                except templates.SeveralValues:
                    user[key] = templates.fill(part, [values[:1] for values in self.values])
        return user

    def groups(self) -> Iterator[Json]:
        """Each has an `id`, or a `name` and a `domain`."""
        with suppress(_Lacking):
            if "group" in self.local:
                yield self.filled("group")
        yield from ({"id": each} for each in self._each("group_ids"))
        if "groups" not in self.local:
            return
        from_keystone = validation.holds_keystone_groups(self.local["groups"], self.sources)
        with suppress(_Lacking):
            domain = self.filled("domain")
            for text in self._each("groups"):
                group = {"name": text, "domain": domain}
                if from_keystone and (domain is None or text.startswith(_KEYSTONE_GROUP)):
                    place = f"a value for {self.place}.groups"
                    group = _json(text.removeprefix(_KEYSTONE_GROUP), place)
                    validation.check_asserted_group(group, place)
                if domain in (None, group["domain"]):  # a mapping that names the domain leaves no choice of it
                    yield group

    def projects(self, has_default_domain: bool) -> list[Json]:
        projects = self.filled("projects") or []
        if found := validation.PROJECTS_JSON.fullmatch(self.local.get("projects_json", "")):
            place = f"the value for {self.place}.projects_json"
            for text in filter(None, self.values[int(found[1])]):  # an empty list of a claim is an empty text
                asserted = _json(text, place)
                asserted = [asserted] if isinstance(asserted, dict) else asserted  # one of a claim's list
                validation.check_asserted_projects(asserted, place)
                projects += asserted
        if not has_default_domain:
            return projects
        return [each | {"domain": each.get("domain") or self.filled("domain")} for each in projects]


def _entries(rules: Sequence[Json], schema_version: str, attributes: Attributes) -> Iterator[_Entry]:
    for number, (rule, outcome) in enumerate(zip(rules, match(rules, attributes), strict=True)):
        if not isinstance(outcome, Miss):
            validation.check_local(rule, schema_version, f"rules.{number}")
            for position, local in enumerate(rule["local"]):
                yield _Entry(local, f"rules.{number}.local.{position}", validation.sources(rule), outcome)


def _merge(entries: Sequence[_Entry], has_default_domain: bool) -> Mapped:
    """The first user counts, the last projects, and all groups."""
    with_user = next((entry for entry in entries if entry.local.get("user")), None)
    user = with_user.user() if with_user else {}
    user.setdefault("type", "ephemeral")
    if has_default_domain and "domain" not in user:
        # Keystone looks at the last entry alone, and fails the login if that has no domain.
        user["domain"] = entries[-1].filled("domain") or (with_user.filled("domain") if with_user else None)
    groups = _distinct(group for entry in entries for group in entry.groups())
    with_projects = [entry for entry in entries if entry.local.keys() & {"projects", "projects_json"}]
    return Mapped(
        user,
        group_ids=[group["id"] for group in groups if "id" in group],
        group_names=[group for group in groups if "name" in group],
        projects=with_projects[-1].projects(has_default_domain) if with_projects else [],
    )


def _distinct(groups: Iterable[Json]) -> list[Json]:
    return list({json.dumps(group, sort_keys=True): group for group in groups}.values())


def _json(text: str, place: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise Fault(place, "is not JSON") from None
