"""Who may log in, look at tokens, and end them."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated, Everyone

from pyramid_identity.api.acls.entries import CLOUD, CREATE, DELETE, READ, READ_BY_USERS, Entry, allow, allow_each
from pyramid_identity.api.acls.resource import Resource
from pyramid_identity.api.http.callers import ANY_SERVICE, user
from pyramid_identity.core import tokens
from pyramid_identity.core.access import reach
from pyramid_identity.model.users import User


class OwnAuthorization(Resource):
    standing_entries = READ_BY_USERS
    visible = Resource.within_delegation


class Tokens(Resource):
    standing_entries = (allow(Everyone, CREATE), allow(ANY_SERVICE, READ), *CLOUD)

    @property
    def subject(self) -> str | None:
        token: str | None = self.request.environ.get("HTTP_X_SUBJECT_TOKEN")
        return token

    def token_of_caller(self) -> str | None:
        """Holding a token is enough to revoke it."""
        return super().token_of_caller() or (self.subject if self.request.method == "DELETE" else None)

    def entries(self) -> Iterator[Entry]:
        token = tokens.validate(self.unit, self.subject, allow_expired=True)
        # Any user may learn that a token is dead, as they would by using it.
        yield allow(user(token.claims.user_id) if token else Authenticated, READ, DELETE)


class Events(Resource):
    standing_entries = (*CLOUD, allow(ANY_SERVICE, READ))


class TokensOfUser(Resource):
    def entries(self) -> Iterator[Entry]:
        if owner := self.unit.get(User, self.path["user_id"]):
            if not self.request.caller.token.claims.delegation:
                yield allow(user(owner.id), DELETE)
            yield from allow_each(reach.keepers_of_user(self.unit, owner), DELETE)
