"""The roles that grants come to through groups, inheritance and implication."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import memberships
from pyramid_identity.core.access.memberships import Asserted
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import Grant, Implication, Role, Scope
from pyramid_identity.model.tokens import Origin
from pyramid_identity.model.users import Group, User

ACTORS: dict[str, type[User | Group]] = {"user": User, "group": Group}
Holding = tuple[str, Scope]  # a user, by its id, on a scope


def _applies(grant: Grant, scope: Scope, ancestor_ids: Collection[str]) -> bool:
    return grant.scope_id in ancestor_ids if grant.inherited else grant.scope == scope


def users_of(unit: Unit, grant: Grant, asserted: Asserted = None) -> list[str]:
    if grant.user_id:
        return [grant.user_id]
    return [user_id for user_id, _ in memberships.among(unit, asserted, group_id=grant.group_id)]


def scopes_of(unit: Unit, grant: Grant) -> list[Scope]:
    if grant.inherited:
        return [Scope("project", project.id) for project in hierarchy.descendants(unit, grant.scope_id)]
    return [grant.scope]


def grants_of(unit: Unit, user_id: str, asserted: Asserted = None, **where: object) -> list[Grant]:
    """A user's own grants, and those of its groups."""
    group_ids = memberships.group_ids(unit, user_id, asserted)
    return [*unit.find(Grant, user_id=user_id, **where), *unit.find(Grant, group_id=group_ids, **where)]


def grants_on(unit: Unit, user_id: str, scope: Scope, asserted: Asserted = None) -> list[Grant]:
    """The grants that give a user roles on a scope."""
    project = unit.get(Project, scope.id) if scope.type == "project" else None
    above = {ancestor.id for ancestor in hierarchy.ancestors(unit, project)} if project else set()
    near = grants_of(unit, user_id, asserted, scope_id={scope.id, *above})
    return [grant for grant in near if _applies(grant, scope, above)]


def implied_by(unit: Unit, role_id: str) -> Mapping[str, str | None]:
    """A role and all that it leads to, each with the role that implies it."""

    def follow() -> dict[str, str | None]:
        found: dict[str, str | None] = {role_id: None}
        pending = [role_id]
        while pending:
            for rule in unit.find(Implication, prior_role_id=pending.pop(0)):
                if rule.implied_role_id not in found:
                    found[rule.implied_role_id] = rule.prior_role_id
                    pending.append(rule.implied_role_id)
        return found

    return unit.remember(("implied", role_id), follow)


def token_roles(unit: Unit, role_ids: Iterable[str]) -> Sequence[Role]:
    """What a token shows for these roles: they and those they imply, less the roles of a domain."""
    given = frozenset(role_ids)

    def expand() -> list[Role]:
        ids = {implied for role_id in given for implied in implied_by(unit, role_id)}
        return [role for role in unit.find(Role, id=ids) if not role.domain_id]

    return unit.remember(("token roles", given), expand)


def roles_of(unit: Unit, user_id: str, scope: Scope, asserted: Asserted = None) -> Sequence[Role]:
    return token_roles(unit, (grant.role_id for grant in grants_on(unit, user_id, scope, asserted)))


def role_ids_of_many(unit: Unit, holdings: Collection[Holding], asserted: Asserted = None) -> dict[Holding, set[str]]:
    """What `roles_of` would find for each. It runs under the write lock, so it reads for all of them at once."""
    user_ids, scopes = {user_id for user_id, _ in holdings}, {scope for _, scope in holdings}
    above = hierarchy.ancestor_ids(unit, {scope.id for scope in scopes if scope.type == "project"})
    places = {scope.id for scope in scopes}.union(*above.values())
    grants = [*unit.find(Grant, user_id=user_ids, scope_id=places), *unit.find(Grant, user_id=None, scope_id=places)]
    # Given the groups too, a directory starts from whichever side is smaller.
    group_ids, members = {grant.group_id for grant in grants if grant.group_id}, defaultdict(list)
    for user_id, group_id in memberships.among(unit, asserted, user_id=user_ids, group_id=group_ids):
        members[group_id].append(user_id)
    shown = {role_id: token_roles(unit, [role_id]) for role_id in {grant.role_id for grant in grants}}
    held = defaultdict(list)
    for grant in grants:
        for user_id in members[grant.group_id] if grant.group_id else [grant.actor.id]:
            held[user_id, grant.scope_id].append(grant)

    def role_ids(user_id: str, scope: Scope) -> set[str]:
        ancestors = above.get(scope.id, ())
        near = (grant for id in (scope.id, *ancestors) for grant in held.get((user_id, id), ()))
        return {role.id for grant in near if _applies(grant, scope, ancestors) for role in shown[grant.role_id]}

    return {holding: role_ids(*holding) for holding in holdings}


def scope_ids(unit: Unit, user_id: str, scope_type: str, asserted: Asserted = None) -> set[str]:
    """The projects or domains where a user has a role."""
    if not (isinstance(asserted, Origin) and asserted.guest):
        unit.need(User, user_id)
    grants = (grant for grant in grants_of(unit, user_id, asserted) if token_roles(unit, [grant.role_id]))
    scopes = (scope for grant in grants for scope in scopes_of(unit, grant))
    return {scope.id for scope in scopes if scope.type == scope_type}
