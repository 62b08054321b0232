"""The methods that are offered by default."""

from pyramid_identity.core import tokens
from pyramid_identity.core.accounts import password_rules, passwords
from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.logins.methods import Attempt, Method, QuickMethod
from pyramid_identity.model.delegations import ApplicationCredential
from pyramid_identity.model.errors import Forbidden, Unauthorized
from pyramid_identity.model.record import name_key
from pyramid_identity.model.tokens import DRAFT_NOTE, Proof


class PasswordMethod(Method):
    def authenticate(self, attempt: Attempt) -> Proof:
        reference = attempt.payload["user"]
        user = passwords.verify(attempt.unit, attempt.hasher, attempt.find_user(reference), reference["password"])
        if password_rules.is_expired(user):
            # Horizon reads the id from these words, and shows its form for a new password.
            raise Unauthorized(
                f"The password is expired and needs to be changed for user: {user.id}. "
                f"Change it at /v3/users/{user.id}/password."
            )
        passwords.strengthen(attempt.unit, attempt.hasher, user, "password_hash", reference["password"])
        return Proof(user.id)


class TokenMethod(QuickMethod):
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


class ApplicationCredentialMethod(QuickMethod):
    """An unknown credential and a wrong secret look alike, and take as long."""

    def authenticate(self, attempt: Attempt) -> Proof:
        secret = attempt.payload["secret"]
        credential = _find_credential(attempt)
        if not attempt.hasher.verify(credential.secret_hash if credential else None, secret) or credential is None:
            raise Unauthorized
        passwords.strengthen(attempt.unit, attempt.hasher, credential, "secret_hash", secret)
        return delegating.proof_through(attempt.unit, credential)


def _find_credential(attempt: Attempt) -> ApplicationCredential | None:
    reference = attempt.payload
    if reference.get("id"):
        return attempt.unit.get(ApplicationCredential, reference["id"])
    user = attempt.find_user(reference["user"])
    if user is None:
        return None
    return attempt.unit.first(ApplicationCredential, user_id=user.id, name_key=name_key(reference["name"]))


class OwnRouteMethod(Method):
    """A login that has a route of its own, such as /ec2tokens. Listing its entry point turns that route on."""

    def authenticate(self, attempt: Attempt) -> Proof:
        raise Unauthorized("This method logs in at a route of its own, not at /v3/auth/tokens.")
