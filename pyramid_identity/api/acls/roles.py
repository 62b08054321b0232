"""Who may see roles, and see and make grants."""

from collections.abc import Iterator

from pyramid_identity.api.acls.entries import ADMINS, CLOUD, READ, WRITE, Entry, allow, allow_each
from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.acls.tenancy import domain_admin, domain_reader
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.callers import CLOUD_READER, holder, working_in
from pyramid_identity.api.http.request import Request
from pyramid_identity.core.access import assignments, reach
from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.model.projects import NO_DOMAIN, Project
from pyramid_identity.model.roles import ADMIN, MANAGER, READER, SYSTEM, Actor, Grant, Role, Scope

# Those who grant roles must be able to look them up.
GRANTORS = (*ADMINS, holder(MANAGER, "domain"))


class Roles(Resource):
    def entries(self) -> Iterator[Entry]:
        if not bodies.read_query(self.request).get("domain_id"):
            yield from allow_each(GRANTORS, READ)

    def beyond_keystone(self) -> Iterator[Entry]:
        return _to_admins_in(self, bodies.read_query(self.request).get("domain_id"))

    def visible(self, listing: Listing) -> Listing:
        if not self.request.caller.principals & {CLOUD_READER, *ADMINS}:
            return listing.narrowed(lambda role: reach.may_hand_out(self.unit, role, MANAGER))
        return listing


class RoleResource(Item[Role]):
    cls = Role
    known_missing_to = (READ,)

    def entries_for(self, record: Role) -> Iterator[Entry]:
        yield from () if record.domain_id else allow_each(ADMINS, READ)
        if reach.may_hand_out(self.unit, record, MANAGER):
            yield allow(holder(MANAGER, "domain"), READ)

    def beyond_keystone(self) -> Iterator[Entry]:
        return _to_admins_in(self, role.domain_id if (role := self.record) else None)


def _to_admins_in(resource: Resource, domain_id: str | None) -> Iterator[Entry]:
    """A domain's own roles."""
    if domain_id and working_in(domain_id) in resource.request.caller.principals:
        yield from allow_each(ADMINS, READ)


class SystemGrants(Resource):
    """The roles of one actor on one scope and, where the path goes on to a role, that grant."""

    inherited = False
    draft: Grant | None

    @property
    def actor(self) -> Actor:
        if self.draft:
            return self.draft.actor
        ids = self.path
        return Actor("user", ids["user_id"]) if "user_id" in ids else Actor("group", ids["group_id"])

    @property
    def scope(self) -> Scope:
        if self.draft:
            return self.draft.scope
        ids = self.path
        return next((Scope(type, ids[f"{type}_id"]) for type in ("project", "domain") if f"{type}_id" in ids), SYSTEM)

    @property
    def grant(self) -> Grant:
        return self.draft or Grant.of(self.actor, self.scope, self.path.get("role_id", ""), self.inherited)


class Grants(SystemGrants):
    def entries(self) -> Iterator[Entry]:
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


class InheritedGrants(Grants):
    inherited = True


def grant_resource(request: Request, grant: Grant) -> Resource:
    """The resource that the v3 path of this grant leads to, for a route that names the grant in another way."""
    return (SystemGrants if grant.scope == SYSTEM else Grants)(request, grant)


class Assignments(Resource):
    standing_entries = (*CLOUD, allow(holder(ADMIN, "project"), READ))

    def entries(self) -> Iterator[Entry]:
        """A domain's reader is refused the subtree of a foreign project. Any other list is narrowed, by `within`."""
        query = bodies.read_query(self.request)
        root_id = query.get("scope.project.id", "") if "include_subtree" in query else ""
        root = self.unit.get(Project, root_id) if root_id.isprintable() else None
        yield allow(domain_reader(root.domain_id or root.id) if root else holder(READER, "domain"), READ)

    @property
    def within(self) -> Scope | None:
        """The part of the cloud whose assignments the caller may see, or None for all."""
        caller = self.request.caller
        if self.request.listed_by_rule:  # which has seen the root of a subtree
            return caller.scope if caller.scoped_domain_id and not self.request.query.get("include_subtree") else None
        return None if CLOUD_READER in caller.principals else caller.scope
