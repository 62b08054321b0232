"""What the service keeps about itself: in its stores, and while a unit of work lasts."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pyramid_identity.model.record import Json, Record, Text, stored
from pyramid_identity.model.tokens import Claims
from pyramid_identity.model.users import User


@stored("change", audit=None)
class Change(Record):
    """What one revision changed. Every writable store has its own log; the id is the revision, zero-padded."""

    previous: int
    tags: Sequence[str]
    discard_at: int

    @staticmethod
    def id_of(revision: int) -> str:
        return f"{revision:019d}"


@stored("key", audit="key")
class Key(Record):
    """An encryption key, wrapped by the master key. The newest of a purpose seals; all of them open."""

    purpose: str
    wrapped: Text = field(repr=False)
    created_at: int


@stored("fact", audit=None)
class Fact(Record):
    """One named value, such as the id of the admin project."""

    value: str


@stored("signer", audit=None)
class Signer(Record):
    """Certificates and a private key, in PEM. The CA's own key is not kept, so it can issue nothing more."""

    ca_certificate: Text
    certificate: Text
    sealed_key: Text = field(repr=False)


@dataclass(slots=True)
class Journal:
    writes: list[tuple[Record | None, Record | None]] = field(default_factory=list)  # each as before and after
    committed: int = 0  # how many of them stand, whatever becomes of the rest
    deleting: list[Record] = field(default_factory=list)  # those whose belongings go before them, perhaps in steps
    password_user: User | None = None  # whose password was checked
    password_was_right: bool = False
    login_methods: tuple[str, ...] | None = None  # set once a login is tried
    claimed_user_id: str | None = None  # whom that login named, if they exist
    unknown_user: Json | None = None  # how it named one who does not
    # By user id: the revision of a directory's account, as it stood before the directory took the password.
    accounts_checked: dict[str, int] = field(default_factory=dict)
    login_details: dict[str, str] = field(default_factory=dict)  # more for its audit event
    known_provider: str | None = None  # the one that it came through, if the .ini has it
    issued: Claims | None = None

    @property
    def uncommitted(self) -> int:
        return len(self.writes) - self.committed
