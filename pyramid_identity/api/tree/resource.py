"""The nodes of the tree."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import ClassVar, Generic

from pyramid.authorization import DENY_ALL, Allow, Authenticated, Everyone

from pyramid_identity.api.request import Request
from pyramid_identity.api.security import CLOUD_ADMIN, CLOUD_READER, GLOBAL_DOMAIN_ADMIN, Permission, holder
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.model.record import R
from pyramid_identity.model.roles import ADMIN

Rule = tuple[str, Hashable, tuple[Permission, ...]]

READ, CREATE, UPDATE, DELETE = Permission.READ, Permission.CREATE, Permission.UPDATE, Permission.DELETE
WRITE = (CREATE, UPDATE, DELETE)
ALL = (READ, *WRITE, Permission.REVEAL)

TREE: dict[str, type["Resource"]] = {}


def allow(principal: Hashable, *permissions: Permission) -> Rule:
    return (Allow, principal, permissions)


def allow_each(principals: Iterable[Hashable], *permissions: Permission) -> Iterator[Rule]:
    return (allow(principal, *permissions) for principal in principals)


CLOUD = (allow(CLOUD_ADMIN, *ALL), allow(CLOUD_READER, READ))
CLOUD_AND_DOMAINS = (*CLOUD, allow(GLOBAL_DOMAIN_ADMIN, *ALL))
READ_BY_USERS = (*CLOUD, allow(Authenticated, READ))
PUBLIC = (allow(Everyone, READ, *WRITE),)
ADMINS = (holder(ADMIN, "project"), holder(ADMIN, "domain"))


class Resource:
    """A subclass names its place: `class Users(Resource, at="/v3/users")`. It inherits nothing from its parent."""

    standing_rules: ClassVar[Sequence[Rule]] = CLOUD
    way: Sequence[tuple[str, type["Resource"]]] = ()

    def __init_subclass__(cls, at: str | Iterable[str] = ()) -> None:
        super().__init_subclass__()
        TREE.update(dict.fromkeys([at] if isinstance(at, str) else at, cls))

    def __init__(self, request: Request, parent: "Resource | None" = None, name: str = "") -> None:
        self.request, self.__parent__, self.__name__ = request, parent, name
        self.unit = request.unit

    def __acl__(self) -> Iterator[Rule]:
        """Lazy: the store is not asked for a stranger, nor for a caller whom a standing rule admits."""
        yield from self.standing_rules
        if self.request.caller.is_known:
            yield from self.rules()
        yield DENY_ALL

    def rules(self) -> Iterable[Rule]:
        """The rules that depend on the path or the store."""
        return ()

    def visible(self, listing: Listing) -> Listing:
        """Of a list here, the part that the caller may read."""
        return listing

    def visible_ids(self) -> Iterable[str] | None:
        """The ids that `visible` may let through, where finding them is quicker than testing every record."""
        return None

    def within_delegation(self, listing: Listing) -> Listing:
        """Of a list about the caller's own user, a delegated token sees its project alone."""
        claims = self.request.caller.token.claims
        return listing.narrowed(id=claims.scope.id if claims.scope else "") if claims.delegation else listing

    @property
    def is_confined(self) -> bool:
        """If not, every rule is Keystone's default, with its quirks."""
        return self.unit.settings.admin_scope == "confined"

    def token_of_caller(self) -> str | None:
        token: str | None = self.request.environ.get("HTTP_X_AUTH_TOKEN")
        return token


class Item(Resource, Generic[R]):
    """One record, whose id is the resource's name. A missing one admits a caller only to be told 404."""

    cls: type[R]
    draft: R | None = None  # stands in for the record while its creation is being decided
    # Under `admin_scope = global`, the requests for a missing record that get 404 whoever the user is.
    known_missing_to: ClassVar[tuple[Permission, ...]] = ()
    # Under `confined`, those that get 404 for any admin. Heat takes nothing else for "already deleted".
    known_missing_to_admins: ClassVar[tuple[Permission, ...]] = ()

    def rules(self) -> Iterable[Rule]:
        record = self.draft or self.unit.get(self.cls, self.__name__)
        if record:
            return self.rules_for(record)
        if self.is_confined:
            return allow_each(ADMINS, *self.known_missing_to_admins)
        return [allow(Authenticated, *self.known_missing_to)]

    def rules_for(self, record: R) -> Iterable[Rule]:
        return ()


def resource_for(request: Request, path: str, draft: R) -> Resource:
    """The resource at `path` in the tree, as it would be for a record that is not stored yet."""
    resource = TREE.get(path, Resource)(request, request.context, draft.id)
    if isinstance(resource, Item):
        resource.draft = draft
        return resource
    context: Resource = request.context
    return context
