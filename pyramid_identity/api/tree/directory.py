"""Who may see and change domains, projects, users and groups."""

from collections.abc import Iterator
from dataclasses import replace

from pyramid_identity.api.security import GLOBAL_DOMAIN_ADMIN, holder, user, working_in
from pyramid_identity.api.tree.resource import (
    CLOUD,
    CLOUD_AND_DOMAINS,
    CREATE,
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
from pyramid_identity.core import reach
from pyramid_identity.core.listing import Listing
from pyramid_identity.core.reach import Persona
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import ADMIN, MANAGER, READER, Scope
from pyramid_identity.model.users import Group, User


def domain_reader(domain_id: str) -> Persona:
    return Persona(READER, Scope("domain", domain_id))


def in_callers_domain(resource: Resource, listing: Listing) -> Listing:
    domain_id = resource.request.caller.scoped_domain_id
    return listing.narrowed(domain_id=domain_id) if domain_id else listing


class Domains(Resource, at="/v3/domains"):
    standing_rules = (*CLOUD, allow(holder(READER, "domain"), READ))

    def visible(self, listing: Listing) -> Listing:
        domain_id = self.request.caller.scoped_domain_id
        return replace(listing, where={"id": domain_id, **listing.where}) if domain_id else listing


class DomainResource(Resource, at="/v3/domains/{domain_id}"):
    standing_rules = (*CLOUD, allow(GLOBAL_DOMAIN_ADMIN, READ))

    def rules(self) -> Iterator[Rule]:
        yield allow(working_in(self.__name__), READ)


class OwnedByDomains(Resource, at=("/v3/projects", "/v3/users", "/v3/groups")):
    """A creation is then decided by the resource that the new record would be."""

    standing_rules = (
        *CLOUD_AND_DOMAINS,
        allow(holder(READER, "domain"), READ),
        *allow_each((holder(ADMIN, "domain"), holder(MANAGER, "domain")), CREATE),
    )
    visible = in_callers_domain


class ProjectResource(Item[Project], at="/v3/projects/{project_id}"):
    cls = Project
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: Project) -> Iterator[Rule]:
        scope = Scope("project", record.id)
        yield allow(scope, READ)
        if record.is_domain:
            return
        yield allow(domain_reader(record.domain_id), READ)
        if not reach.holds_admin_project(self.unit, record):
            yield allow(Persona(ADMIN, scope), UPDATE)
            yield from allow_each(reach.stewards(record.domain_id), *WRITE)


class UserResource(Item[User], at="/v3/users/{user_id}"):
    cls = User
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: User) -> Iterator[Rule]:
        yield from allow_each((user(record.id), domain_reader(record.domain_id)), READ)
        yield from allow_each(reach.keepers_of_user(self.unit, record), *WRITE)

    def visible(self, listing: Listing) -> Listing:
        """Of the user's projects and groups."""
        return listing if self.request.caller.user_id == self.__name__ else in_callers_domain(self, listing)


class Password(Resource, at="/v3/users/{user_id}/password"):
    """The original password is the proof, since a user whose password has expired can get no token."""

    standing_rules = PUBLIC


class GroupResource(Item[Group], at="/v3/groups/{group_id}"):
    cls = Group
    standing_rules = CLOUD_AND_DOMAINS
    visible = in_callers_domain

    def rules_for(self, record: Group) -> Iterator[Rule]:
        yield allow(domain_reader(record.domain_id), READ)
        yield from allow_each(reach.keepers_of_group(self.unit, record), *WRITE)


class Member(Item[User], at="/v3/groups/{group_id}/users/{user_id}"):
    cls = User
    standing_rules = CLOUD_AND_DOMAINS

    def rules_for(self, record: User) -> Iterator[Rule]:
        group = self.unit.get(Group, self.request.matchdict["group_id"])
        if group and group.domain_id == record.domain_id:
            yield allow(domain_reader(group.domain_id), READ)
            yield from allow_each(reach.keepers_of_group(self.unit, group), *WRITE)
