"""The changes in which v2.0 does more than v3: ids that the client chooses, and a user's own tenant.

An id may be that of a deleted record. The deletion took its grants and ended its tokens.
"""

from pyramid_identity.core.access import grants, roles
from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.storage import facts, records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import groups, projects, users
from pyramid_identity.core.v2 import visible
from pyramid_identity.drivers import Query
from pyramid_identity.model.errors import Conflict
from pyramid_identity.model.projects import DEFAULT_DOMAIN, Project
from pyramid_identity.model.record import RECORDS, Json
from pyramid_identity.model.roles import Grant, Role
from pyramid_identity.model.users import Group, User

# The role that a user's tenantId gives it there.
TENANT_MEMBER = "_member_"


def create_tenant(unit: Unit, attributes: Json) -> Project:
    _refuse_id_of_admin(unit, attributes, facts.ADMIN_PROJECT)
    return projects.create(unit, {**attributes, "domain_id": DEFAULT_DOMAIN})


def create_user(unit: Unit, hasher: Hasher, attributes: Json) -> User:
    _refuse_id_of_admin(unit, attributes, facts.ADMIN_USER)
    if tenant_id := attributes.get("default_project_id"):
        visible.need(unit, Project, tenant_id)
    user = users.create(unit, hasher, {**attributes, "domain_id": DEFAULT_DOMAIN})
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


def create_group(unit: Unit, attributes: Json, tenant_id: str | None) -> Group:
    unit.lock()
    extra = {"tenantId": visible.need(unit, Project, tenant_id).id} if tenant_id else {}
    group = groups.create(unit, {**attributes, "domain_id": DEFAULT_DOMAIN, "extra": extra})
    # With split stores, the deletion of an earlier group with this id may have been cut short.
    records.delete_belongings(unit, [group])
    return group


def update_user(unit: Unit, hasher: Hasher, id: str, changes: Json) -> User:
    visible.need(unit, User, id)
    rest = {name: value for name, value in changes.items() if name != "default_project_id"}
    user = users.update(unit, hasher, id, rest)  # first, so that a password is hashed before the lock is taken
    if "default_project_id" not in changes:
        return user
    tenant_id = changes["default_project_id"]
    _move_membership(unit, id, user.default_project_id, tenant_id)
    return users.update(unit, hasher, id, {"default_project_id": tenant_id})


def _move_membership(unit: Unit, user_id: str, old_id: str | None, new_id: str | None) -> None:
    role = visible.named(unit, Role, TENANT_MEMBER)
    if new_id:
        role = role or roles.create(unit, {"name": TENANT_MEMBER, "description": "Held on a user's own tenant"})
        grants.give(unit, visible.grant_of(user_id, visible.need(unit, Project, new_id).id, role.id))
    if role and old_id != new_id and (old := visible.find(unit, Project, old_id)):
        grant = visible.grant_of(user_id, old.id, role.id)
        if unit.get(Grant, grant.id):
            grants.take(unit, grant)


def give_once(unit: Unit, grant: Grant) -> None:
    if not grants.give(unit, grant):
        raise Conflict(f"The user {grant.user_id} already has the role {grant.role_id} there.")
