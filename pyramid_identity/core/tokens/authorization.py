"""What a user may do on a scope right now. Every token of that user and scope shares the answer."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyramid_identity.core import assignments, facts, marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import SYSTEM, Role, Scope
from pyramid_identity.model.tokens import Delegation
from pyramid_identity.model.users import User

AUTHORIZATION_BYTES = 1500


@dataclass(frozen=True, kw_only=True, eq=False, slots=True)
class Authorization:
    user: User
    user_domain: Project
    scope: Scope | None
    project: Project | None  # under project scope
    domain: Project | None  # that of the scope: the domain itself, or the project's
    roles: Sequence[Role]
    is_admin_scope: bool  # the system, or the admin project
    oldest_revision: int  # older tokens have been ended by a mark


def authorize(unit: Unit, user_id: str, scope: Scope | None, delegation: Delegation | None) -> Authorization | None:
    """None if the user or the scope is missing or disabled, or the user has no role there."""
    key = ("authorization", user_id, scope, delegation)
    return unit.remember(key, lambda: _work_out(unit, user_id, scope), lambda _: AUTHORIZATION_BYTES)


def _work_out(unit: Unit, user_id: str, scope: Scope | None) -> Authorization | None:
    user = unit.get(User, user_id)
    user_domain = unit.get(Project, user.domain_id) if user else None
    if not (user and user.enabled and user_domain and user_domain.enabled):
        return None
    mark_ids = [marks.of_user(user.id), marks.of_project(user_domain.id)]
    place = domain = None
    roles: Sequence[Role] = ()
    if scope and scope != SYSTEM:
        place = unit.get(Project, scope.id)
        domain = unit.get(Project, place.domain_id or place.id) if place else None
        if not (place and place.enabled and domain and domain.enabled):
            return None
        mark_ids += [marks.of_project(place.id), marks.of_project(domain.id)]
    if scope:
        roles = assignments.roles_of(unit, user_id, scope)
        if not roles:
            return None
        mark_ids.append(marks.of_user_on(user_id, scope))
    return Authorization(
        user=user,
        user_domain=user_domain,
        scope=scope,
        project=place if scope and scope.type == "project" else None,
        domain=domain,
        roles=roles,
        is_admin_scope=scope in (SYSTEM, ("project", facts.get(unit, facts.ADMIN_PROJECT))),
        oldest_revision=marks.oldest_allowed(unit, mark_ids),
    )
