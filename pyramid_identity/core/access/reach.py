"""How far the admin or manager of one project or domain reaches. None of them has a way up.

One rule gives the rest: whoever can change a user or a group can act with all that it holds, so it must be
someone who could have granted all of that.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignments
from pyramid_identity.core.storage import facts
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.delegations import Trust
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import ADMIN, MANAGER, MEMBER, READER, SERVICE, Actor, Grant, Role, Scope
from pyramid_identity.model.users import Group, User

# With `service`, this role reads an EC2 secret by its access key, as object stores do. An operator creates it.
EC2_SECRET_READER = "ec2_secret_reader"
HELD_BACK = frozenset((SERVICE, EC2_SECRET_READER))  # granted by the cloud's admins alone


class Persona(NamedTuple):
    """Whoever holds a role on a scope."""

    role: str
    scope: Scope


def stewards(domain_id: str) -> set[Persona]:
    """Those who run a domain's users, groups and projects."""
    return {Persona(role, Scope("domain", domain_id)) for role in (ADMIN, MANAGER)}


def may_hand_out(unit: Unit, role: Role, holder: str) -> bool:
    """Whether a confined `admin` or `manager` may grant this role."""
    names = {each.name_key for each in assignments.token_roles(unit, [role.id])}
    if names & HELD_BACK:
        return False
    return holder == ADMIN or (not role.domain_id and role.name_key in (MANAGER, MEMBER, READER) and ADMIN not in names)


def grantors(unit: Unit, grant: Grant) -> set[Persona]:
    """Who, besides the cloud's admins, may make or take away this grant."""
    place, role = unit.get(Project, grant.scope_id), unit.get(Role, grant.role_id)
    if place is None or role is None or role.domain_id not in (NO_DOMAIN, place.domain_id or place.id):
        return set()
    if _holds_admin_project(unit, place) if grant.inherited else place.id == facts.get(unit, facts.ADMIN_PROJECT):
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


def holders_on(unit: Unit, project: Project, cls: type[User | Group]) -> set[str]:
    """The ids of the users or groups that have a role on a project, in whatever way."""
    above = {ancestor.id for ancestor in hierarchy.ancestors(unit, project)}
    grants = [*unit.find(Grant, scope_id=project.id), *unit.find(Grant, scope_id=above, inherited=True)]
    if cls is Group:
        return {grant.group_id for grant in grants if grant.group_id}
    own = (grant for grant in grants if grant.scope_id in above or not grant.inherited)
    return {user_id for grant in own for user_id in assignments.users_of(unit, grant, "all")}


def is_the_clouds(unit: Unit, project: Project) -> bool:
    """Whether disabling this project would shut out the cloud's admins or one of its services."""
    role_ids = {grant.role_id for grant in unit.find(Grant, scope_id=project.id)}
    is_for_services = any(role.name_key == SERVICE for role in assignments.token_roles(unit, role_ids))
    return is_for_services or _holds_admin_project(unit, project)


def keepers_of_group(unit: Unit, group: Group) -> set[Persona]:
    """Who may change a group and its members."""
    return _able_to_grant(unit, stewards(group.domain_id), unit.find(Grant, group_id=group.id))


def removers_of_user(unit: Unit, user: User) -> set[Persona]:
    """Who may delete a user. Its trusts do not count, or anyone could make a user undeletable by trusting it."""
    if user.id == facts.get(unit, facts.ADMIN_USER):
        return set()  # whatever it holds now, the next `init` makes it an admin of the cloud
    return _able_to_grant(unit, stewards(user.domain_id), assignments.grants_of(unit, user.id, "all"))


def keepers_of_user(unit: Unit, user: User) -> set[Persona]:
    """Who may change a user, and so act as it, as the trustee of its trusts, and as those whom it impersonates."""
    able = stewards(user.domain_id)
    for each, trusts in _acted_as(unit, user):
        able &= removers_of_user(unit, each)
        lent = (grant for trust in trusts for grant in _as_grants(unit, trust))
        if not (able := _able_to_grant(unit, able, lent)):
            break
    return able


def _acted_as(unit: Unit, user: User) -> Iterator[tuple[User, list[Trust]]]:
    """The user and all whom it can impersonate, each with the trusts that it may use."""
    seen, pending = {user.id}, [user]
    while pending:
        trustee = pending.pop()
        trusts = [trust for trust in unit.find(Trust, trustee_user_id=trustee.id) if trust.is_usable]
        yield trustee, trusts
        trustor_ids = {trust.trustor_user_id for trust in trusts if trust.impersonation} - seen
        seen |= trustor_ids
        pending += unit.find(User, id=trustor_ids)


def _as_grants(unit: Unit, trust: Trust) -> Iterator[Grant]:
    if trust.project_id:
        for role in unit.find(Role, id=set(trust.role_ids)):
            yield Grant.of(Actor("user", trust.trustee_user_id), Scope("project", trust.project_id), role.id)


def _able_to_grant(unit: Unit, candidates: set[Persona], grants: Iterable[Grant]) -> set[Persona]:
    for grant in grants:
        if not (candidates := candidates & grantors(unit, grant)):
            break
    return candidates


def _holds_admin_project(unit: Unit, project: Project) -> bool:
    """Whether the cloud's admin project is this one, or lies below it."""
    admin_project = unit.get(Project, facts.get(unit, facts.ADMIN_PROJECT))
    line = (admin_project, *hierarchy.ancestors(unit, admin_project)) if admin_project else ()
    return any(each.id == project.id for each in line)
