"""Who is in which group. Nested groups are followed here, since only Active Directory can do that in a search."""

from collections.abc import Callable, Iterable, Mapping

from pyramid_identity_ldap import syntax
from pyramid_identity_ldap.entries import whole
from pyramid_identity_ldap.trees import Groups, Item, Users, filters_for

# Given how many users are wanted: all users by DN, or None if it is quicker to read each.
AllUsers = Callable[[int], Mapping[syntax.Name, Item] | None]


class Membership:
    def __init__(self, users: Users, groups: Groups, all_users: AllUsers) -> None:
        self._users, self._groups, self._all_users = users, groups, all_users
        self._client, options = groups.client, groups.options
        self._attribute = options["group_member_attribute"]
        self._by_id = options["group_members_are_ids"]
        self._nests = options["group_ad_nesting"] and not self._by_id
        # A group in between need not be one that the API shows.
        self._root = syntax.root_of(groups.base)

    def groups_of(self, user: Item) -> list[Item]:
        members = {user.id if self._by_id else user.dn}
        level = set(members) if self._nests else set()
        while level:
            level = {dn for filter in filters_for(self._attribute, level) for dn in self._group_dns(filter)} - members
            members |= level
        return self._groups.having(self._attribute, members)

    def users_of(self, group: Item) -> list[Item]:
        members = self._members(group.dn)
        if self._by_id:
            exact = set(members)
            return [user for user in self._users.with_ids(members) if user.id in exact]
        found: list[Item] = []
        seen = {syntax.normal(group.dn)}
        while level := {name: dn for dn in members if (name := syntax.normal(dn)) not in seen}:
            seen.update(level)
            users = self._users_at(level)
            found += users.values()
            others = (dn for name, dn in level.items() if name not in users and self._is_nested(name))
            members = [member for dn in others for member in self._members(dn)]
        return found

    def _is_nested(self, name: syntax.Name) -> bool:
        root = syntax.normal(self._root)
        return bool(self._nests) and name[-len(root) :] == root

    def _group_dns(self, filter: str) -> Iterable[str]:
        name, filter = self._groups.name_attribute, self._groups.of_class + filter
        entries = whole(lambda part: self._client.search(self._root, "sub", f"(&{filter}{part})", [name]), name)
        return (entry.dn for entry in entries)

    def _members(self, dn: str) -> list[str]:
        found = self._client.search(dn, "base", self._groups.of_class, [self._attribute])
        return [member for entry in found.entries for member in entry.values.get(self._attribute, ())]

    def _users_at(self, dns: dict[syntax.Name, str]) -> dict[syntax.Name, Item]:
        users = self._all_users(len(dns))
        if users is None:
            found = self._users.with_ids(user.id for dn in dns.values() if (user := self._users.at(dn)))
            users = {syntax.normal(user.dn): user for user in found}
        return {name: users[name] for name in dns if name in users}
