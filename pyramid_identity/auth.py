"""What a third party's login method imports. These names are kept from release to release.

Subclass `Method`, and register the class in the entry point group `pyramid_identity.methods`.
"""

from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.errors import Challenge, Invalid, SetupError, Unauthorized, Unavailable
from pyramid_identity.model.options import Option
from pyramid_identity.model.tokens import Proof
from pyramid_identity.model.users import User

__all__ = [
    "Attempt",
    "Challenge",
    "Invalid",
    "Method",
    "Option",
    "Proof",
    "SetupError",
    "Unauthorized",
    "Unavailable",
    "User",
]
