"""Errors. Their messages are shown to the caller, so they never hold a secret."""

from collections.abc import Mapping
from typing import Any

# Keystone's words, which clients and scripts look for.
NOT_AUTHENTICATED = "The request you have made requires authentication."
NOT_AUTHORIZED = "You are not authorized to perform the requested action."


class IdentityError(Exception):
    """The base of every error that the service raises on purpose."""


class Invalid(IdentityError):
    """The input is malformed or breaks a rule."""


class TooLarge(IdentityError):
    """The input is past a size limit."""


class Unauthorized(IdentityError):
    """The caller did not prove who they are."""

    def __init__(self, message: str = NOT_AUTHENTICATED) -> None:
        super().__init__(message)


class Challenge(Unauthorized):
    """A login needs another step. `data` goes to the client under the method's name."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        super().__init__("The login needs a further step.")
        self.data = data


class Forbidden(IdentityError):
    """The caller is known, and the action is refused."""


class NotFound(IdentityError):
    """Nothing has that id."""


class Conflict(IdentityError):
    """The change contradicts what is stored."""


class Duplicate(Conflict):
    """A row with the same id or unique key exists."""


class ReadOnly(IdentityError):
    """The store that holds this kind of record takes no writes."""


class Unavailable(IdentityError):
    """A store cannot be reached. The caller may try again."""


class Busy(Unavailable):
    """No store is at fault: too many password checks or notifications are waiting, or an identity provider is."""


class Contention(Unavailable):
    """The transaction lost a race and wrote nothing. The service runs the request again."""


class SetupError(IdentityError):
    """The settings, keys or stores need the operator's attention. The message gives the remedy."""


class StartRefused(SystemExit, SetupError):
    """Ends a server with the message alone, without a traceback."""
