from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.features.oauth1 import exchange
from pyramid_identity.model.tokens import Proof


class OAuth1Method(Method):
    """The proof is the request's Authorization header, signed with an access token."""

    def authenticate(self, attempt: Attempt) -> Proof:
        # In a transaction of its own, so that the nonce stays spent and no later method runs under the write lock.
        with attempt.unit.apart() as unit:
            token = exchange.signing_access_token(unit, attempt.environ)
        return delegating.proof_through(attempt.unit, token)
