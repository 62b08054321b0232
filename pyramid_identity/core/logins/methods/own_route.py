from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.tokens import Proof


class OwnRouteMethod(Method):
    """A login that has a route of its own, such as /ec2tokens. Listing its entry point turns that route on."""

    def authenticate(self, attempt: Attempt) -> Proof:
        raise Unauthorized("This method logs in at a route of its own, not at /v3/auth/tokens.")
