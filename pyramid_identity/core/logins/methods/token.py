from pyramid_identity.core import tokens
from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.errors import Forbidden, Unauthorized
from pyramid_identity.model.tokens import DRAFT_NOTE, Proof


class TokenMethod(Method):
    """Exchanges a token for one that ends no later and keeps its audit chain and its binding."""

    def authenticate(self, attempt: Attempt) -> Proof:
        token = tokens.validate(attempt.unit, attempt.payload["id"])
        if token is None:
            raise Unauthorized("The token is unknown, expired or revoked.")
        claims = token.claims
        if claims.delegation:
            raise Forbidden("A token obtained by delegation cannot be exchanged for another.")
        return Proof(
            claims.user_id,
            expires_at=claims.expires_at,
            methods=claims.methods,
            chain_id=claims.audit_ids[-1],
            notes={name: value for name, value in claims.notes.items() if name != DRAFT_NOTE},
        )
