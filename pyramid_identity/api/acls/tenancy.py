"""Who may see and change domains, projects, users and groups."""

from collections.abc import Iterator
from typing import ClassVar

from pyramid.authorization import Deny, Everyone

from pyramid_identity.api.acls.entries import (
    ADMINS,
    CLOUD,
    CREATE,
    DELETE,
    READ,
    UPDATE,
    WRITE,
    Entry,
    allow,
    allow_each,
)
from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.http import bodies
from pyramid_identity.api.http.callers import CLOUD_READER, holder, user, working_in
from pyramid_identity.core.access import assignments, reach
from pyramid_identity.core.access.reach import Persona
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.tenancy import groups
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import ADMIN, MANAGER, READER, Scope
from pyramid_identity.model.users import Group, User

# A creation is then decided by the resource that the new record would be.
OWNED_BY_DOMAINS = (
    *CLOUD,
    *allow_each((holder(READER, "domain"), holder(ADMIN, "project")), READ),
    *allow_each((holder(ADMIN, "domain"), holder(MANAGER, "domain")), CREATE),
)


def domain_reader(domain_id: str) -> Persona:
    return Persona(READER, Scope("domain", domain_id))


def domain_admin(domain_id: str) -> Persona:
    return Persona(ADMIN, Scope("domain", domain_id))


def in_callers_domain(resource: Resource, listing: Listing) -> Listing:
    domain_id = resource.request.caller.scoped_domain_id
    return listing.narrowed(domain_id=domain_id) if domain_id else listing


def _confining_project(resource: Resource) -> Project | None:
    """The project of a caller who sees no further than it."""
    caller = resource.request.caller
    return None if CLOUD_READER in caller.principals else caller.project


def _is_colleague(resource: Resource, project: Project, actor: User | Group) -> bool:
    """A project's admin sees itself, and those of the project's domain who hold a role on it."""
    if isinstance(actor, Group):
        return actor.domain_id == project.domain_id and actor.id in reach.holders_on(resource.unit, project, Group)
    return actor.id == resource.request.caller.user_id or (
        actor.domain_id == project.domain_id
        and bool(assignments.grants_on(resource.unit, actor.id, Scope("project", project.id), "all"))
    )


def _to_project_admin(resource: Resource, actor: User | Group) -> Iterator[Entry]:
    project = resource.request.caller.project
    if project and _is_colleague(resource, project, actor):
        yield allow(Persona(ADMIN, Scope("project", project.id)), READ)


def _readable_actors(resource: Resource, listing: Listing) -> Listing:
    if project := _confining_project(resource):
        return listing.narrowed(lambda actor: _is_colleague(resource, project, actor))
    return in_callers_domain(resource, listing)


def _readable_projects(resource: Resource, listing: Listing) -> Listing:
    project = _confining_project(resource)
    return listing.narrowed(id=project.id) if project else in_callers_domain(resource, listing)


class Domains(Resource):
    standing_entries = (*CLOUD, *allow_each((holder(READER, "domain"), holder(ADMIN, "project")), READ))

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        own = caller.token.authorization.domain
        return listing.narrowed(id=own.id) if own and CLOUD_READER not in caller.principals else listing


class DomainResource(Item[Project]):
    cls = Project
    variable = "domain_id"

    def entries_for(self, record: Project) -> Iterator[Entry]:
        yield allow(working_in(record.id), READ)

    def beyond_keystone(self) -> Iterator[Entry]:
        if record := self.record:
            # Horizon reads the domain of an admin's user, wherever that admin works.
            if record.id == self.request.caller.token.authorization.user.domain_id:
                yield from allow_each(ADMINS, READ)
            yield allow(domain_admin(record.id), UPDATE)


class DomainChange(Item[Project]):
    """A domain's admin changes its description alone. Horizon sends the rest back unchanged, before it makes grants."""

    cls = Project
    variable = "domain_id"

    def entries_for(self, record: Project) -> Iterator[Entry]:
        changes = self.request.validated["domain"]
        kept = {name: getattr(record, name) for name in ("id", "name", "enabled", "tags", "options")}
        if all(name == "description" or (name in kept and kept[name] == value) for name, value in changes.items()):
            yield allow(domain_admin(record.id), UPDATE)


