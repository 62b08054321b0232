"""Records by which a user lends some of its roles on one project. None can be changed once it is made."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from pyramid_identity.model.record import Extensible, Named, Record, Text, now, stored


@dataclass(frozen=True, kw_only=True)
class Expiring(Record):
    expires_at: int | None = None

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= now()


@dataclass(frozen=True, kw_only=True)
class Loan(Expiring):
    """A delegation of the roles that it names, through which tokens are issued."""

    lender_field: ClassVar[str]
    all_or_nothing: ClassVar[bool] = False  # whether the lender must still hold every role
    ignores_asked_scope: ClassVar[bool] = False  # whether a login that asks for a scope is served all the same

    project_id: str | None = None
    role_ids: Sequence[str] = field(default_factory=list)


@stored(
    "trust",
    belongs_to={
        "trustor_user_id": "user",
        "trustee_user_id": "user",
        "project_id": "project",
        "redelegated_trust_id": "trust",
    },
    audit="trust",
    extension="OS-TRUST",
)
class Trust(Loan, Extensible):
    lender_field = "trustor_user_id"
    all_or_nothing = True

    trustor_user_id: str
    trustee_user_id: str
    impersonation: bool = False
    remaining_uses: int | None = None
    redelegation_count: int = 0
    redelegated_trust_id: str | None = None
    discard_at: int | None = None

    @property
    def is_usable(self) -> bool:
        """A trust that is not is kept for the tokens that it gave, and is otherwise gone."""
        return self.remaining_uses != 0 and not self.has_expired


@stored(
    "application_credential",
    unique=("name_key user_id",),
    belongs_to={"user_id": "user", "project_id": "project"},
    audit="credential",
)
class ApplicationCredential(Named, Loan):
    lender_field = "user_id"

    user_id: str
    description: Text | None = None
    access_rule_ids: Sequence[str] = field(default_factory=list)  # with none, every call is allowed
    unrestricted: bool = False
    secret_hash: Text = field(default="", repr=False)


@stored("access_rule", belongs_to={"user_id": "user"})
class AccessRule(Record):
    """One kind of call that an application credential may make."""

    user_id: str
    service: str
    method: str
    path: str
