"""Grants, and the roles that they come to through groups, inheritance and implication."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product

from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import hierarchy
from pyramid_identity.model.errors import Forbidden, Invalid, NotFound
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import Actor, Grant, Implication, Role, Scope
from pyramid_identity.model.users import Group, Membership, User

ACTORS: dict[str, type[User | Group]] = {"user": User, "group": Group}


def need_parties(unit: Unit, actor: Actor, scope: Scope) -> None:
    if scope.type == "domain":
        hierarchy.need_domain(unit, scope.id)
    elif scope.type == "project":
        unit.need(Project, scope.id)
    unit.need(ACTORS[actor.type], actor.id)


def give(unit: Unit, grant: Grant) -> bool:
    """Returns whether the grant is new."""
    role = records.current(unit, Role, grant.role_id)
    need_parties(unit, grant.actor, grant.scope)
    place = unit.get(Project, grant.scope_id)
    if role.domain_id and place is None:
        raise Invalid(f"The role {role.id} belongs to a domain, and cannot be granted on the system.")
    # Keystone's clients count on being able to grant it on another domain, though not on that one's projects.
    if place and grant.scope_type == "project" and role.domain_id not in (NO_DOMAIN, place.id, place.domain_id):
        raise Forbidden(f"The role {role.id} belongs to another domain than the project.")
    return records.ensure(unit, grant)


def need(unit: Unit, grant: Grant) -> None:
    if unit.get(Grant, grant.id) is None:
        unit.need(Role, grant.role_id)
        need_parties(unit, grant.actor, grant.scope)
        raise NotFound(f"The {grant.actor.type} {grant.actor.id} has no such grant of the role {grant.role_id}.")


def take(unit: Unit, grant: Grant) -> None:
    unit.lock()
    need(unit, grant)
    with ending_roleless_tokens(unit, [grant]):
        records.delete(unit, grant)


def granted_role_ids(unit: Unit, actor: Actor, scope: Scope, inherited: bool = False) -> list[str]:
    """The roles given to this very actor on this very scope."""
    need_parties(unit, actor, scope)
    where = {f"{actor.type}_id": actor.id, "scope_id": scope.id, "scope_type": scope.type, "inherited": inherited}
    return [grant.role_id for grant in unit.find(Grant, **where)]


@contextmanager
def ending_roleless_tokens(unit: Unit, at_stake: Iterable[Grant]) -> Iterator[None]:
    """Around a change that may void these grants: end the tokens of whoever is left with no role on a scope."""
    holdings = {pair for grant in at_stake for pair in product(users_of(unit, grant), scopes_of(unit, grant))}
    yield
    marks.write(unit, [marks.of_user_on(user_id, scope) for user_id, scope in _roleless(unit, holdings)])


def _roleless(unit: Unit, holdings: set[tuple[str, Scope]]) -> list[tuple[str, Scope]]:
    """Where `roles_of` would find none. It runs under the write lock, so it reads for all users and scopes at once."""
    user_ids, scopes = {user_id for user_id, _ in holdings}, {scope for _, scope in holdings}
    above = hierarchy.ancestor_ids(unit, {scope.id for scope in scopes if scope.type == "project"})
    places = {scope.id for scope in scopes}.union(*above.values())
    grants = [*unit.find(Grant, user_id=user_ids, scope_id=places), *unit.find(Grant, user_id=None, scope_id=places)]
    # Given the groups too, a directory starts from whichever side is smaller.
    group_ids, members = {grant.group_id for grant in grants if grant.group_id}, defaultdict(list)
    for membership in unit.find(Membership, user_id=user_ids, group_id=group_ids):
        members[membership.group_id].append(membership.user_id)
    shown = {role_id for role_id in {grant.role_id for grant in grants} if token_roles(unit, [role_id])}
    held = defaultdict(list)
    for grant in grants:
        if grant.role_id in shown:
            for user_id in members[grant.group_id] if grant.group_id else [grant.actor.id]:
                held[user_id, grant.scope_id].append(grant)

    def has_role(user_id: str, scope: Scope) -> bool:
        ancestors = above.get(scope.id, ())
        near = (grant for id in (scope.id, *ancestors) for grant in held.get((user_id, id), ()))
        return any(_applies(grant, scope, ancestors) for grant in near)

    return [holding for holding in holdings if not has_role(*holding)]


def _applies(grant: Grant, scope: Scope, ancestor_ids: Collection[str]) -> bool:
    return grant.scope_id in ancestor_ids if grant.inherited else grant.scope == scope


def users_of(unit: Unit, grant: Grant) -> list[str]:
    if grant.user_id:
        return [grant.user_id]
    return [membership.user_id for membership in unit.find(Membership, group_id=grant.group_id)]


def scopes_of(unit: Unit, grant: Grant) -> list[Scope]:
    if grant.inherited:
        return [Scope("project", project.id) for project in hierarchy.descendants(unit, grant.scope_id)]
    return [grant.scope]


def grants_of(unit: Unit, user_id: str, **where: object) -> list[Grant]:
    """A user's own grants, and those of its groups."""
    group_ids = {membership.group_id for membership in unit.find(Membership, user_id=user_id)}
    return [*unit.find(Grant, user_id=user_id, **where), *unit.find(Grant, group_id=group_ids, **where)]


def grants_on(unit: Unit, user_id: str, scope: Scope) -> list[Grant]:
    """The grants that give a user roles on a scope."""
    project = unit.get(Project, scope.id) if scope.type == "project" else None
    above = {ancestor.id for ancestor in hierarchy.ancestors(unit, project)} if project else set()
    return [grant for grant in grants_of(unit, user_id, scope_id={scope.id, *above}) if _applies(grant, scope, above)]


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


def roles_of(unit: Unit, user_id: str, scope: Scope) -> Sequence[Role]:
    return token_roles(unit, (grant.role_id for grant in grants_on(unit, user_id, scope)))


def scope_ids(unit: Unit, user_id: str, scope_type: str) -> set[str]:
    """The projects or domains where a user has a role."""
    unit.need(User, user_id)
    grants = (grant for grant in grants_of(unit, user_id) if token_roles(unit, [grant.role_id]))
    scopes = (scope for grant in grants for scope in scopes_of(unit, grant))
    return {scope.id for scope in scopes if scope.type == scope_type}
