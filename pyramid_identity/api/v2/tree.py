"""Who may make v2.0's calls. All but those named here are for the cloud's admins alone."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated, Everyone

from pyramid_identity.api import admin_url
from pyramid_identity.api.security import ANY_SERVICE, CLOUD_ADMIN, holder, user
from pyramid_identity.api.tree.credentials import FirstHand
from pyramid_identity.api.tree.resource import (
    ALL,
    CLOUD_AND_DOMAINS,
    CREATE,
    DELETE,
    READ,
    UPDATE,
    Resource,
    Rule,
    allow,
    allow_each,
)
from pyramid_identity.api.tree.roles import GRANTORS
from pyramid_identity.api.v2 import exchange
from pyramid_identity.core.logins import login
from pyramid_identity.core.v2 import logins
from pyramid_identity.model.roles import READER

ADMINS = (allow(CLOUD_ADMIN, *ALL),)


class ForAdmins(Resource, at=("/v2.0", "/v2.0/tenants/{tenant_id}", "/v2.0/tokens/{token_id}/endpoints")):
    standing_rules = ADMINS


class Logins(Resource, at="/v2.0/tokens"):
    standing_rules = (allow(Everyone, CREATE),)


class RevocationList(Resource, at="/v2.0/tokens/revoked"):
    standing_rules = (*ADMINS, allow(ANY_SERVICE, READ))


class TokenResource(RevocationList, at="/v2.0/tokens/{token_id}"):
    def rules(self) -> Iterator[Rule]:
        if claims := logins.claims_in(self.unit, self.__name__):
            yield allow(user(claims.user_id), READ, DELETE)


class Tenants(ForAdmins, at="/v2.0/tenants"):
    """The shipped dialect has two lists here: all tenants on the admin URL, and one's own on the public URL."""

    @property
    def _on_admin_url(self) -> bool | None:
        """None where the URL makes no difference."""
        return None if exchange.is_draft(self.request) else admin_url.is_used_by(self.request)

    @property
    def shows_all(self) -> bool:
        return CLOUD_ADMIN in self.request.caller.principals and self._on_admin_url is not False

    def own_ids(self) -> set[str]:
        return login.open_scope_ids(self.unit, self.request.caller.token, "project")

    def rules(self) -> Iterator[Rule]:
        if not self._on_admin_url:
            yield allow(Authenticated, READ)


class Credentials(FirstHand, at="/v2.0/users/{user_id}/OS-KSADM/credentials"):
    standing_rules = ADMINS


class Ec2Keys(Credentials, at="/v2.0/users/{user_id}/credentials/OS-EC2"):
    def rules(self) -> Iterator[Rule]:
        if not self.is_on_domain:
            yield allow(user(self.request.matchdict["user_id"]), *ALL)


class OwnPassword(FirstHand, at="/v2.0/OS-KSCRUD/users/{user_id}"):
    standing_rules = ()

    def rules(self) -> Iterator[Rule]:
        yield allow(user(self.__name__), UPDATE)


class RoleRefs(Resource, at="/v2.0/users/{user_id}/roleRefs"):
    """Admits whoever may see or make some grant. Each grant is then decided by its own resource."""

    standing_rules = (
        *CLOUD_AND_DOMAINS,
        *allow_each(GRANTORS, READ, CREATE, DELETE),
        allow(holder(READER, "domain"), READ),
    )
