"""Who may make v2.0's calls. All but those named here are for the cloud's admins alone."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated, Everyone

from pyramid_identity.api.acls.credentials import FirstHand
from pyramid_identity.api.acls.entries import ALL, CLOUD, CREATE, DELETE, READ, UPDATE, Entry, allow, allow_each
from pyramid_identity.api.acls.resource import Resource
from pyramid_identity.api.acls.roles import GRANTORS
from pyramid_identity.api.http import admin_url
from pyramid_identity.api.http.callers import ANY_SERVICE, CLOUD_ADMIN, holder, user
from pyramid_identity.api.v2 import exchange
from pyramid_identity.core.logins import login
from pyramid_identity.core.v2 import logins
from pyramid_identity.model.roles import READER

ADMINS = (allow(CLOUD_ADMIN, *ALL),)


class ForAdmins(Resource):
    standing_entries = ADMINS


class Logins(Resource):
    standing_entries = (allow(Everyone, CREATE),)


class RevocationList(Resource):
    standing_entries = (*ADMINS, allow(ANY_SERVICE, READ))


class TokenResource(RevocationList):
    def entries(self) -> Iterator[Entry]:
        if claims := logins.claims_in(self.unit, self.path["token_id"]):
            yield allow(user(claims.user_id), READ, DELETE)


class EveryTenant(ForAdmins):
    """The list of them all."""


class Tenants(ForAdmins):
    """The shipped dialect has two lists here: all tenants on the admin URL, and one's own on the public URL."""

    @property
    def _on_admin_url(self) -> bool | None:
        """None where the URL makes no difference."""
        return None if exchange.is_draft(self.request) else admin_url.is_used_by(self.request)

    @property
    def shows_all(self) -> bool:
        return self._on_admin_url is not False and bool(self.request.has_permission(READ, EveryTenant(self.request)))

    @property
    def asks_for_all(self) -> bool:
        return self._on_admin_url or self.shows_all

    def own_ids(self) -> set[str]:
        return login.open_scope_ids(self.unit, self.request.caller.token, "project")

    def entries(self) -> Iterator[Entry]:
        if not self._on_admin_url:
            yield allow(Authenticated, READ)


class Credentials(FirstHand):
    standing_entries = ADMINS


class Ec2Keys(Credentials):
    def entries(self) -> Iterator[Entry]:
        if not self.is_on_domain:
            yield allow(user(self.path["user_id"]), *ALL)


class OwnPassword(FirstHand):
    standing_entries = ()

    def entries(self) -> Iterator[Entry]:
        yield allow(user(self.path["user_id"]), UPDATE)


class RoleRefs(Resource):
    """Admits whoever may see or make some grant. Each grant is then decided by its own resource."""

    standing_entries = (
        *CLOUD,
        *allow_each(GRANTORS, READ, CREATE, DELETE),
        allow(holder(READER, "domain"), READ),
    )
