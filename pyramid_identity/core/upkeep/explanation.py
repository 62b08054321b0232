"""Why a user has each role on a project or domain, and what stands in the way of a login there."""

from collections.abc import Iterator

from pyramid_identity.core.access import assignments, sponsors
from pyramid_identity.core.accounts import guesses, inactivity, password_rules, passwords
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import Grant, Role, Scope
from pyramid_identity.model.users import AssertedMembership, Group, User


def named(place: Project) -> str:
    return f"the {_scope(place).type} {place.name!r}"


def _scope(place: Project) -> Scope:
    return Scope("domain" if place.is_domain else "project", place.id)


def roles(unit: Unit, user: User, place: Project) -> dict[str, list[str]]:
    """The name of each role that a token would show, with every way in which the user comes by it."""
    reasons: dict[str, list[str]] = {}
    for grant in assignments.grants_on(unit, user.id, _scope(place), "all"):
        priors = assignments.implied_by(unit, grant.role_id)
        for role in assignments.token_roles(unit, [grant.role_id]):
            steps, prior_id = [], priors[role.id]
            while prior_id:
                steps.append(f"implied by {unit.need(Role, prior_id).name!r}")
                prior_id = priors[prior_id]
            reasons.setdefault(role.name, []).append(", ".join([*steps, _origin(unit, user, grant)]))
    return dict(sorted(reasons.items()))


def _origin(unit: Unit, user: User, grant: Grant) -> str:
    actor = f"the group {unit.need(Group, grant.group_id).name!r}" if grant.group_id else "the user"
    if grant.group_id and unit.first(AssertedMembership, user_id=user.id, group_id=grant.group_id):
        actor += ", which a provider asserted,"
    place = named(unit.need(Project, grant.scope_id))
    return f"granted to {actor} on {place}{' and inherited from there' if grant.inherited else ''}"


def obstacles(unit: Unit, user: User, place: Project) -> Iterator[str]:
    if not user.enabled:
        yield "the user is disabled"
    elif not inactivity.is_enabled(unit, user):
        yield f"the user has not logged in for {unit.settings.inactive_days} days, and counts as disabled"
    if sponsors.mark_ids(unit, user.id) is None:
        yield "the user's identity provider or its protocol is disabled or deleted"
    if guesses.is_locked_out(unit, user, passwords.lockout(unit)):
        yield "the user is locked out by wrong passwords"
    if password_rules.is_expired(user):
        yield "the user's password has expired"
    places = unit.find(Project, id={user.domain_id, place.id, place.domain_id})
    yield from (f"{named(each)} is disabled" for each in places if not each.enabled)
    if not assignments.roles_of(unit, user.id, _scope(place), "all"):
        yield f"the user has no role on {named(place)}"
