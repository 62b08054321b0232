"""Regions, services and endpoints, and the catalog that a token carries."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pyramid_identity.core.catalog import endpoint_filter
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.catalog import Endpoint, Region, Service
from pyramid_identity.model.errors import Conflict, Forbidden, Invalid
from pyramid_identity.model.record import Json

# `$(name)s` or `%(name)s`. A malformed one matches too, so that it can be refused.
PLACEHOLDER = re.compile(r"[$%]\((\w*)(\)s)?")
PLACEHOLDER_NAMES = ("project_id", "tenant_id", "user_id")


class Entry(NamedTuple):
    service: Service
    endpoints: Sequence[tuple[Endpoint, str]]  # each with its URL filled in


def for_token(unit: Unit, user_id: str, project_id: str | None) -> list[Entry]:
    return entries(unit, chosen_for(unit, project_id), user_id, project_id)


_NONE_CHOSEN = frozenset[str]()  # one for all projects in the cache


def chosen_for(unit: Unit, project_id: str | None) -> frozenset[str]:
    return frozenset(endpoint_filter.endpoint_ids(unit, project_id) if project_id else ()) or _NONE_CHOSEN


def entries(unit: Unit, chosen: frozenset[str], user_id: str, project_id: str | None) -> list[Entry]:
    """The enabled services and endpoints. Without a project, endpoints that need one are left out.

    If any endpoints are chosen, it holds those alone, and no service that is then empty.
    """
    values = {"user_id": user_id} | ({"project_id": project_id, "tenant_id": project_id} if project_id else {})
    by_service: dict[str, list[tuple[Endpoint, str]]] = {}
    for endpoint in unit.find(Endpoint, enabled=True):
        if (not chosen or endpoint.id in chosen) and (url := _filled(endpoint.url, values)):
            by_service.setdefault(endpoint.service_id, []).append((endpoint, url))
    found = (Entry(service, by_service.get(service.id, [])) for service in unit.find(Service, enabled=True))
    return [entry for entry in found if entry.endpoints or not chosen]


def _filled(url: str, values: Mapping[str, str]) -> str | None:
    try:
        return PLACEHOLDER.sub(lambda match: values[match[1]], url) if "(" in url else url
    except KeyError:
        return None


def create_region(unit: Unit, attributes: Json) -> Region:
    region = Region.new(attributes)
    if region.id.endswith("/") or region.id in (".", ".."):
        raise Invalid("The id of a region must not end in a slash, or be . or ..: no URL would lead to it.")
    _refuse_cycle(unit, region.id, region.parent_region_id)
    return records.create(unit, region)


def update_region(unit: Unit, id: str, changes: Json) -> Region:
    old = records.current(unit, Region, id)
    _refuse_cycle(unit, id, changes.get("parent_region_id"))
    return records.update(unit, old, changes)


def _refuse_cycle(unit: Unit, id: str, parent_id: str | None) -> None:
    unit.lock()
    while parent_id:
        if parent_id == id:
            raise Conflict(f"This parent_region_id would make the region {id} its own ancestor.")
        parent_id = unit.need(Region, parent_id).parent_region_id


def delete_region(unit: Unit, id: str) -> None:
    region = records.current(unit, Region, id)
    if unit.is_writable(Region):
        if unit.first(Endpoint, region_id=id):
            raise Forbidden(f"The region {id} cannot be deleted while it has endpoints.")
        if unit.first(Region, parent_region_id=id):
            raise Conflict(f"The region {id} cannot be deleted while it has child regions.")
    records.delete(unit, region)


def create_endpoint(unit: Unit, attributes: Json) -> Endpoint:
    return records.create(unit, Endpoint.new(_checked(unit, attributes)))


def update_endpoint(unit: Unit, id: str, changes: Json) -> Endpoint:
    old = records.current(unit, Endpoint, id)
    # Answers have the region under both names. Sent back, the one that is unchanged must not undo the other.
    if {"region", "region_id"} <= changes.keys():
        stale = "region" if changes["region"] == old.region_id else "region_id"
        changes = {name: value for name, value in changes.items() if name != stale or value != old.region_id}
    return records.update(unit, old, _checked(unit, changes))


def _checked(unit: Unit, attributes: Json) -> Json:
    """An endpoint's attributes. The older `region` stands for `region_id`, and creates a region that is missing."""
    for match in PLACEHOLDER.finditer(attributes.get("url", "")):
        if match[1] not in PLACEHOLDER_NAMES or not match[2]:
            known = ", ".join(f"$({name})s" for name in PLACEHOLDER_NAMES)
            raise Invalid(f"url has the placeholder {match[0][:64]}, and takes only {known}.")
    checked = dict(attributes)
    region_id = checked.pop("region", None)
    if region_id is not None and not checked.get("region_id"):
        checked["region_id"] = region_id or None
        unit.lock()
        if region_id and unit.get(Region, region_id) is None:
            create_region(unit, {"id": region_id})
    return checked
