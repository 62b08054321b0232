"""What a unit of work notes as it goes. The audit trail is made from it."""

from dataclasses import dataclass, field

from pyramid_identity.model.record import Record
from pyramid_identity.model.tokens import Claims


@dataclass(slots=True)
class Journal:
    writes: list[tuple[Record | None, Record | None]] = field(default_factory=list)  # each as before and after
    committed: int = 0  # how many of them stand, whatever becomes of the rest
    login_methods: tuple[str, ...] | None = None  # set once a login is tried
    claimed_user_id: str | None = None  # whom that login named, if they exist
    # By user id: the revision of a directory's account, as it stood before the directory took the password.
    accounts_checked: dict[str, int] = field(default_factory=dict)
    issued: Claims | None = None

    @property
    def uncommitted(self) -> int:
        return len(self.writes) - self.committed
