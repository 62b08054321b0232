"""Users, their credentials, and groups."""

from dataclasses import field
from typing import Self

from pyramid_identity.model.record import Extensible, Json, Named, Record, Text, compound_id, hashed_id, stored


@stored(
    "user",
    "users",
    unique=("name_key domain_id",),
    indexes=("default_project_id",),
    belongs_to={"domain_id": "project"},
    audit="account/user",
)
class User(Named, Extensible):
    domain_id: str
    default_project_id: str | None = None
    description: Text | None = None
    enabled: bool = True
    options: Json = field(default_factory=dict)
    password_hash: Text | None = field(default=None, repr=False)
    password_expires_at: int | None = None


@stored("group", "users", unique=("name_key domain_id",), belongs_to={"domain_id": "project"}, audit="group")
class Group(Named, Extensible):
    domain_id: str
    description: Text | None = ""


@stored("membership", "users", belongs_to={"user_id": "user", "group_id": "group"})
class Membership(Record):
    group_id: str
    user_id: str

    @classmethod
    def of(cls, group_id: str, user_id: str) -> Self:
        return cls(id=compound_id(group_id, user_id), group_id=group_id, user_id=user_id)


class Sponsor(Record):
    """One way in through a provider; see `Origin`. Its tokens and the memberships that it asserted go with it."""

    name: str  # the method that its tokens show


@stored("asserted_membership", indexes=("sponsor_id",), belongs_to={"user_id": "user", "group_id": "group"}, audit=None)
class AssertedMembership(Record):
    """A group that a provider named at a user's latest login. It counts for the tokens of the logins that named it."""

    user_id: str
    group_id: str
    sponsor_id: str  # see `Origin`
    since: int  # the revision from which every login has named it
    verified_at: int
    expires_at: int  # until then it also counts as any other membership does, as for the user's delegations

    @staticmethod
    def id_of(user_id: str, group_id: str, sponsor_id: str) -> str:
        return hashed_id(user_id, group_id, sponsor_id)


@stored(
    "credential",
    "credentials",
    indexes=("type", "access_hash"),
    belongs_to={"user_id": "user", "project_id": "project"},
    audit="credential",
)
class Credential(Extensible):
    user_id: str
    type: str
    project_id: str | None = None
    sealed_blob: Text = ""
    access_hash: str | None = None  # finds an EC2 credential by the access key in its blob
