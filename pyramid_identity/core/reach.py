"""How far the admin or manager of one project or domain reaches. None of them has a way up."""

from collections.abc import Iterable
from typing import NamedTuple

from pyramid_identity.core import assignments, facts, hierarchy
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import ADMIN, MANAGER, MEMBER, READER, SERVICE, Grant, Role, Scope
from pyramid_identity.model.users import Group, User


class Persona(NamedTuple):
    """Whoever holds a role on a scope."""

    role: str
    scope: Scope


def stewards(domain_id: str) -> set[Persona]:
    """Those who run a domain's users, groups and projects."""
    return {Persona(role, Scope("domain", domain_id)) for role in (ADMIN, MANAGER)}


def holds_admin_project(unit: Unit, project: Project) -> bool:
    """Whether the cloud's admin project is this one, or lies below it."""
    admin_project = unit.get(Project, facts.get(unit, facts.ADMIN_PROJECT))
    return admin_project is not None and project in (admin_project, *hierarchy.ancestors(unit, admin_project))


def may_hand_out(unit: Unit, role: Role, holder: str) -> bool:
    """Whether a confined `admin` or `manager` may grant this role."""
    names = {each.name_key for each in assignments.token_roles(unit, [role.id])}
    if holder == ADMIN:
        return SERVICE not in names
    return not role.domain_id and role.name_key in (MANAGER, MEMBER, READER) and not names & {ADMIN, SERVICE}


def grantors(unit: Unit, grant: Grant) -> set[Persona]:
    """Who, besides the cloud's admins, may make or take away this grant."""
    place, role = unit.get(Project, grant.scope_id), unit.get(Role, grant.role_id)
    if place is None or role is None:
        return set()
    if holds_admin_project(unit, place) if grant.inherited else place.id == facts.get(unit, facts.ADMIN_PROJECT):
        return set()
    domain = Scope("domain", place.domain_id or place.id)
    found = set()
    if may_hand_out(unit, role, ADMIN):
        found.add(Persona(ADMIN, domain))
        # An inherited grant reaches projects where this one's admin has no say.
        if grant.scope_type == "project" and not grant.inherited:
            found.add(Persona(ADMIN, grant.scope))
    actor = unit.get(assignments.ACTORS[grant.actor.type], grant.actor.id)
    if actor and actor.domain_id == domain.id and may_hand_out(unit, role, MANAGER):
        found.add(Persona(MANAGER, domain))
    return found


def keepers_of_user(unit: Unit, user: User) -> set[Persona]:
    """Who may change a user, and so act as it: only those who could have granted all that it holds."""
    return _able_to_grant(unit, user.domain_id, assignments.grants_of(unit, user.id))


def keepers_of_group(unit: Unit, group: Group) -> set[Persona]:
    return _able_to_grant(unit, group.domain_id, unit.find(Grant, group_id=group.id))


def _able_to_grant(unit: Unit, domain_id: str, grants: Iterable[Grant]) -> set[Persona]:
    able = stewards(domain_id)
    for grant in grants:
        if not (able := able & grantors(unit, grant)):
            break
    return able
