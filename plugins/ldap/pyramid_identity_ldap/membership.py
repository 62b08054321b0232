"""Who is in which group. Nested groups are followed here, since only Active Directory can do that in a search."""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

from pyramid_identity_ldap import syntax
from pyramid_identity_ldap.entries import Entry, Found, whole
from pyramid_identity_ldap.trees import PRIMARY_GROUP, Groups, Item, Users, filters_for
from pyramid_identity_ldap.values import SID

# Given the DNs that are wanted: all users by DN, or None if it is quicker to read each.
AllUsers = Callable[[Collection[syntax.Name]], Mapping[syntax.Name, Item] | None]


class Membership:
    def __init__(self, users: Users, groups: Groups, all_users: AllUsers) -> None:
        self._users, self._groups, self._all_users = users, groups, all_users
        self._directory, options = groups.directory, groups.options
        self._attribute = options["group_member_attribute"]
        self._by_id = options["group_members_are_ids"]
        self._nests = options["group_ad_nesting"] and not self._by_id
        self._has_primary = options["group_ad_primary"] and not self._by_id
        if self._nests and self._attribute == "memberof":  # Keystone then reads `member`, whatever is set
            self._attribute = "member"
        # A group in between need not be one that the API shows.
        self._root = syntax.root_of(groups.base)

    def groups_of(self, user: Item) -> list[Item]:
        members = {user.id if self._by_id else user.dn}
        # Active Directory does not list a user among the members of its primary group.
        primary = [user.primary_group_sid] if self._has_primary and user.primary_group_sid else []
        if self._nests:
            members |= self._group_dns(SID, primary)
            level = set(members)
            while level := self._group_dns(self._attribute, level) - members:
                members |= level
        return [*self._groups.having(self._attribute, members), *self._groups.having(SID, primary)]

    def users_of(self, group: Item) -> list[Item]:
        groups = self._read([group.dn], group.holder)
        if self._by_id:
            return self._users.with_ids(self._members(groups))
        found: list[Item] = []
        seen = {syntax.normal(group.dn)}
        while groups:
            level = {name: dn for dn in self._members(groups) if (name := syntax.normal(dn)) not in seen}
            seen.update(level)
            users = self._users_at(level)
            found += [*users.values(), *self._primary_users(groups)]
            groups = self._read(dn for name, dn in level.items() if name not in users and self._is_nested(name))
        return found

    def _is_nested(self, name: syntax.Name) -> bool:
        root = syntax.normal(self._root)
        return bool(self._nests) and name[-len(root) :] == root

    def _group_dns(self, attribute: str, values: Iterable[str]) -> set[str]:
        name, filters = self._groups.name_attribute, filters_for(attribute, values)
        return {entry.dn for filter in filters for entry in whole(partial(self._search_groups, filter), name)}

    def _search_groups(self, filter: str, part: str) -> Found:
        groups = self._groups
        asked = "sub", f"(&{groups.of_class}{filter}{part})", [groups.name_attribute]
        if found := self._directory.search(self._root, *asked):
            return found
        self._directory.notices.add("Only the tree of groups is searched for nested ones: the reader lacks", self._root)
        return self._directory.search(groups.base, *asked) or groups.missing()

    def _read(self, dns: Iterable[str], holder: Any = None) -> list[Entry]:
        attributes = [self._attribute, SID] if self._has_primary else [self._attribute]
        return [group for dn in dns if (group := self._directory.read(dn, self._groups.of_class, attributes, holder))]

    def _members(self, groups: list[Entry]) -> list[str]:
        return [member for group in groups for member in group.values.get(self._attribute, ())]

    def _primary_users(self, groups: list[Entry]) -> list[Item]:
        sids = {sid for group in groups if (sid := group.first(SID))}
        users = self._users.having(PRIMARY_GROUP, (sid.rpartition("-")[2] for sid in sids))
        return [user for user in users if user.primary_group_sid in sids]

    def _users_at(self, dns: dict[syntax.Name, str]) -> dict[syntax.Name, Item]:
        users = self._all_users(dns)
        if users is None:
            found = self._users.with_ids(user.id for dn in dns.values() if (user := self._users.at(dn)))
            users = {syntax.normal(user.dn): user for user in found}
        return {name: users[name] for name in dns if name in users}
