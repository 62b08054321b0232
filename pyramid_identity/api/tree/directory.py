"""Who may see and change domains, projects, users and groups."""

from collections.abc import Iterator
from typing import ClassVar

from pyramid_identity.api import bodies
from pyramid_identity.api.security import CLOUD_READER, GLOBAL_DOMAIN_ADMIN, holder, user, working_in
from pyramid_identity.api.tree.resource import (
    CLOUD,
    CLOUD_AND_DOMAINS,
    CREATE,
    DELETE,
    PUBLIC,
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
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import groups, hierarchy
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import fold
from pyramid_identity.model.roles import ADMIN, MANAGER, READER, Grant, Scope
from pyramid_identity.model.users import Group, User

# A creation is then decided by the resource that the new record would be.
OWNED_BY_DOMAINS = (
    *CLOUD_AND_DOMAINS,
    allow(holder(READER, "domain"), READ),
    *allow_each((holder(ADMIN, "domain"), holder(MANAGER, "domain")), CREATE),
)


def domain_reader(domain_id: str) -> Persona:
    return Persona(READER, Scope("domain", domain_id))


def domain_admin(domain_id: str) -> Persona:
    return Persona(ADMIN, Scope("domain", domain_id))


def in_callers_domain(resource: Resource, listing: Listing) -> Listing:
    domain_id = resource.request.caller.scoped_domain_id
    return listing.narrowed(domain_id=domain_id) if domain_id else listing


def _to_project_admin(unit: Unit, project: Project | None, actor: User | Group | None) -> Iterator[Rule]:
    """A project's admin sees those of its domain who hold a role on it."""
    if project and actor and actor.domain_id == project.domain_id:
        scope = Scope("project", project.id)
        if (
            assignments.grants_on(unit, actor.id, scope)
            if isinstance(actor, User)
            else unit.first(Grant, group_id=actor.id, scope_id=project.id)
        ):
            yield allow(Persona(ADMIN, scope), READ)


class Domains(Resource, at="/v3/domains"):
    standing_rules = (*CLOUD, *allow_each((holder(READER, "domain"), holder(ADMIN, "project")), READ))

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        own = caller.token.authorization.domain
        return listing.narrowed(id=own.id) if own and CLOUD_READER not in caller.principals else listing


class DomainResource(Item[Project], at="/v3/domains/{domain_id}"):
    cls = Project
    standing_rules = (*CLOUD, allow(GLOBAL_DOMAIN_ADMIN, READ))
    known_missing_to = (UPDATE,)

    def rules_for(self, record: Project) -> Iterator[Rule]:
        yield allow(working_in(record.id), READ)


class Projects(Resource, at="/v3/projects"):
    standing_rules = OWNED_BY_DOMAINS

    def rules(self) -> Iterator[Rule]:
        # Its own, by name. Refused the whole list, a client goes on to ask for the user's projects.
        own = self.request.caller.project
        if own and fold(bodies.read_query(self.request).get("name", "")) == fold(own.name):
            yield allow(holder(ADMIN, "project"), READ)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if caller.project and CLOUD_READER not in caller.principals:
            return listing.narrowed(id=caller.project.id)
        return in_callers_domain(self, listing)


class ProjectResource(Item[Project], at="/v3/projects/{project_id}"):
    cls = Project
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: Project) -> Iterator[Rule]:
        scope = Scope("project", record.id)
        yield allow(scope, READ)
        if record.is_domain:
            return
        yield allow(domain_reader(record.domain_id), READ)
        if not reach.is_the_clouds(self.unit, record):
            yield allow(Persona(ADMIN, scope), UPDATE)
            stewards = reach.stewards(record.domain_id)
            yield from allow_each(stewards, CREATE, UPDATE)
            for group in groups.of_tenant(self.unit, record):
                stewards &= reach.keepers_of_group(self.unit, group)
            yield from allow_each(stewards, DELETE)


