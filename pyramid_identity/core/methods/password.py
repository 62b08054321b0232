from pyramid_identity.core import passwords
from pyramid_identity.core.methods import Attempt, Method
from pyramid_identity.model.tokens import Proof


class PasswordMethod(Method):
    def authenticate(self, attempt: Attempt) -> Proof:
        reference = attempt.payload["user"]
        user = passwords.verify(attempt.unit, attempt.find_user(reference), reference["password"])
        # In a transaction of its own, so that no later method of this login runs under the write lock.
        with attempt.unit.identity.transaction() as unit:
            passwords.strengthen(unit, user, reference["password"])
        return Proof(user.id)
