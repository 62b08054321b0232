"""The words that ACLs are written in."""

from collections.abc import Hashable, Iterable, Iterator

from pyramid.authorization import Allow, Authenticated

from pyramid_identity.api.http.callers import CLOUD_ADMIN, CLOUD_READER, Permission, holder
from pyramid_identity.model.roles import ADMIN

READ, CREATE, UPDATE, DELETE = Permission.READ, Permission.CREATE, Permission.UPDATE, Permission.DELETE
Entry = tuple[str, Hashable, tuple[Permission, ...]]
WRITE = (CREATE, UPDATE, DELETE)
ALL = (READ, *WRITE, Permission.REVEAL)


def allow(principal: Hashable, *permissions: Permission) -> Entry:
    return (Allow, principal, permissions)


def allow_each(principals: Iterable[Hashable], *permissions: Permission) -> Iterator[Entry]:
    return (allow(principal, *permissions) for principal in principals)


CLOUD = (allow(CLOUD_ADMIN, *ALL), allow(CLOUD_READER, READ))
READ_BY_USERS = (*CLOUD, allow(Authenticated, READ))
ADMINS = (holder(ADMIN, "project"), holder(ADMIN, "domain"))
