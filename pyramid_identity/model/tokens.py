"""What a token says, and the records that end tokens."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple, Self

from pyramid_identity.model.record import DAY, Json, Record, hashed_id, now, stored
from pyramid_identity.model.roles import Scope

# Upper bounds of the settings. Marks and revocations outlast them, so no change of a setting revives a token.
LONGEST_LIFETIME = 30 * DAY
LONGEST_GRACE = 7 * DAY

# The note of a token from a login in v2.0's draft dialect. It picks that dialect, and grants nothing.
DRAFT_NOTE = "v2d"
ORIGIN_NOTE = "f"
PRINCIPAL_NOTE, FINGERPRINT_NOTE = "kerberos", "x509"
# Of the client certificate that an OAuth 2.0 token is bound to, as `x5t#S256` shows it.
THUMBPRINT_NOTE = "x5t"


class Delegation(NamedTuple):
    """The record that a token was obtained through, by the name of its kind and its id."""

    type: str
    id: str


class Guest(NamedTuple):
    """A user that has no record: the ephemeral one of a call with a certificate and no token."""

    name: str
    domain_id: str
    group_ids: tuple[str, ...]


class Origin(NamedTuple):
    """The provider on whose word a token's user logged in, and by which protocol."""

    provider_id: str
    protocol_id: str
    groups_as_of: int | None  # the revision of the groups that it asserted. None for a local user, who gets none
    guest: Guest | None = None  # never in a token's text
    carried_group_ids: tuple[str, ...] = ()

    @classmethod
    def of(cls, notes: Json) -> Self | None:
        if ORIGIN_NOTE not in notes:
            return None
        provider_id, protocol_id, groups_as_of, *carried = notes[ORIGIN_NOTE]
        return cls(provider_id, protocol_id, groups_as_of, carried_group_ids=tuple(carried))

    @classmethod
    def carrying(cls, provider_id: str, protocol_id: str, group_ids: Iterable[str]) -> Self:
        """Of a predecessor's token, which names its groups. No stored one is old enough to count by itself."""
        return cls(provider_id, protocol_id, -1, carried_group_ids=tuple(group_ids))

    @property
    def notes(self) -> Json:
        return {ORIGIN_NOTE: [self.provider_id, self.protocol_id, self.groups_as_of, *self.carried_group_ids]}

    @property
    def sponsor_id(self) -> str:
        return hashed_id(self.provider_id, self.protocol_id)


@dataclass(frozen=True)
class Proof:
    """What a login method established: which user this is, and under which restrictions."""

    user_id: str
    _: KW_ONLY
    expires_at: int | None = None  # the token ends no later, in microseconds since the epoch
    scope: Scope | None = None  # the only scope that the token may have
    delegation: Delegation | None = None
    methods: tuple[str, ...] = ()  # those used earlier in the chain
    chain_id: str | None = None
    notes: Json = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, slots=True)
class Claims:
    user_id: str
    scope: Scope | None
    methods: tuple[str, ...]
    issued_at: int
    expires_at: int
    audit_ids: tuple[str, ...]  # its own, then that of the first token of its chain
    revision: int  # of the main store, read before any secret was checked
    delegation: Delegation | None = None
    notes: Json = field(default_factory=dict)  # rare facts, under short keys

    @property
    def bind(self) -> Json:
        """The Kerberos principal or client certificate that the token was issued to."""
        bind = {"kerberos": {"principal": self.notes[PRINCIPAL_NOTE]}} if PRINCIPAL_NOTE in self.notes else {}
        if FINGERPRINT_NOTE in self.notes:
            bind["x509"] = {"fingerprint": self.notes[FINGERPRINT_NOTE], "algorithm": "sha1"}
        return bind


@stored("mark", audit=None)
class Mark(Record):
    """Ends the tokens older than `revision` that depend on what the id names."""

    revision: int
    discard_at: int


@stored("revocation")
class Revocation(Record):
    """Ends the token with this audit id, and the chain that it began."""

    revoked_at: int = field(default_factory=now)
    expires_at: int
    discard_at: int
