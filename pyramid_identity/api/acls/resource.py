"""What every resource has, and those that many routes share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar, Generic

from pyramid.authorization import DENY_ALL, Everyone

from pyramid_identity.api.acls.entries import ADMINS, CLOUD, READ, READ_BY_USERS, WRITE, Entry, allow, allow_each
from pyramid_identity.api.http.callers import Permission
from pyramid_identity.api.http.request import Request
from pyramid_identity.core.storage.listing import Listing
from pyramid_identity.model.record import R


class Resource:
    """The context of a request. Entries are those of `admin_scope = confined`; `admin_scope.py` has the other's."""

    standing_entries: ClassVar[Sequence[Entry]] = CLOUD

    def __init__(self, request: Request, draft: Any = None) -> None:
        """`draft` stands in for what the path would name, as for a record that is not stored yet."""
        self.request, self.unit, self.path, self.draft = request, request.unit, request.matchdict, draft

    def __acl__(self) -> Iterator[Entry]:
        """Lazy: the store is not asked for a stranger, nor for a caller whom a standing entry admits."""
        yield from self.standing_entries
        if self.request.caller.is_known:
            yield from self.request.registry.admin_scope.entries(self)
        yield DENY_ALL

    def entries(self) -> Iterable[Entry]:
        """Those that depend on the path or the store."""
        return ()

    def beyond_keystone(self) -> Iterable[Entry]:
        """Further entries, which Keystone's policy lacks."""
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

    def token_of_caller(self) -> str | None:
        token: str | None = self.request.environ.get("HTTP_X_AUTH_TOKEN")
        return token


class Cloud(Resource):
    """For the cloud's admins, and to be read by its readers."""


class ReadByUsers(Resource):
    standing_entries = READ_BY_USERS


class Public(Resource):
    """No secret is at stake, or the request brings a proof of its own."""

    standing_entries = (allow(Everyone, READ, *WRITE),)


class Item(Resource, Generic[R]):
    """One record, whose id is in the path."""

    cls: type[R]
    variable = ""  # by default, that of its kind: user_id
    # The requests for a missing record that get 404 for any admin. Heat takes nothing else for "already deleted".
    known_missing_to: ClassVar[tuple[Permission, ...]] = ()

    @property
    def record(self) -> R | None:
        return self.draft or self.unit.get(self.cls, self.path[self.variable or f"{self.cls.kind.name}_id"])

    def entries(self) -> Iterable[Entry]:
        record = self.record
        return self.entries_for(record) if record else allow_each(ADMINS, *self.known_missing_to)

    def entries_for(self, record: R) -> Iterable[Entry]:
        return ()


class Traverser:
    """A route's resource is its context. Pyramid's own would let `..`, `@@x` and X-Vhm-Root lead elsewhere."""

    def __init__(self, root: Resource) -> None:
        self._places = dict.fromkeys(("context", "root", "virtual_root"), root)

    def __call__(self, request: Request) -> dict[str, Any]:
        return {**self._places, "view_name": "", "subpath": (), "traversed": (), "virtual_root_path": ()}
