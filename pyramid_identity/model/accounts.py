"""What the account rules remember. All but the history is in the main store, so read-only users have it too."""

from collections.abc import Sequence
from dataclasses import field

from pyramid_identity.model.record import Record, hashed_id, stored


@stored("password_history", "users", belongs_to={"user_id": "user"}, audit=None)
class PasswordHistory(Record):
    """Its id is the user's."""

    user_id: str
    hashes: Sequence[str] = field(default_factory=list, repr=False)  # before the current one, the newest first
    self_changed_at: int | None = None  # None if an admin set the current password


@stored("failure_count", belongs_to={"user_id": "user"}, audit=None)
class FailureCount(Record):
    """A user's wrong guesses in a row at one kind of secret."""

    user_id: str | None
    failures: int
    failed_at: int

    @staticmethod
    def id_of(user_id: str, secret: str = "password") -> str:
        return hashed_id(user_id, secret)


@stored("activity", belongs_to={"user_id": "user"}, audit=None)
class Activity(Record):
    """When a user last logged in or was enabled, to within a few hours. Its id is the user's."""

    user_id: str
    active_at: int


@stored("spent_secret", audit=None)
class SpentSecret(Record):
    """A one-time code that has been used. Its id is a hash."""

    discard_at: int
