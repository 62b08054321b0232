"""Read-only users, groups and memberships from LDAP or Active Directory."""

import time
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from pyramid_identity.drivers import (
    AccountState,
    Driver,
    DriverConfig,
    Field,
    FieldType,
    Kind,
    OneOf,
    Query,
    Row,
    compound_id,
)
from pyramid_identity_ldap import diagnosis
from pyramid_identity_ldap.membership import Membership
from pyramid_identity_ldap.options import OPTIONS
from pyramid_identity_ldap.syntax import Name, normal
from pyramid_identity_ldap.trees import NONE, Groups, Item, Tree, Users

# A directory knows no domains. Where it serves another than this one, the service says so in each row.
DOMAIN_ID = "default"
# For more users than this, to list all is quicker than to read each.
MOST_READ_SINGLY = 100


class LdapDriver(Driver):
    areas = ("users",)
    read_only = True
    options = OPTIONS

    def __init__(self, config: DriverConfig) -> None:
        """Connects nowhere."""
        from pyramid_identity_ldap.directory import Directory  # ldap3 is large, and the options need none of it

        super().__init__(config)
        self._directory = Directory(config.options)
        self._users, self._groups = Users(self._directory, config.options), Groups(self._directory, config.options)
        self._membership = Membership(self._users, self._groups, self._users_if_worth_listing)
        # The whole lists of one revision, so that the pages of a list cost one search between them.
        self._lists: tuple[int, dict[Tree, dict[Name, Item]]] = (0, {})

    def revision(self) -> int:
        """A directory has none, so this one moves with the clock."""
        revision = int(time.monotonic() // self.config.options["cache_time"])
        if revision != self._lists[0]:
            self._lists = (revision, {})
        return revision

    def ping(self) -> None:
        if not self._directory.search(self._users.base, "base", "(objectClass=*)", NONE):
            self._users.missing()

    def diagnose(self) -> Iterable[tuple[bool, str]]:
        return diagnosis.examine(self._users, self._groups, self._membership)

    def account_state(self, user_id: str) -> AccountState | None:
        return self._users.account_state(user_id)

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        found: Iterable[Row] = ()
        if kind.name == "membership":
            pairs = self._memberships(query)
            found = ({"id": compound_id(group, user), "group_id": group, "user_id": user} for group, user in pairs)
        elif tree := {"user": self._users, "group": self._groups}.get(kind.name):
            found = {item.id: item.fields for item in self._items(tree, query)}.values()
        blank = {field.name: DOMAIN_ID if field.name == "domain_id" else _blank(field) for field in kind.fields}
        return query.select({**blank, **row} for row in found)

    def verify_password(self, user_id: str, password: str) -> bool:
        """The entry is read afresh, so a user who is gone or disabled is refused whatever the cache holds."""
        users = self._exactly(self._users, [user_id]) if password else []
        return any(self._directory.accepts(user.dn, password, user.holder) and user.fields["enabled"] for user in users)

    def close(self) -> None:
        self._directory.close()
        self._lists = (0, {})

    def _items(self, tree: Tree, query: Query) -> Iterable[Item]:
        """At least those that match."""
        domain_ids = _values(query, "domain_id")
        if domain_ids is not None and DOMAIN_ID not in domain_ids:
            return ()
        if (ids := _values(query, "id")) is not None:
            return tree.with_ids(ids)
        if (keys := _values(query, "name_key")) is not None:
            return tree.named(keys)
        return self._all(tree).values()

    def _all(self, tree: Tree) -> Mapping[Name, Item]:
        self.revision()
        lists = self._lists[1]
        if tree not in lists:
            lists[tree] = {normal(item.dn): item for item in sorted(tree.all(), key=lambda item: item.id)}
        return lists[tree]

    def _users_if_worth_listing(self, wanted: Collection[Name]) -> Mapping[Name, Item] | None:
        self.revision()
        # A referral may lead to DNs outside the tree, which only a search of the tree finds.
        may_be_elsewhere = self.config.options["chase_referrals"] and not all(map(self._users.covers, wanted))
        is_quicker = len(wanted) > MOST_READ_SINGLY or self._users in self._lists[1]
        return self._all(self._users) if is_quicker or may_be_elsewhere else None

    def _memberships(self, query: Query) -> set[tuple[str, str]]:
        user_ids, group_ids = _values(query, "user_id"), _values(query, "group_id")
        if user_ids is None and (ids := _values(query, "id")) is not None:
            user_ids = [id.rpartition(compound_id("", ""))[2] for id in ids]
        if user_ids is not None and (group_ids is None or len(user_ids) <= len(group_ids)):
            users = self._exactly(self._users, user_ids)
            return {(group.id, user.id) for user in users for group in self._membership.groups_of(user)}
        groups = self._all(self._groups).values() if group_ids is None else self._exactly(self._groups, group_ids)
        return {(group.id, user.id) for group in groups for user in self._membership.users_of(group)}

    def _exactly(self, tree: Tree, ids: Sequence[str]) -> list[Item]:
        return [item for item in tree.with_ids(ids) if item.id in ids]


def _values(query: Query, field: str) -> Sequence[str] | None:
    """The values that the query allows a field, or None for any."""
    if field not in query.where:
        return None
    condition = query.where[field]
    return condition.values if isinstance(condition, OneOf) else [condition] if isinstance(condition, str) else []


def _blank(field: Field) -> Any:
    """The value of a field that a directory says nothing about."""
    blanks = {FieldType.BOOL: False, FieldType.INT: 0, FieldType.JSON: {}}
    return None if field.nullable else blanks.get(field.type, "")
