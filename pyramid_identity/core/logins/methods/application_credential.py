from pyramid_identity.core.delegation import application_credentials, delegating
from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.delegations import ApplicationCredential
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.record import name_key
from pyramid_identity.model.tokens import Proof


class ApplicationCredentialMethod(Method):
    """An unknown credential and a wrong secret look alike, and take as long."""

    def authenticate(self, attempt: Attempt) -> Proof:
        identity, secret = attempt.unit.identity, attempt.payload["secret"]
        credential = _find(attempt)
        if not identity.hasher.verify(credential.secret_hash if credential else None, secret) or credential is None:
            raise Unauthorized
        # In a transaction of its own, so that no later method of this login runs under the write lock.
        with identity.transaction() as unit:
            application_credentials.strengthen(unit, credential, secret)
        return delegating.proof_through(attempt.unit, credential)


def _find(attempt: Attempt) -> ApplicationCredential | None:
    reference = attempt.payload
    if reference.get("id"):
        return attempt.unit.get(ApplicationCredential, reference["id"])
    user = attempt.find_user(reference["user"])
    if user is None:
        return None
    return attempt.unit.first(ApplicationCredential, user_id=user.id, name_key=name_key(reference["name"]))
