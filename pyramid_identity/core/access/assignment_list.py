"""Listing role assignments: grants as they were made, or in effect."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignments
from pyramid_identity.core.storage.unit import BATCH, Unit
from pyramid_identity.drivers import Query
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import Actor, Grant, Scope


class Assignment(NamedTuple):
    grant: Grant
    actor: Actor
    scope: Scope
    role_id: str
    prior_role_id: str | None = None

    @property
    def id(self) -> str:
        """Its place in the list. It begins with the grant's id, so a page can start there."""
        return f"{self.grant.id}.{self.actor.id}.{self.scope.id}.{self.role_id}"


@dataclass(frozen=True, kw_only=True)
class Search:
    actor: Actor | None = None
    scope: Scope | None = None
    role_id: str | None = None
    subtree: bool = False  # also the projects below `scope`
    inherited_only: bool = False
    effective: bool = False
    within: Scope | None = None  # the one project, or the domain with its projects, that the caller may see

    def __post_init__(self) -> None:
        if self.effective and self.actor and self.actor.type == "group":
            raise Invalid("effective lists users alone, so it cannot be combined with group.id.")
        if self.effective and self.inherited_only and self.scope and self.scope.type == "domain":
            raise Invalid("effective inherited roles are on projects, so scope.domain.id would match nothing.")
        if self.subtree and not (self.scope and self.scope.type == "project"):
            raise Invalid("include_subtree needs scope.project.id.")


def find(unit: Unit, search: Search, marker: str | None = None, wanted: int = BATCH) -> Iterator[Assignment]:
    """The matching assignments past `marker`, in the order of their ids. The first `wanted` come cheaply."""
    scopes = _scopes(unit, search)
    first_grant = (marker or "").partition(".")[0]
    for grant in _candidates(unit, search, scopes, first_grant, wanted):
        if search.inherited_only and not grant.inherited:
            continue
        made = [Assignment(grant, grant.actor, grant.scope, grant.role_id)]
        for each in _in_effect(unit, search, grant, scopes) if search.effective else made:
            if (
                search.role_id in (None, each.role_id)
                and (scopes is None or each.scope in scopes)
                and (marker is None or each.id > marker)
            ):
                yield each


def _scopes(unit: Unit, search: Search) -> set[Scope] | None:
    """The scopes to show, or None for all."""

    def tree(root: Scope) -> set[Scope]:
        return {root, *(Scope("project", project.id) for project in hierarchy.descendants(unit, root.id))}

    def is_visible(scope: Scope) -> bool:
        if search.within is None or scope == search.within:
            return True
        project = unit.get(Project, scope.id)
        return project is not None and Scope("domain", project.domain_id) == search.within

    if search.scope:
        if not is_visible(search.scope):
            return set()
        return tree(search.scope) if search.subtree and search.scope != search.within else {search.scope}
    if search.within:
        return tree(search.within) if search.within.type == "domain" else {search.within}
    return None


def _candidates(unit: Unit, search: Search, scopes: set[Scope] | None, start: str, wanted: int) -> Iterable[Grant]:
    """In id order from `start`: every grant that can give a match, and perhaps others."""
    where: dict[str, object] = {}
    if search.actor:
        where[f"{search.actor.type}_id"] = search.actor.id
    if search.role_id and not search.effective:
        where["role_id"] = search.role_id
    places: dict[str, object] = {}
    if scopes is not None:
        ids = {scope.id for scope in scopes}
        top = search.scope or search.within
        if search.effective and top and (project := unit.get(Project, top.id)):
            ids.update(ancestor.id for ancestor in hierarchy.ancestors(unit, project))
        places["scope_id"] = ids
    if search.effective and search.actor:
        found = assignments.grants_of(unit, search.actor.id, None, **places)
    elif places:
        found = list(unit.find(Grant, **places, **where))
    else:
        # Ids are of one length, so a proper prefix sorts just before its id.
        found_lazily = unit.scan(Grant, Query(where, after=start[:-1] or None, limit=wanted + 1))
        return (grant for grant in found_lazily if grant.id >= start)
    return sorted((grant for grant in found if grant.id >= start), key=attrgetter("id"))


def _in_effect(unit: Unit, search: Search, grant: Grant, scopes: set[Scope] | None) -> list[Assignment]:
    users = [search.actor.id] if search.actor else assignments.users_of(unit, grant)
    reached = [scope for scope in assignments.scopes_of(unit, grant) if scopes is None or scope in scopes]
    implied = assignments.implied_by(unit, grant.role_id)
    roles = assignments.token_roles(unit, [grant.role_id])
    found = [
        Assignment(grant, Actor("user", user_id), scope, role.id, implied[role.id])
        for user_id in users
        for scope in reached
        for role in roles
    ]
    return sorted(found, key=attrgetter("id"))
