"""Roles, and who holds them where."""

from dataclasses import field
from typing import NamedTuple, Self

from pyramid_identity.model.projects import NO_DOMAIN
from pyramid_identity.model.record import Extensible, Json, Named, Record, Text, compound_id, hashed_id, stored

# The roles that the service itself gives a meaning to.
ADMIN, MANAGER, MEMBER, READER, SERVICE = "admin", "manager", "member", "reader", "service"


class Scope(NamedTuple):
    """Where a role is held: a "project", a "domain" or the "system"."""

    type: str
    id: str


SYSTEM = Scope("system", "")


class Actor(NamedTuple):
    """Who holds a role: a "user" or a "group"."""

    type: str
    id: str


@stored("role", unique=("name_key domain_id",), belongs_to={"domain_id": "project"}, audit="role")
class Role(Named, Extensible):
    """A role of one domain shows in no token. It stands for the global roles that it implies."""

    domain_id: str = NO_DOMAIN
    description: Text | None = None
    options: Json = field(default_factory=dict)


@stored("implication", belongs_to={"prior_role_id": "role", "implied_role_id": "role"})
class Implication(Record):
    prior_role_id: str
    implied_role_id: str

    @classmethod
    def of(cls, prior_id: str, implied_id: str) -> Self:
        return cls(id=compound_id(prior_id, implied_id), prior_role_id=prior_id, implied_role_id=implied_id)


@stored(
    "grant",
    indexes=("user_id scope_id", "group_id scope_id"),
    belongs_to={"user_id": "user", "group_id": "group", "scope_id": "project", "role_id": "role"},
)
class Grant(Record):
    """A role given to a user or a group. An inherited one applies to the projects below its scope alone."""

    user_id: str | None
    group_id: str | None
    scope_type: str
    scope_id: str
    role_id: str
    inherited: bool

    @classmethod
    def of(cls, actor: Actor, scope: Scope, role_id: str, inherited: bool = False) -> Self:
        return cls(
            id=hashed_id(*actor, *scope, role_id, "inherited" if inherited else "direct"),
            user_id=actor.id if actor.type == "user" else None,
            group_id=actor.id if actor.type == "group" else None,
            scope_type=scope.type,
            scope_id=scope.id,
            role_id=role_id,
            inherited=inherited,
        )

    @property
    def actor(self) -> Actor:
        return Actor("user", self.user_id) if self.user_id else Actor("group", self.group_id or "")

    @property
    def scope(self) -> Scope:
        return Scope(self.scope_type, self.scope_id)
