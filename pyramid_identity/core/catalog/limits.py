"""Registered limits, and the limits of projects and domains that override them."""

from collections.abc import Sequence
from math import inf

from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.catalog import Region, Service
from pyramid_identity.model.errors import Duplicate, Forbidden, Invalid
from pyramid_identity.model.limits import Limit, RegisteredLimit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json, Record

UNLIMITED = -1
MODELS = {
    "flat": "Each limit stands alone, whatever the hierarchy of projects.",
    "strict_two_level": "Projects lie directly under their domain, and no project's limit exceeds its domain's.",
}
RESOURCE = ("resource_name", "service_id", "region_id")  # together they name what is limited
_REFERENCES: dict[str, type[Record]] = {
    "service_id": Service,
    "region_id": Region,
    "project_id": Project,
    "domain_id": Project,
}


def register(unit: Unit, attributes: Json) -> RegisteredLimit:
    _check_references(unit, attributes)
    _refuse_duplicate(unit, attributes)
    return records.create(unit, RegisteredLimit.new(attributes))


def update_registered(unit: Unit, id: str, changes: Json) -> RegisteredLimit:
    old = records.current(unit, RegisteredLimit, id)
    _check_references(unit, changes)
    changed = {**old.to_row(), **changes}
    if any(changed[name] != getattr(old, name) for name in RESOURCE):
        _refuse_if_overridden(unit, old)
        _refuse_duplicate(unit, changed)
    new = records.update(unit, old, changes)
    _check_model(unit, new.id)
    return new


def delete_registered(unit: Unit, id: str) -> None:
    registered = records.current(unit, RegisteredLimit, id)
    _refuse_if_overridden(unit, registered)
    records.delete(unit, registered)


def create(unit: Unit, batch: Sequence[Json]) -> list[Limit]:
    """The model is checked once all are in, so a domain's limit may follow its projects'."""
    created = [_create(unit, attributes) for attributes in batch]
    for registered_id in {limit.registered_limit_id for limit in created}:
        _check_model(unit, registered_id, created)
    return created


def _create(unit: Unit, attributes: Json) -> Limit:
    _check_references(unit, attributes)
    place = unit.need(Project, attributes.get("project_id") or attributes["domain_id"])
    if attributes.get("domain_id") and not place.is_domain:
        raise Invalid("domain_id names a project, not a domain.")
    registered = _registered(unit, attributes)
    if registered is None:
        raise Forbidden(f"No limit is registered for {attributes['resource_name']} of that service and region.")
    owner = {"domain_id" if place.is_domain else "project_id": place.id}
    if unit.first(Limit, **owner, registered_limit_id=registered.id):
        raise Duplicate(f"{place.id} already has a limit for {registered.resource_name}.")
    fields = {**attributes, "project_id": None, "domain_id": None, **owner, "registered_limit_id": registered.id}
    return records.create(unit, Limit.new(fields))


def update(unit: Unit, id: str, changes: Json) -> Limit:
    limit = records.update(unit, records.current(unit, Limit, id), changes)
    _check_model(unit, limit.registered_limit_id, [limit])
    return limit


def delete(unit: Unit, id: str) -> None:
    limit = records.current(unit, Limit, id)
    records.delete(unit, limit)
    if limit.domain_id:
        _check_model(unit, limit.registered_limit_id, [limit])


def _check_references(unit: Unit, attributes: Json) -> None:
    unit.lock()
    for name, cls in _REFERENCES.items():
        if attributes.get(name) and unit.get(cls, attributes[name]) is None:
            raise Invalid(f"{name} names no {name.removesuffix('_id')}: {attributes[name]}.")


def _registered(unit: Unit, attributes: Json) -> RegisteredLimit | None:
    return unit.first(RegisteredLimit, **{name: attributes.get(name) for name in RESOURCE})


def _refuse_duplicate(unit: Unit, attributes: Json) -> None:
    if _registered(unit, attributes):
        raise Duplicate(f"A limit is already registered for {attributes['resource_name']} of that service and region.")


def _refuse_if_overridden(unit: Unit, registered: RegisteredLimit) -> None:
    if unit.first(Limit, registered_limit_id=registered.id):
        raise Forbidden(f"The registered limit {registered.id} is in use. First delete the limits that override it.")


def _check_model(unit: Unit, registered_id: str, changed: Sequence[Limit] | None = None) -> None:
    """Under `strict_two_level`, no project's limit exceeds its domain's, or the default if that has none.

    Only the places of `changed` are checked, so that limits set under `flat` can be mended one by one.
    """
    if unit.settings.limit_model == "flat":
        return
    default = unit.need(RegisteredLimit, registered_id).default_limit
    limits = unit.find(Limit, registered_limit_id=registered_id)
    values = {limit.project_id or limit.domain_id: limit.resource_limit for limit in limits}
    touched = {limit.project_id or limit.domain_id for limit in (limits if changed is None else changed)}
    for project in unit.find(Project, id={limit.project_id for limit in limits if limit.project_id}):
        most = values.get(project.domain_id, default)
        if touched & {project.id, project.domain_id} and _size(values[project.id]) > _size(most):
            raise Forbidden(f"The limit of the project {project.id} would exceed its domain's, which is {most}.")


def _size(limit: int) -> float:
    return inf if limit == UNLIMITED else limit
