"""Who may list revocations, and end all of a user's tokens."""

from collections.abc import Iterator

from pyramid_identity.api.security import ANY_SERVICE, user
from pyramid_identity.api.tree.resource import (
    CLOUD,
    CLOUD_AND_DOMAINS,
    DELETE,
    PUBLIC,
    READ,
    Resource,
    Rule,
    allow,
    allow_each,
)
from pyramid_identity.core.access import reach
from pyramid_identity.model.users import User


class Events(Resource, at="/v3/OS-REVOKE"):
    standing_rules = (*CLOUD, allow(ANY_SERVICE, READ))


class TokensOfUser(Resource, at="/v3/users/{user_id}/tokens"):
    standing_rules = CLOUD_AND_DOMAINS

    def rules(self) -> Iterator[Rule]:
        if owner := self.unit.get(User, self.request.matchdict["user_id"]):
            if not self.request.caller.token.claims.delegation:
                yield allow(user(owner.id), DELETE)
            yield from allow_each(reach.keepers_of_user(self.unit, owner), DELETE)


class Pki(Resource, at=("/v3/auth/tokens/OS-PKI", "/v3/OS-SIMPLE-CERT")):
    """These routes refuse everyone alike."""

    standing_rules = PUBLIC
