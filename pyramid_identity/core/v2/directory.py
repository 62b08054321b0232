"""Tenants, users, groups and roles: the part of the directory that lies in the Default domain."""

from collections.abc import Mapping
from typing import Any

from pyramid_identity.core.access import assignment_list, assignments, roles
from pyramid_identity.core.storage import facts, records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import groups, hierarchy, projects, users
from pyramid_identity.core.v2 import derived_number
from pyramid_identity.drivers import Query
from pyramid_identity.model.catalog import Service
from pyramid_identity.model.errors import Conflict, NotFound
from pyramid_identity.model.kind import KEY_LENGTH
from pyramid_identity.model.projects import DEFAULT_DOMAIN, NO_DOMAIN, Project
from pyramid_identity.model.record import RECORDS, Json, R, Record
from pyramid_identity.model.roles import SYSTEM, Actor, Grant, Role, Scope
from pyramid_identity.model.users import Group, User

# The role that a user's tenantId gives it there.
TENANT_MEMBER = "_member_"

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


# Creating with an id that the client may have chosen. Deleting a record took its grants and ended its tokens.


def create_tenant(unit: Unit, attributes: Json) -> Project:
    _refuse_id_of_admin(unit, attributes, facts.ADMIN_PROJECT)
    return projects.create(unit, {**attributes, "domain_id": DEFAULT_DOMAIN})


def create_user(unit: Unit, attributes: Json) -> User:
    _refuse_id_of_admin(unit, attributes, facts.ADMIN_USER)
    if tenant_id := attributes.get("default_project_id"):
        need(unit, Project, tenant_id)
    user = users.create(unit, {**attributes, "domain_id": DEFAULT_DOMAIN})
    _move_membership(unit, user.id, None, tenant_id)
    return user


def _refuse_id_of_admin(unit: Unit, attributes: Json, fact: str) -> None:
    """Even once deleted, the admin project and user are known by their ids, and a successor would get their power."""
    if "id" in attributes and attributes["id"] == facts.get(unit, fact):
        raise Conflict(f"The id {attributes['id']} is taken.")


def create_role(unit: Unit, attributes: Json) -> Role:
    role = roles.create(unit, attributes)
    if "id" in attributes:
        _stop_lending(unit, role.id)
    return role


def _stop_lending(unit: Unit, role_id: str) -> None:
    """Trusts and their kin may still name a deleted role that had this id."""
    for cls in RECORDS.values():
        if any(field.name == "role_ids" for field in cls.kind.fields):
            for loan in [each for each in unit.scan(cls, Query()) if role_id in (each.__dict__["role_ids"] or ())]:
                unit.replace(loan, loan.but(role_ids=[id for id in loan.__dict__["role_ids"] if id != role_id]))


# A user's own tenant


def update_user(unit: Unit, id: str, changes: Json) -> User:
    need(unit, User, id)
    rest = {name: value for name, value in changes.items() if name != "default_project_id"}
    user = users.update(unit, id, rest)  # first, so that a password is hashed before the lock is taken
    if "default_project_id" not in changes:
        return user
    tenant_id = changes["default_project_id"]
    _move_membership(unit, id, user.default_project_id, tenant_id)
    return users.update(unit, id, {"default_project_id": tenant_id})


def _move_membership(unit: Unit, user_id: str, old_id: str | None, new_id: str | None) -> None:
    role = named(unit, Role, TENANT_MEMBER)
    if new_id:
        role = role or roles.create(unit, {"name": TENANT_MEMBER, "description": "Held on a user's own tenant"})
        assignments.give(unit, grant_of(user_id, need(unit, Project, new_id).id, role.id))
    if role and old_id != new_id and (old := find(unit, Project, old_id)):
        grant = grant_of(user_id, old.id, role.id)
        if unit.get(Grant, grant.id):
            assignments.take(unit, grant)


# Grants


def grant_of(user_id: str, tenant_id: str | None, role_id: str) -> Grant:
    """With no tenant, that of a global role."""
    return Grant.of(Actor("user", user_id), Scope("project", tenant_id) if tenant_id else SYSTEM, role_id)


def give_once(unit: Unit, grant: Grant) -> None:
    if not assignments.give(unit, grant):
        raise Conflict(f"The user {grant.user_id} already has the role {grant.role_id} there.")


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


def create_group(unit: Unit, attributes: Json, tenant_id: str | None) -> Group:
    unit.lock()
    extra = {"tenantId": need(unit, Project, tenant_id).id} if tenant_id else {}
    group = groups.create(unit, {**attributes, "domain_id": DEFAULT_DOMAIN, "extra": extra})
    # With split stores, the deletion of an earlier group with this id may have been cut short.
    records.delete_belongings(unit, [group])
    return group
