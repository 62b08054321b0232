"""Who may see roles, and see and make grants."""

from collections.abc import Iterator

from pyramid_identity.api.security import CLOUD_READER, GLOBAL_DOMAIN_ADMIN, holder
from pyramid_identity.api.tree.directory import domain_reader
from pyramid_identity.api.tree.resource import (
    CLOUD,
    CLOUD_AND_DOMAINS,
    READ,
    WRITE,
    Item,
    Resource,
    Rule,
    allow,
    allow_each,
)
from pyramid_identity.core import assignments, reach
from pyramid_identity.core.listing import Listing
from pyramid_identity.core.reach import Persona
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import ADMIN, MANAGER, READER, SYSTEM, Actor, Grant, Role, Scope

ACTOR_PATHS = ("users/{user_id}", "groups/{group_id}")
SCOPE_PATHS = ("projects/{project_id}", "domains/{domain_id}")
# Those who grant roles must be able to look them up.
GRANTORS = (holder(ADMIN, "project"), holder(ADMIN, "domain"), holder(MANAGER, "domain"))


class Roles(Resource, at="/v3/roles"):
    standing_rules = (*CLOUD, *allow_each(GRANTORS, READ))

    def visible(self, listing: Listing) -> Listing:
        caller, asked = self.request.caller, listing.where["domain_id"]
        own = caller.token.authorization.domain
        if asked == NO_DOMAIN or CLOUD_READER in caller.principals or own is None:
            return listing
        return listing.narrowed(domain_id=own.id)


class RoleResource(Item[Role], at="/v3/roles/{role_id}"):
    cls = Role
    standing_rules = (*CLOUD, allow(GLOBAL_DOMAIN_ADMIN, READ))

    def rules_for(self, record: Role) -> Iterator[Rule]:
        own = self.request.caller.token.authorization.domain
        if own and record.domain_id in (NO_DOMAIN, own.id):
            yield from allow_each((holder(ADMIN, "project"), holder(ADMIN, "domain")), READ)
        if reach.may_hand_out(self.unit, record, MANAGER):
            yield allow(holder(MANAGER, "domain"), READ)


class SystemGrants(Resource, at=[f"/v3/system/{actor}/roles" for actor in ACTOR_PATHS]):
    """The roles of one actor on one scope and, where the path goes on to a role, that grant."""

    inherited = False

    @property
    def actor(self) -> Actor:
        ids = self.request.matchdict
        return Actor("user", ids["user_id"]) if "user_id" in ids else Actor("group", ids["group_id"])

    @property
    def scope(self) -> Scope:
        ids = self.request.matchdict
        return next((Scope(type, ids[f"{type}_id"]) for type in ("project", "domain") if f"{type}_id" in ids), SYSTEM)

    @property
    def grant(self) -> Grant:
        return Grant.of(self.actor, self.scope, self.request.matchdict["role_id"], self.inherited)


class Grants(SystemGrants, at=[f"/v3/{scope}/{actor}/roles" for scope in SCOPE_PATHS for actor in ACTOR_PATHS]):
    standing_rules = CLOUD_AND_DOMAINS

    def rules(self) -> Iterator[Rule]:
        place = self.unit.get(Project, self.scope.id)
        if place is None:
            return
        domain_id = place.domain_id or place.id
        yield from allow_each((Persona(ADMIN, self.scope), Persona(ADMIN, Scope("domain", domain_id))), READ)
        actor = self.unit.get(assignments.ACTORS[self.actor.type], self.actor.id)
        role = self.unit.get(Role, self.request.matchdict.get("role_id"))
        if actor and actor.domain_id == domain_id and (role is None or role.domain_id in (NO_DOMAIN, domain_id)):
            yield allow(domain_reader(domain_id), READ)
        if role:
            yield from allow_each(reach.grantors(self.unit, self.grant), *WRITE)


class InheritedGrants(
    Grants, at=[f"/v3/OS-INHERIT/{scope}/{actor}/roles" for scope in SCOPE_PATHS for actor in ACTOR_PATHS]
):
    inherited = True


class Assignments(Resource, at="/v3/role_assignments"):
    standing_rules = (*CLOUD, *allow_each((holder(READER, "domain"), holder(ADMIN, "project")), READ))

    @property
    def within(self) -> Scope | None:
        """The part of the cloud whose assignments the caller may see, or None for all."""
        caller = self.request.caller
        return None if CLOUD_READER in caller.principals else caller.scope
