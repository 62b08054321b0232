from pyramid_identity.core.delegation import delegating, oauth1
from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.options import Option, integer, or_off
from pyramid_identity.model.tokens import Proof


class OAuth1Method(Method):
    """The proof is the request's Authorization header, signed with an access token."""

    options = (
        Option("request_token_lifetime", "Seconds that an OAuth request token lasts.", "28800", integer(1)),
        Option("access_token_lifetime", "Seconds that an OAuth access token lasts.", "86400", or_off(integer(0))),
    )

    def authenticate(self, attempt: Attempt) -> Proof:
        # In a transaction of its own, so that the nonce stays spent and no later method runs under the write lock.
        with attempt.unit.identity.transaction() as unit:
            token = oauth1.signing_access_token(unit, attempt.environ)
        return delegating.proof_through(attempt.unit, token)