class Actors(Resource):
    """A project's admin may look up by name one that it may see. Refused any other, a client takes it for an id."""

    cls: ClassVar[type[User | Group]]
    standing_rules = OWNED_BY_DOMAINS

    @property
    def sought(self) -> User | Group | None:
        project, name = self.request.caller.project, bodies.read_query(self.request).get("name", "")
        if project is None or not name.isprintable():
            return None
        found: User | Group | None = hierarchy.named(self.unit, self.cls, name, project.domain_id)
        return found

    def rules(self) -> Iterator[Rule]:
        return _to_project_admin(self.unit, self.request.caller.project, self.sought)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if caller.project and CLOUD_READER not in caller.principals:
            return listing.narrowed(id=sought.id if (sought := self.sought) else "")
        return in_callers_domain(self, listing)


class Users(Actors, at="/v3/users"):
    cls = User


class Groups(Actors, at="/v3/groups"):
    cls = Group


class UserResource(Item[User], at="/v3/users/{user_id}"):
    cls = User
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: User) -> Iterator[Rule]:
        if self.draft:
            # Keystone takes no domain from a manager's token.
            if self.is_confined or self.request.validated["user"].get("domain_id"):
                yield from allow_each(reach.stewards(record.domain_id), CREATE)
            return
        yield from allow_each((user(record.id), domain_reader(record.domain_id)), READ)
        yield from _to_project_admin(self.unit, self.request.caller.project, record)
        yield from allow_each(reach.removers_of_user(self.unit, record), DELETE)
        yield from allow_each(reach.keepers_of_user(self.unit, record), UPDATE)


class ProjectsOfUser(Resource, at="/v3/users/{user_id}/projects"):
    standing_rules = CLOUD_AND_DOMAINS

    def rules(self) -> Iterator[Rule]:
        if owner := self.unit.get(User, self.request.matchdict["user_id"]):
            yield from allow_each((user(owner.id), domain_reader(owner.domain_id)), READ)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if CLOUD_READER in caller.principals:
            return listing
        if caller.user_id == self.request.matchdict["user_id"]:
            return self.within_delegation(listing)
        return in_callers_domain(self, listing) if self.is_confined else listing


class GroupsOfUser(ProjectsOfUser, at="/v3/users/{user_id}/groups"):
    def visible(self, listing: Listing) -> Listing:
        is_own = self.request.caller.user_id == self.request.matchdict["user_id"]
        return super().visible(listing) if is_own else in_callers_domain(self, listing)


class Password(Resource, at="/v3/users/{user_id}/password"):
    """The original password is the proof, since a user whose password has expired can get no token."""

    standing_rules = PUBLIC


class GroupResource(Item[Group], at="/v3/groups/{group_id}"):
    cls = Group
    standing_rules = CLOUD_AND_DOMAINS
    known_missing_to = (DELETE,)

    def rules_for(self, record: Group) -> Iterator[Rule]:
        yield allow(domain_reader(record.domain_id), READ)
        yield from _to_project_admin(self.unit, self.request.caller.project, record)
        yield from allow_each(reach.keepers_of_group(self.unit, record), *WRITE)


class Members(Resource, at="/v3/groups/{group_id}/users"):
    standing_rules = CLOUD_AND_DOMAINS
    visible = in_callers_domain

    def rules(self) -> Iterator[Rule]:
        if group := self.unit.get(Group, self.request.matchdict["group_id"]):
            yield allow(domain_reader(group.domain_id), READ)


class Member(Item[User], at="/v3/groups/{group_id}/users/{user_id}"):
    cls = User
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: User) -> Iterator[Rule]:
        group = self.unit.get(Group, self.request.matchdict["group_id"])
        if group is None:
            return
        # As with grants, only an admin deals with the users of other domains.
        is_local, admin = group.domain_id == record.domain_id, domain_admin(group.domain_id)
        yield allow(domain_reader(group.domain_id) if is_local else admin, READ)
        keepers = reach.keepers_of_group(self.unit, group)
        yield from allow_each(keepers if is_local else keepers & {admin}, *WRITE)
