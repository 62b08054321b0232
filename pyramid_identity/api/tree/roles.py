"""Who may see roles, and see and make grants."""

from collections.abc import Iterator

from pyramid_identity.api import bodies
from pyramid_identity.api.request import Request
from pyramid_identity.api.security import CLOUD_READER, GLOBAL_DOMAIN_ADMIN, holder, working_in
from pyramid_identity.api.tree.directory import domain_admin, domain_reader
from pyramid_identity.api.tree.resource import (
    ADMINS,
    CLOUD,
    CLOUD_AND_DOMAINS,
    DELETE,
    READ,
    UPDATE,
    WRITE,
    Item,
    Resource,
    Rule,
    allow,
    allow_each,
)
from pyramid_identity.core.access import assignments, reach
from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import ADMIN, MANAGER, READER, SYSTEM, Actor, Grant, Role, Scope

ACTOR_PATHS = ("users/{user_id}", "groups/{group_id}")
SCOPE_PATHS = ("projects/{project_id}", "domains/{domain_id}")
# Those who grant roles must be able to look them up.
GRANTORS = (*ADMINS, holder(MANAGER, "domain"))


class Roles(Resource, at="/v3/roles"):
    def rules(self) -> Iterator[Rule]:
        domain_id = bodies.read_query(self.request).get("domain_id")
        yield from _to_admins_in(self, domain_id) if domain_id else allow_each(GRANTORS, READ)

    def visible(self, listing: Listing) -> Listing:
        if self.is_confined and not self.request.caller.principals & {CLOUD_READER, *ADMINS}:
            return listing.narrowed(lambda role: reach.may_hand_out(self.unit, role, MANAGER))
        return listing


class RoleResource(Item[Role], at="/v3/roles/{role_id}"):
    cls = Role
    known_missing_to = (READ, UPDATE, DELETE)
    known_missing_to_admins = (READ,)

    def rules_for(self, record: Role) -> Iterator[Rule]:
        yield from _to_admins_in(self, record.domain_id) if record.domain_id else allow_each(ADMINS, READ)
        if reach.may_hand_out(self.unit, record, MANAGER):
            yield allow(holder(MANAGER, "domain"), READ)


def _to_admins_in(resource: Resource, domain_id: str) -> Iterator[Rule]:
    """A domain's own roles. Keystone shows them to none but the cloud's readers."""
    if resource.is_confined and working_in(domain_id) in resource.request.caller.principals:
        yield from allow_each(ADMINS, READ)


class SystemGrants(Resource, at=[f"/v3/system/{actor}/roles" for actor in ACTOR_PATHS]):
    """The roles of one actor on one scope and, where the path goes on to a role, that grant."""

    inherited = False
    draft: Grant | None = None  # stands in for the path

    @property
    def actor(self) -> Actor:
        if self.draft:
            return self.draft.actor
        ids = self.request.matchdict
        return Actor("user", ids["user_id"]) if "user_id" in ids else Actor("group", ids["group_id"])

    @property
    def scope(self) -> Scope:
        if self.draft:
            return self.draft.scope
        ids = self.request.matchdict
        return next((Scope(type, ids[f"{type}_id"]) for type in ("project", "domain") if f"{type}_id" in ids), SYSTEM)

    @property
    def grant(self) -> Grant:
        return self.draft or Grant.of(self.actor, self.scope, self.request.matchdict.get("role_id", ""), self.inherited)


class Grants(SystemGrants, at=[f"/v3/{scope}/{actor}/roles" for scope in SCOPE_PATHS for actor in ACTOR_PATHS]):
    standing_rules = CLOUD_AND_DOMAINS

    def rules(self) -> Iterator[Rule]:
        place = self.unit.get(Project, self.scope.id)
        if place is None:
            return
        domain_id = place.domain_id or place.id
        yield from allow_each((Persona(ADMIN, self.scope), domain_admin(domain_id)), READ)
        actor = self.unit.get(assignments.ACTORS[self.actor.type], self.actor.id)
        role = self.unit.get(Role, self.grant.role_id)
        if actor and actor.domain_id == domain_id and (role is None or role.domain_id in (NO_DOMAIN, domain_id)):
            yield allow(domain_reader(domain_id), READ)
        if role:
            yield from allow_each(reach.grantors(self.unit, self.grant), *WRITE)


class InheritedGrants(
    Grants, at=[f"/v3/OS-INHERIT/{scope}/{actor}/roles" for scope in SCOPE_PATHS for actor in ACTOR_PATHS]
):
    inherited = True


def grant_resource(request: Request, grant: Grant) -> Resource:
    """The resource that the v3 path of this grant leads to, for a route that names the grant in another way."""
    resource = (SystemGrants if grant.scope == SYSTEM else Grants)(request, request.context, grant.id)
    resource.draft = grant
    return resource


class Assignments(Resource, at="/v3/role_assignments"):
    standing_rules = (*CLOUD, *allow_each((GLOBAL_DOMAIN_ADMIN, holder(ADMIN, "project")), READ))

    def rules(self) -> Iterator[Rule]:
        """A domain's reader is refused the subtree of a foreign project. Any other list is narrowed, by `within`."""
        query = bodies.read_query(self.request)
        root_id = query.get("scope.project.id", "") if "include_subtree" in query else ""
        root = self.unit.get(Project, root_id) if root_id.isprintable() else None
        yield allow(domain_reader(root.domain_id or root.id) if root else holder(READER, "domain"), READ)

    @property
    def within(self) -> Scope | None:
        """The part of the cloud whose assignments the caller may see, or None for all."""
        caller = self.request.caller
        return None if CLOUD_READER in caller.principals else caller.scope
