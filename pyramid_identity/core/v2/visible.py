"""The tenants, users, groups, roles and grants that v2.0 sees: those in the Default domain."""

from collections.abc import Mapping
from typing import Any

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignment_list
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.catalog import Service
from pyramid_identity.model.errors import Conflict, NotFound
from pyramid_identity.model.projects import DEFAULT_DOMAIN, NO_DOMAIN, Project
from pyramid_identity.model.record import KEY_LENGTH, R, Record, hashed_id
from pyramid_identity.model.roles import SYSTEM, Actor, Grant, Role, Scope
from pyramid_identity.model.users import Group, User

# The records that v2.0 sees. A domain has no domain of its own, so it is never a tenant.
VISIBLE: Mapping[type[Record], Mapping[str, Any]] = {
    Project: {"domain_id": DEFAULT_DOMAIN},
    User: {"domain_id": DEFAULT_DOMAIN},
    Group: {"domain_id": DEFAULT_DOMAIN},
    Role: {"domain_id": NO_DOMAIN},
    Service: {},
}


def is_visible(record: Record | None) -> bool:
    return record is not None and VISIBLE[type(record)].items() <= record.__dict__.items()


def find(unit: Unit, cls: type[R], id: str | None, or_name: bool = False) -> R | None:
    """`or_name` takes an id that matches nothing for a name, which is how the drafts' examples read."""
    record = unit.get(cls, id)
    if is_visible(record):
        return record
    return named(unit, cls, id) if id and or_name else None


def need(unit: Unit, cls: type[R], id: str, or_name: bool = False) -> R:
    return _found(find(unit, cls, id, or_name), cls, id)


def named(unit: Unit, cls: type[R], name: str) -> R | None:
    if cls is not Service:
        return hierarchy.named(unit, cls, name, VISIBLE[cls]["domain_id"])
    namesakes = unit.find(cls, name=name[: KEY_LENGTH + 1])
    if len(namesakes) > 1:
        raise Conflict(f"Several services are named {name}. Give the id of one.")
    return next(iter(namesakes), None)


def need_named(unit: Unit, cls: type[R], name: str) -> R:
    return _found(named(unit, cls, name), cls, name)


def _found(record: R | None, cls: type[R], reference: str) -> R:
    if record is None:
        raise NotFound(f"Could not find {'tenant' if cls is Project else cls.kind.name}: {reference[:KEY_LENGTH]}.")
    return record


# Grants


def grant_of(user_id: str, tenant_id: str | None, role_id: str) -> Grant:
    """With no tenant, that of a global role."""
    return Grant.of(Actor("user", user_id), Scope("project", tenant_id) if tenant_id else SYSTEM, role_id)


def role_refs(unit: Unit, user_id: str) -> list[Grant]:
    """A user's direct grants of global roles, on tenants and on the system."""
    grants = unit.find(Grant, user_id=user_id, inherited=False)
    tenants = unit.by_id(Project, {grant.scope_id for grant in grants if grant.scope_type == "project"})
    given = unit.by_id(Role, {grant.role_id for grant in grants})
    return [
        grant
        for grant in grants
        if is_visible(given.get(grant.role_id)) and (grant.scope == SYSTEM or is_visible(tenants.get(grant.scope_id)))
    ]


def role_ref_id(grant: Grant) -> int:
    return derived_number(grant.actor.id, grant.scope_id, grant.role_id)


def assignments_on(unit: Unit, tenant_id: str, role_id: str | None = None) -> list[assignment_list.Assignment]:
    """The roles in effect on a tenant."""
    scope = Scope("project", need(unit, Project, tenant_id).id)
    return list(assignment_list.find(unit, assignment_list.Search(scope=scope, role_id=role_id, effective=True)))


# Groups. A tenant's group has the added attribute tenantId, and a global one has none.


def tenant_id_of(group: Group) -> str | None:
    tenant_id = group.extra.get("tenantId")
    return tenant_id if tenant_id and isinstance(tenant_id, str) else None


def need_group(unit: Unit, id: str, tenant_id: str | None) -> Group:
    if tenant_id:
        need(unit, Project, tenant_id)
    group = find(unit, Group, id, or_name=True)
    return _found(group if group and tenant_id_of(group) == tenant_id else None, Group, id)


def derived_number(*ids: str) -> int:
    """The integer id of something that is not stored: the first 6 bytes of SHA-256 over what it is made of."""
    return int(hashed_id(*ids)[:12], 16)
