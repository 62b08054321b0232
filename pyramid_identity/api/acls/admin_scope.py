"""The two values of `identity.admin_scope`. All that `global` does otherwise is here: Keystone's default policy."""

from collections.abc import Hashable, Iterator

from pyramid.authorization import Authenticated

from pyramid_identity.api.acls import auth, credentials, limits, roles, tenancy
from pyramid_identity.api.acls.entries import ALL, DELETE, READ, UPDATE, Entry, allow
from pyramid_identity.api.acls.resource import Item, Resource
from pyramid_identity.api.http import callers
from pyramid_identity.api.http.callers import CLOUD_ADMIN, CLOUD_READER, Permission, holder
from pyramid_identity.core.settings import Settings
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.model.roles import ADMIN

DOMAIN_ADMIN = holder(ADMIN, "domain")
# Keystone lets the admin of any domain do most, not all, of what a cloud admin does.
READ_BY_DOMAIN_ADMINS = (tenancy.DomainResource, limits.LimitResource, roles.Assignments)
RUN_BY_DOMAIN_ADMINS = (
    *(tenancy.Projects, tenancy.ProjectResource, tenancy.ProjectsOfUser, tenancy.Actors),
    *(tenancy.UserResource, tenancy.GroupResource, tenancy.GroupMembers, tenancy.GroupMember),
    *(auth.Tokens, auth.TokensOfUser, roles.Grants, credentials.CredentialResource, credentials.SignatureChecks),
)
# The requests for a missing record that get 404 whoever the user is.
KNOWN_MISSING: dict[type, tuple[Permission, ...]] = {
    **dict.fromkeys((tenancy.DomainResource, tenancy.DomainChange), (UPDATE,)),
    tenancy.GroupResource: (DELETE,),
    roles.RoleResource: (READ, UPDATE, DELETE),
}


class Confined:
    """The resources' ACLs as they stand."""

    def principals(self, authorization: Authorization) -> frozenset[Hashable]:
        return frozenset(callers.principals(authorization))

    def entries(self, resource: Resource) -> Iterator[Entry]:
        yield from resource.beyond_keystone()
        yield from resource.entries()

    def visible(self, resource: Resource, listing: Listing) -> Listing:
        return resource.visible(listing)

    def shown_in_token(self, authorization: Authorization) -> dict[str, bool]:
        return {"is_admin_project": authorization.is_admin_scope} if authorization.scope else {}


class Global(Confined):
    def principals(self, authorization: Authorization) -> frozenset[Hashable]:
        own = super().principals(authorization)
        return own | {CLOUD_ADMIN, CLOUD_READER} if holder(ADMIN, "project") in own else own

    def entries(self, resource: Resource) -> Iterator[Entry]:
        if isinstance(resource, RUN_BY_DOMAIN_ADMINS):
            yield allow(DOMAIN_ADMIN, *ALL)
        elif isinstance(resource, READ_BY_DOMAIN_ADMINS):
            yield allow(DOMAIN_ADMIN, READ)
        if isinstance(resource, credentials.CredentialResource | credentials.Ec2Keys):
            yield allow(CLOUD_READER, Permission.REVEAL)  # who could log in with an admin's secret
        is_new_user = isinstance(resource, tenancy.UserResource) and resource.draft
        if isinstance(resource, Item) and resource.record is None:
            yield allow(Authenticated, *KNOWN_MISSING.get(type(resource), ()))
        elif not is_new_user or resource.request.validated["user"].get("domain_id"):  # never taken from the token
            yield from resource.entries()

    def visible(self, resource: Resource, listing: Listing) -> Listing:
        caller = resource.request.caller
        is_whole = {
            roles.Roles: True,
            limits.Limits: DOMAIN_ADMIN in caller.principals,
            credentials.Credentials: DOMAIN_ADMIN in caller.principals and not caller.token.claims.delegation,
            tenancy.ProjectsOfUser: caller.user_id != resource.path.get("user_id"),
        }
        return listing if is_whole.get(type(resource)) else resource.visible(listing)

    def shown_in_token(self, authorization: Authorization) -> dict[str, bool]:
        return {}  # other services then take every admin for the cloud's


def of(settings: Settings) -> Confined:
    return Global() if settings.admin_scope == "global" else Confined()
