"""Who may lend roles to a consumer, and see what was lent."""

from collections.abc import Iterator

from pyramid.authorization import Authenticated

from pyramid_identity.api.acls.credentials import FirstHand
from pyramid_identity.api.acls.entries import DELETE, READ, UPDATE, Entry, allow
from pyramid_identity.api.http.callers import user


class Consent(FirstHand):
    """A user lends its own roles alone."""

    standing_entries = (allow(Authenticated, UPDATE),)


class AccessTokens(FirstHand):
    def entries(self) -> Iterator[Entry]:
        yield allow(user(self.path["user_id"]), READ, DELETE)
