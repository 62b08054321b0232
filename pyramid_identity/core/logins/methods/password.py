from pyramid_identity.core.accounts import password_rules, passwords
from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.tokens import Proof


class PasswordMethod(Method):
    def authenticate(self, attempt: Attempt) -> Proof:
        reference = attempt.payload["user"]
        user = passwords.verify(attempt.unit, attempt.find_user(reference), reference["password"])
        if password_rules.is_expired(user):
            # Horizon reads the id from these words, and shows its form for a new password.
            raise Unauthorized(
                f"The password is expired and needs to be changed for user: {user.id}. "
                f"Change it at /v3/users/{user.id}/password."
            )
        # In a transaction of its own, so that no later method of this login runs under the write lock.
        with attempt.unit.identity.transaction() as unit:
            passwords.strengthen(unit, user, reference["password"])
        return Proof(user.id)
