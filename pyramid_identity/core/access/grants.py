"""Giving and taking grants."""

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignments, deletion
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Forbidden, Invalid, NotFound
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import Actor, Grant, Role, Scope


def need_parties(unit: Unit, actor: Actor, scope: Scope) -> None:
    if scope.type == "domain":
        hierarchy.need_domain(unit, scope.id)
    elif scope.type == "project":
        unit.need(Project, scope.id)
    unit.need(assignments.ACTORS[actor.type], actor.id)


def give(unit: Unit, grant: Grant) -> bool:
    """Returns whether the grant is new."""
    if not unit.is_locked:  # other writers need not wait for these reads
        unit.get(Project, grant.scope_id)
        unit.get(Grant, grant.id)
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
    deletion.delete(unit, grant)


def granted_role_ids(unit: Unit, actor: Actor, scope: Scope, inherited: bool = False) -> list[str]:
    """The roles given to this very actor on this very scope."""
    need_parties(unit, actor, scope)
    where = {f"{actor.type}_id": actor.id, "scope_id": scope.id, "scope_type": scope.type, "inherited": inherited}
    return [grant.role_id for grant in unit.find(Grant, **where)]
