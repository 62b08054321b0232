"""The users and the groups of a directory: where they are, and what each entry says."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from pyramid_identity.drivers import KEY_LENGTH, Row, name_key
from pyramid_identity_ldap import syntax
from pyramid_identity_ldap.entries import Entry, whole

if TYPE_CHECKING:
    from pyramid_identity_ldap.client import Client

log = logging.getLogger(__name__)

VALUES_PER_FILTER = 100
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


class Tree:
    def __init__(self, client: "Client", options: Mapping[str, Any], kind: str, default: str, **shown: str) -> None:
        """`shown` gives, for each name in the API, the option that says which attribute holds it."""
        self.client, self.options = client, options
        self.base = options[f"{kind}_tree_dn"] or f"{default},{options['suffix']}"
        self.of_class = f"(objectClass={options[f'{kind}_objectclass']})"
        self.id_attribute, self.name_attribute = options[f"{kind}_id_attribute"], options[f"{kind}_name_attribute"]
        self._filter = self.of_class + (options[f"{kind}_filter"] or "")
        pairs = (pair.split(":") for pair in options[f"{kind}_additional_attribute_mapping"] or ())
        mapped = {name: attribute.lower() for attribute, name in pairs if name not in RESERVED}
        mapped |= {name: options[option] for name, option in shown.items() if options[option]}
        ignored = options[f"{kind}_attribute_ignore"] or ()
        self._mapped = {name: attribute for name, attribute in mapped.items() if name not in ignored}
        wanted = {self.id_attribute, self.name_attribute, *self._mapped.values()}
        secret = (options["user_pass_attribute"], *NEVER_READ)
        self._attributes = sorted(each for each in wanted if each.partition(";")[0] not in secret) or ["1.1"]

    def all(self) -> list[Item]:
        return self._unambiguous(self._search(""))

    def with_ids(self, ids: Iterable[str]) -> list[Item]:
        """As the server compares them, which may be without regard to case."""
        return self._unambiguous(self._search_any(self.id_attribute, ids))

    def having(self, attribute: str, values: Iterable[str]) -> list[Item]:
        """Asked for again by id, since an entry that shares one may not be among those found."""
        found = self._items(self._search_any(attribute, values))
        dns = {item.dn for item in found}
        return [item for item in self.with_ids(item.id for item in found) if item.dn in dns]

    def named(self, keys: Sequence[str]) -> list[Item]:
        spellings = (each for key in keys for each in islice(_unfolded(key), MOST_SPELLINGS))
        return self.having(self.name_attribute, spellings)

    def at(self, dn: str) -> Item | None:
        """The entry with this DN, if a search of the tree would find it."""
        name, base = syntax.normal(dn), syntax.normal(self.base)
        if (name[-len(base) :] if self.options["query_scope"] == "sub" else name[1:]) != base:
            return None
        found = self.client.search(dn, "base", f"(&{self._filter})", self._attributes)
        return next(iter(self._items(found.entries)), None)

    def _search(self, filter: str) -> list[Entry]:
        scope, filter = self.options["query_scope"], self._filter + filter
        return whole(
            lambda part: self.client.search(self.base, scope, f"(&{filter}{part})", self._attributes),
            self.name_attribute,
        )

    def _search_any(self, attribute: str, values: Iterable[str]) -> list[Entry]:
        found = (entry for filter in filters_for(attribute, values) for entry in self._search(filter))
        return list({entry.dn: entry for entry in found}.values())

    def _unambiguous(self, entries: list[Entry]) -> list[Item]:
        """Entries that share an id would share its grants, so none of them counts."""
        items = self._items(entries)
        counts = Counter(item.id for item in items)
        for id in (id for id, count in counts.items() if count > 1):
            log.warning("Several LDAP entries under %r have the id %r. All of them are left out.", self.base, id)
        return [item for item in items if counts[item.id] == 1]

    def _items(self, entries: Iterable[Entry]) -> list[Item]:
        items = []
        for entry in entries:
            id, name = self._id(entry), entry.first(self.name_attribute)
            if _is_key(id) and name and _is_key(name):
                fields = self._fields({name: entry.first(attribute) for name, attribute in self._mapped.items()})
                items.append(Item(id, entry.dn, {"id": id, "name": name, "name_key": name_key(name), **fields}))
        return items

    def _id(self, entry: Entry) -> str:
        ids = entry.values.get(self.id_attribute, [""])
        if len(ids) > 1:
            attribute, value = syntax.first_part(entry.dn)
            if attribute == self.id_attribute:
                return value
        return ids[0]

    def _fields(self, values: dict[str, str | None]) -> dict[str, Any]:
        description = values.pop("description", None)
        return {"description": description, "extra": {name: value for name, value in values.items() if value}}


class Groups(Tree):
    def __init__(self, client: "Client", options: Mapping[str, Any]) -> None:
        super().__init__(client, options, "group", "ou=UserGroups", description="group_desc_attribute")


class Users(Tree):
    def __init__(self, client: "Client", options: Mapping[str, Any]) -> None:
        super().__init__(
            client,
            options,
            "user",
            "ou=Users",
            description="user_description_attribute",
            email="user_mail_attribute",
            enabled="user_enabled_attribute",
            default_project_id="user_default_project_id_attribute",
        )

    def _fields(self, values: dict[str, str | None]) -> dict[str, Any]:
        enabled = self._is_enabled(values.pop("enabled")) if "enabled" in values else True
        project_id = values.pop("default_project_id", None) or ""
        own = {"enabled": enabled, "default_project_id": project_id if _is_key(project_id) else None}
        return super()._fields(values) | own

    def _is_enabled(self, value: str | None) -> bool:
        options = self.options
        text, mask = (value or options["user_enabled_default"]).strip().lower(), options["user_enabled_mask"]
        number = int(text) if re.fullmatch(r"-?[0-9]{1,20}", text) else None
        if mask:
            return text == "true" if number is None else bool(number & mask != mask)
        return bool((text == "true" or bool(number)) != options["user_enabled_invert"])

    def _items(self, entries: Iterable[Entry]) -> list[Item]:
        items = super()._items(entries)
        if not (items and self.options["user_enabled_emulation"]):
            return items
        enabled = self._enabled_by_group(items)
        return [item._replace(fields={**item.fields, "enabled": item.id in enabled}) for item in items]

    def _enabled_by_group(self, users: list[Item]) -> set[str]:
        options = self.options
        dn = options["user_enabled_emulation_dn"] or f"cn=enabled_users,{self.base}"
        like_groups = options["user_enabled_emulation_use_group_config"]
        attribute = options["group_member_attribute"] if like_groups else "member"
        by_id = like_groups and options["group_members_are_ids"]
        if len(users) == 1:
            filter = syntax.equals_any(attribute, [users[0].id if by_id else users[0].dn])
            return {users[0].id} if self.client.search(dn, "base", filter, ["1.1"]).entries else set()
        found = self.client.search(dn, "base", "(objectClass=*)", [attribute]).entries
        members = {
            each if by_id else syntax.normal(each) for entry in found for each in entry.values.get(attribute, ())
        }
        return {user.id for user in users if (user.id if by_id else syntax.normal(user.dn)) in members}


def filters_for(attribute: str, values: Iterable[str]) -> Iterator[str]:
    wanted = sorted(set(filter(None, values)))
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
