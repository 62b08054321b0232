"""The users and the groups of a directory: where they are, and what each entry says."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from pyramid_identity.drivers import KEY_LENGTH, AccountState, Row, name_key
from pyramid_identity_ldap import accounts, syntax
from pyramid_identity_ldap.entries import Entry, Found, whole
from pyramid_identity_ldap.faults import Fault
from pyramid_identity_ldap.values import SID, stored_forms

if TYPE_CHECKING:
    from pyramid_identity_ldap.directory import Directory

VALUES_PER_FILTER = 100
NONE = ["1.1"]  # as the attributes to read
PRIMARY_GROUP = "primarygroupid"
# The options that decide whether a user is enabled begin so.
DECIDING = ("user_enabled_", "group_member")
NEVER_READ = ("userpassword", "unicodepwd")
# What the API shows by these names does not come from a mapping.
RESERVED = ("id", "name", "domain_id", "enabled", "description", "default_project_id", "options", "links", "password")
# A name is asked for in folded case, and a server may not fold these letters alike.
UNFOLDED = {name_key(letter): letter for letter in "ßςİ"}
MOST_SPELLINGS = 32


class Item(NamedTuple):
    """A user or a group."""

    id: str
    dn: str
    fields: Row
    sid: str | None  # with group_ad_primary
    primary_group_sid: str | None
    holder: Any  # as of its entry


class Tree:
    def __init__(
        self, directory: "Directory", options: Mapping[str, Any], kind: str, default: str, **shown: str
    ) -> None:
        """`shown` gives, for each name in the API, the option that says which attribute holds it."""
        self.directory, self.options, self.kind = directory, options, kind
        self.base = options[f"{kind}_tree_dn"] or f"{default},{options['suffix']}"
        self.of_class = f"(objectClass={options[f'{kind}_objectclass']})"
        self.id_attribute, self.name_attribute = options[f"{kind}_id_attribute"], options[f"{kind}_name_attribute"]
        self._filter = self.of_class + (options[f"{kind}_filter"] or "")
        pairs = (pair.split(":") for pair in options[f"{kind}_additional_attribute_mapping"] or ())
        mapped = {name: attribute.lower() for attribute, name in pairs if name not in RESERVED}
        mapped |= {name: options[option] for name, option in shown.items() if options[option]}
        self._ignored = options[f"{kind}_attribute_ignore"] or ()
        self._mapped = {name: attribute for name, attribute in mapped.items() if name not in self._ignored}
        self._attributes = self._readable(self.id_attribute, self.name_attribute, *self._mapped.values())
        self._attributes += [SID, PRIMARY_GROUP] if options["group_ad_primary"] else []

    def all(self) -> list[Item]:
        return self._unambiguous(self._search(""))

    def with_ids(self, ids: Iterable[str]) -> list[Item]:
        """As the server compares them, which may be without regard to case."""
        return self._unambiguous(self._search_any(self.id_attribute, ids))

    def having(self, attribute: str, values: Iterable[str]) -> list[Item]:
        return self._confirmed(self._search_any(attribute, values))

    def named(self, keys: Sequence[str]) -> list[Item]:
        """As in Keystone, an entry also answers to its further names, unless one is the first name of another."""
        spellings = (each for key in keys for each in islice(_unfolded(key), MOST_SPELLINGS))
        entries = self._search_any(self.name_attribute, spellings)
        items = self._confirmed(entries)
        unclaimed = set(keys) - {item.fields["name_key"] for item in items}
        names = {entry.dn: set(map(name_key, entry.values.get(self.name_attribute, ()))) for entry in entries}
        return [
            item._replace(fields={**item.fields, "name_key": min(further)})
            if item.fields["name_key"] not in keys and (further := unclaimed & names[item.dn])
            else item
            for item in items
        ]

    def covers(self, name: syntax.Name) -> bool:
        base = syntax.normal(self.base)
        return (name[-len(base) :] if self.options["query_scope"] == "sub" else name[1:]) == base

    def at(self, dn: str) -> Item | None:
        """The entry with this DN, if a search of the tree would find it."""
        if not self.covers(syntax.normal(dn)):
            return None
        entry = self.directory.read(dn, f"(&{self._filter})", self._attributes)
        return next(iter(self._items([entry] if entry else [])), None)

    def missing(self) -> Found:
        """What a search gives when the server does not have the tree."""
        option = f"{self.kind}_tree_dn"
        remedy = f"Correct {option}" if self.options[option] else f"Set {option}, or correct suffix"
        raise Fault(f"The tree of {self.kind}s, {self.base!r}, does not exist or is hidden from the reader. {remedy}.")

    def _readable(self, *attributes: str) -> list[str]:
        secret = (self.options["user_pass_attribute"], *NEVER_READ)
        return sorted({each for each in attributes if each.partition(";")[0] not in secret}) or list(NONE)

    def _search(self, filter: str, more: Sequence[str] = ()) -> list[Entry]:
        scope, filter = self.options["query_scope"], self._filter + filter
        attributes = sorted({*self._attributes, *more})
        return whole(
            lambda part: self.directory.search(self.base, scope, f"(&{filter}{part})", attributes) or self.missing(),
            self.name_attribute,
        )

    def _search_any(self, attribute: str, values: Iterable[str], more: Sequence[str] = ()) -> list[Entry]:
        found = (entry for filter in filters_for(attribute, values) for entry in self._search(filter, more))
        return list({entry.dn: entry for entry in found}.values())

    def _confirmed(self, entries: list[Entry]) -> list[Item]:
        """Asked for again by id, since an entry that shares one may not be among those found."""
        found = self._items(entries)
        dns = {item.dn for item in found}
        return [item for item in self.with_ids(item.id for item in found) if item.dn in dns]

    def _unambiguous(self, entries: list[Entry]) -> list[Item]:
        """Entries that share an id would share its grants, so none of them counts."""
        items = self._items(entries)
        counts = Counter(item.id for item in items)
        for item in (item for item in items if counts[item.id] > 1):
            self._leave_out(item.dn, f"share their {self.id_attribute} with another", "id")
        return [item for item in items if counts[item.id] == 1]

    def _items(self, entries: Iterable[Entry]) -> list[Item]:
        items = []
        for entry in entries:
            id, name = self._id(entry), entry.first(self.name_attribute) or ""
            if not _is_key(id):
                self._leave_out(entry.dn, f"have no {self.id_attribute} that can be an id", "id")
            elif not _is_key(name):
                self._leave_out(entry.dn, f"have no {self.name_attribute} that can be a name", "name")
            else:
                fields = {"id": id, "name": name, "name_key": name_key(name), **self._fields(entry)}
                sid, number = entry.first(SID), entry.first(PRIMARY_GROUP)
                primary = f"{sid.rpartition('-')[0]}-{number}" if sid and number else None
                items.append(Item(id, entry.dn, fields, sid, primary, entry.holder))
        return items

    def _leave_out(self, dn: str, reason: str, purpose: str) -> None:
        option = f"{self.kind}_{purpose}_attribute"
        self.directory.notices.add(f"{self.kind.title()}s that {reason} ({option}) are left out, such as", dn)

    def _id(self, entry: Entry) -> str:
        ids = entry.values.get(self.id_attribute, [""])
        if len(ids) > 1:
            attribute, value = syntax.first_part(entry.dn)
            if attribute == self.id_attribute:
                return value
        return ids[0]

    def _value(self, entry: Entry, name: str) -> str | None:
        """What the API shows by this name: the first value, as in Keystone."""
        attribute = self._mapped.get(name, "")
        if any(entry.raw.get(attribute, ())) and attribute not in entry.values:
            self.directory.notices.add(f"The {attribute} of some {self.kind}s is binary and left out, as in", entry.dn)
        return entry.first(attribute)

    def _fields(self, entry: Entry) -> dict[str, Any]:
        extra = {name: value for name in self._mapped if name not in RESERVED and (value := self._value(entry, name))}
        return {"description": self._value(entry, "description"), "extra": extra}


class Groups(Tree):
    def __init__(self, directory: "Directory", options: Mapping[str, Any]) -> None:
        super().__init__(directory, options, "group", "ou=UserGroups", description="group_desc_attribute")

    def missing(self) -> Found:
        if self.options["group_tree_dn"]:
            return super().missing()
        # Whoever wants no groups from the directory names no tree for them.
        self.directory.notices.add("There are no groups: group_tree_dn is not set, and the server lacks", self.base)
        return Found([], is_whole=True)


class Users(Tree):
    def __init__(self, directory: "Directory", options: Mapping[str, Any]) -> None:
        super().__init__(
            directory,
            options,
            "user",
            "ou=Users",
            description="user_description_attribute",
            email="user_mail_attribute",
            enabled="user_enabled_attribute",
            default_project_id="user_default_project_id_attribute",
        )
        self._attributes += accounts.ENDS
        self._emulates = options["user_enabled_emulation"] and "enabled" not in self._ignored

    def account_state(self, id: str) -> AccountState | None:
        entries = self._search_any(self.id_attribute, [id], self._readable(*accounts.ATTRIBUTES))
        rule = [
            "enabled" in self._ignored,
            *(value for name, value in sorted(self.options.items()) if name.startswith(DECIDING)),
        ]
        for user in (user for user in self._unambiguous(entries) if user.id == id):
            (entry,) = (entry for entry in entries if entry.dn == user.dn)
            return accounts.state_of(entry, user.fields["enabled"], rule, "entry_id" not in self._ignored)
        return None

    def _fields(self, entry: Entry) -> dict[str, Any]:
        project_id = self._value(entry, "default_project_id") or ""
        return super()._fields(entry) | {
            "enabled": (self._emulates or self._is_enabled(entry)) and not accounts.has_expired(entry),
            "default_project_id": project_id if _is_key(project_id) else None,
        }

    def _is_enabled(self, entry: Entry) -> bool:
        """In Keystone's order: a mask wins over the inversion, and both apply to the default too."""
        options, value = self.options, self._value(entry, "enabled")
        attribute, mask = options["user_enabled_attribute"], options["user_enabled_mask"]
        text = (value or options["user_enabled_default"]).strip().lower()
        number = int(text) if re.fullmatch(r"-?[0-9]{1,20}", text) else None
        if mask:
            if number is None and "enabled" not in self._ignored:
                self.directory.notices.add(f"user_enabled_mask finds no number in the {attribute} of", entry.dn)
            return text == "true" if number is None else bool(number & mask != mask)
        if "enabled" in self._ignored:
            return True
        if value and attribute == "enabled" and number is not None:  # Keystone reads a number under this name alone
            text = str(bool(number)).lower()
        if text not in ("true", "false"):
            self.directory.notices.add(f"Without user_enabled_mask, all but TRUE in {attribute} is FALSE, as is", text)
        return bool((text == "true") != options["user_enabled_invert"])

    def _items(self, entries: Iterable[Entry]) -> list[Item]:
        items = super()._items(entries)
        if not (items and self._emulates):
            return items
        enabled = self._enabled_by_group(items)
        return [
            item if item.id in enabled else item._replace(fields={**item.fields, "enabled": False}) for item in items
        ]

    def _enabled_by_group(self, users: list[Item]) -> set[str]:
        options = self.options
        dn = options["user_enabled_emulation_dn"] or f"cn=enabled_users,{self.base}"
        like_groups = options["user_enabled_emulation_use_group_config"]
        attribute = options["group_member_attribute"] if like_groups else "member"
        by_id = like_groups and options["group_members_are_ids"]
        is_one = len(users) == 1
        if is_one and self.directory.read(
            dn, syntax.equals_any(attribute, [users[0].id if by_id else users[0].dn]), NONE
        ):
            return {users[0].id}
        group = self.directory.read(dn, "(objectClass=*)", NONE if is_one else [attribute])
        if group is None:
            raise Fault(f"The group of enabled users, {dn!r}, does not exist. Correct user_enabled_emulation_dn.")
        members = {each if by_id else syntax.normal(each) for each in group.values.get(attribute, ())}
        return {user.id for user in users if (user.id if by_id else syntax.normal(user.dn)) in members}


def filters_for(attribute: str, values: Iterable[str]) -> Iterator[str]:
    wanted = sorted({form for value in values if value for form in stored_forms(attribute, value)})
    for start in range(0, len(wanted), VALUES_PER_FILTER):
        yield syntax.equals_any(attribute, wanted[start : start + VALUES_PER_FILTER])


def _unfolded(key: str) -> Iterator[str]:
    """The key, and then the other spellings that fold to it."""
    yield key
    for start in range(len(key)):
        for folded, letter in UNFOLDED.items():
            if key.startswith(folded, start):
                yield from (key[:start] + letter + rest for rest in _unfolded(key[start + len(folded) :]))


def _is_key(text: str) -> bool:
    return bool(text.strip()) and len(text) <= KEY_LENGTH and not re.search(r"[\x00-\x1f]", text)
