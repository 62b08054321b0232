"""What `doctor` says of a directory."""

from collections import Counter
from collections.abc import Iterator

from pyramid_identity_ldap.accounts import ENTRY_IDS
from pyramid_identity_ldap.faults import MOST_EXAMPLES, Fault
from pyramid_identity_ldap.membership import Membership
from pyramid_identity_ldap.trees import Groups, Item, Tree, Users
from pyramid_identity_ldap.values import SID

ERROR, WARNING = True, False


def examine(users: Users, groups: Groups, membership: Membership) -> Iterator[tuple[bool, str]]:
    causes = []
    listed: dict[Tree, list[Item]] = {}
    for tree in (users, groups):
        try:
            listed[tree] = tree.all()
            yield from ((WARNING, text) for text in _of_tree(tree, listed[tree]))
            if (
                tree is groups
                and listed.get(users)
                and listed[tree]
                and not any(map(membership.users_of, listed[tree]))
            ):
                yield WARNING, "No group has a member. Check group_member_attribute and group_members_are_ids."
        except Fault as fault:
            causes.append(fault.cause)
    yield from ((ERROR, cause) for cause in dict.fromkeys(causes))
    yield from ((WARNING, text) for text in users.directory.notices.texts())


def _of_tree(tree: Tree, items: list[Item]) -> Iterator[str]:
    kind = tree.kind
    if not items and (kind == "user" or tree.options["group_tree_dn"]):
        yield f"No {kind} is found under {tree.base!r}. Check query_scope, {kind}_objectclass and {kind}_filter."
    if items and tree.id_attribute not in (*ENTRY_IDS, SID):
        yield (
            f"{kind}_id_attribute is {tree.id_attribute}, so a new {kind} with the value of a former one gets its "
            "roles. objectGUID and entryUUID last. To change it gives new ids, whose roles must be granted anew."
        )
    counts = Counter(item.fields["name_key"] for item in items)
    if shared := sorted(name for name, count in counts.items() if count > 1)[:MOST_EXAMPLES]:
        names = ", ".join(map(repr, shared))
        yield f"Several {kind}s have one name, which finds only one of them: {names}. Check {kind}_name_attribute."
