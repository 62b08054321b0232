"""Who may see limits. The cloud's admins alone set them."""

from collections.abc import Iterator

from pyramid_identity.api.acls.entries import CLOUD, READ, READ_BY_USERS, Entry, allow_each
from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.http.callers import ANY_SERVICE, CLOUD_READER
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.limits import Limit
from pyramid_identity.model.projects import Project
from pyramid_identity.model.roles import Scope

SEE_ALL = (CLOUD_READER, ANY_SERVICE)


def _scopes(unit: Unit, limit: Limit) -> list[Scope]:
    """Those whose tokens may read a limit: its own, and its project's domain."""
    project = unit.get(Project, limit.project_id)
    if project:
        return [Scope("project", project.id), Scope("domain", project.domain_id)]
    return [Scope("domain", limit.domain_id)] if limit.domain_id else []


class Limits(Resource):
    standing_entries = READ_BY_USERS

    def visible(self, listing: Listing) -> Listing:
        caller = self.request.caller
        if not caller.principals.isdisjoint(SEE_ALL):
            return listing
        if caller.project:
            return listing.narrowed(project_id=caller.project.id)
        return listing.narrowed(lambda limit: caller.scope in _scopes(self.unit, limit))


class LimitResource(Item[Limit]):
    cls = Limit
    standing_entries = (*CLOUD, *allow_each(SEE_ALL, READ))

    def entries_for(self, record: Limit) -> Iterator[Entry]:
        return allow_each(_scopes(self.unit, record), READ)