class Projects(Resource):
    standing_entries = OWNED_BY_DOMAINS
    visible = _readable_projects


class ProjectResource(Item[Project]):
    cls = Project
    known_missing_to = (READ, DELETE)

    def entries_for(self, record: Project) -> Iterator[Entry]:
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

    def beyond_keystone(self) -> Iterator[Entry]:
        caller, project = self.request.caller, self.record
        # Its list of its own projects shows as much. Horizon reads each one that a credential is for.
        if project and not (project.is_domain or caller.token.claims.delegation):
            roles = assignments.roles_of(self.unit, caller.user_id, Scope("project", project.id), caller.origin)
            yield from [allow(user(caller.user_id), READ)] if roles else ()


class Actors(Resource):
    cls: ClassVar[type[User | Group]]
    standing_entries = OWNED_BY_DOMAINS
    visible = _readable_actors

    def __acl__(self) -> Iterator[Entry]:
        if self._is_newcomer_sought():
            yield (Deny, Everyone, (READ,))
        yield from super().__acl__()

    def _is_newcomer_sought(self) -> bool:
        """The `openstack` command tries an id that it may not read as a name, and goes on to use it only if refused."""
        project = _confining_project(self) if self.request.caller.is_known else None
        name = bodies.read_query(self.request).get("name", "") if project else ""
        actor: User | Group | None = self.unit.get(self.cls, name) if name and name.isprintable() else None
        return bool(project and actor and not _is_colleague(self, project, actor))

    def visible_ids(self) -> set[str] | None:
        project = _confining_project(self)
        return reach.holders_on(self.unit, project, self.cls) if project else None


class Users(Actors):
    cls = User


class Groups(Actors):
    cls = Group


class UserResource(Item[User]):
    cls = User
    known_missing_to = (READ, DELETE)

    def entries_for(self, record: User) -> Iterator[Entry]:
        if self.draft:
            yield from allow_each(reach.stewards(record.domain_id), CREATE)
            return
        yield from allow_each((user(record.id), domain_reader(record.domain_id)), READ)
        yield from _to_project_admin(self, record)
        yield from allow_each(reach.removers_of_user(self.unit, record), DELETE)
        yield from allow_each(reach.keepers_of_user(self.unit, record), UPDATE)


class ProjectsOfUser(Resource):
    def entries(self) -> Iterator[Entry]:
        if owner := self.unit.get(User, self.path["user_id"]):
            yield from allow_each((user(owner.id), domain_reader(owner.domain_id)), READ)
            yield from _to_project_admin(self, owner)

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if CLOUD_READER in caller.principals:
            return listing
        if caller.user_id == self.path["user_id"]:
            return self.within_delegation(listing)
        return _readable_projects(self, listing)


class GroupsOfUser(ProjectsOfUser):
    def visible(self, listing: Listing) -> Listing:
        is_own = self.request.caller.user_id == self.path["user_id"]
        return super().visible(listing) if is_own else _readable_actors(self, listing)


class GroupResource(Item[Group]):
    cls = Group
    known_missing_to = (READ, DELETE)

    def entries_for(self, record: Group) -> Iterator[Entry]:
        yield allow(domain_reader(record.domain_id), READ)
        yield from _to_project_admin(self, record)
        yield from allow_each(reach.keepers_of_group(self.unit, record), *WRITE)


class GroupMembers(Resource):
    visible = _readable_actors

    def entries(self) -> Iterator[Entry]:
        if group := self.unit.get(Group, self.path["group_id"]):
            yield allow(domain_reader(group.domain_id), READ)
            yield from _to_project_admin(self, group)


class GroupMember(Item[User]):
    cls = User

    def entries_for(self, record: User) -> Iterator[Entry]:
        group = self.unit.get(Group, self.path["group_id"])
        if group is None:
            return
        # As with grants, only an admin deals with the users of other domains.
        is_local, admin = group.domain_id == record.domain_id, domain_admin(group.domain_id)
        yield allow(domain_reader(group.domain_id) if is_local else admin, READ)
        keepers = reach.keepers_of_group(self.unit, group)
        yield from allow_each(keepers if is_local else keepers & {admin}, *WRITE)
