"""Who may discover the service, log in, and look at tokens."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated, Everyone

from pyramid_identity.api.security import ANY_SERVICE, user
from pyramid_identity.api.tree.resource import (
    CLOUD_AND_DOMAINS,
    CREATE,
    DELETE,
    PUBLIC,
    READ,
    READ_BY_USERS,
    Resource,
    Rule,
    allow,
)
from pyramid_identity.core import tokens


class Versions(Resource, at="/versions"):
    standing_rules = PUBLIC


class OwnAuthorization(Resource, at="/v3/auth"):
    standing_rules = READ_BY_USERS
    visible = Resource.within_delegation


class Tokens(Resource, at="/v3/auth/tokens"):
    standing_rules = (allow(Everyone, CREATE), allow(ANY_SERVICE, READ), *CLOUD_AND_DOMAINS)

    @property
    def subject(self) -> str | None:
        token: str | None = self.request.environ.get("HTTP_X_SUBJECT_TOKEN")
        return token

    def token_of_caller(self) -> str | None:
        """Holding a token is enough to revoke it."""
        return super().token_of_caller() or (self.subject if self.request.method == "DELETE" else None)

    def rules(self) -> Iterator[Rule]:
        token = tokens.validate(self.unit, self.subject, allow_expired=True)
        # Any user may learn that a token is dead, as they would by using it.
        yield allow(user(token.claims.user_id) if token else Authenticated, READ, DELETE)
