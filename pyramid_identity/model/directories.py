"""Domains whose users and groups come from a directory, such as LDAP."""

import hashlib
from dataclasses import field
from typing import Self

from pyramid_identity.model.record import Json, Record, Text, stored


@stored("domain_config", belongs_to={"domain_id": "project"})
class DomainConfig(Record):
    """Options by group, such as `{"identity": {"driver": "ldap"}, "ldap": {...}}`. Its id is the domain's."""

    domain_id: str
    groups: Json = field(default_factory=dict)
    sealed_secrets: Text | None = field(default=None, repr=False)  # the secret options, as JSON of the same shape


@stored("id_mapping", belongs_to={"domain_id": "project"}, audit=None)
class IdMapping(Record):
    """The way back from a public id, which is a hash, to a directory's own id of a "user" or "group"."""

    domain_id: str
    entity_type: str
    local_id: str

    @classmethod
    def of(cls, domain_id: str, entity_type: str, local_id: str) -> Self:
        id = public_id(domain_id, entity_type, local_id)
        return cls(id=id, domain_id=domain_id, entity_type=entity_type, local_id=local_id)


@stored("seen_account", belongs_to={"user_id": "user"}, audit=None)
class SeenAccount(Record):
    """The `AccountState` that a directory last gave for a user, and the tokens that are ended. Its id is the user's."""

    user_id: str
    enabled: bool = True
    entry_id: str | None = None
    stamp: str | None = None
    earlier_stamp: str | None = None
    rule: str | None = None
    changed_at: int = 0
    revision: int = 0  # as a mark's
    replaced_in: int = 0  # the revision in which another entry was found under the id
    oldest_issue: int = 0  # tokens that were issued before this time are ended too


def public_id(domain_id: str, entity_type: str, local_id: str) -> str:
    """The same as Keystone's, so that imported grants apply."""
    return hashlib.sha256(f"{domain_id}{entity_type}{local_id}".encode()).hexdigest()
