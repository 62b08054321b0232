"""What a search gives, and how to get all of it from a server that limits its answers."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Self

from pyramid_identity_ldap.faults import Fault
from pyramid_identity_ldap.syntax import escape
from pyramid_identity_ldap.values import as_text


class Entry(NamedTuple):
    dn: str
    values: Mapping[str, list[str]]  # by attribute, in lower case: those that can be shown as text
    raw: Mapping[str, list[bytes]]
    holder: Any = None  # the client of the server that has it, if a referral led there

    @classmethod
    def read(cls, dn: str, raw: Mapping[str, list[bytes]]) -> Self:
        texts = {name: [text for value in held if (text := as_text(name, value))] for name, held in raw.items()}
        return cls(dn, {name: held for name, held in texts.items() if held}, raw)

    def first(self, attribute: str) -> str | None:
        return self.values[attribute][0] if attribute in self.values else None


class Found(NamedTuple):
    entries: list[Entry]
    is_whole: bool


class Referral(NamedTuple):
    urls: tuple[str, ...]  # any one of them will do
    is_of_base: bool  # or of a part below it


def whole(search: Callable[[str], Found], attribute: str, prefix: str = "") -> list[Entry]:
    """Every entry that `search`, which takes further filters, can find.

    OpenLDAP's size limit counts all the pages of a search together. So a search that reaches it is split by how
    `attribute` goes on after `prefix`: one search for each character seen there, and one for all the rest.
    """
    entries: dict[str, Entry] = {}
    seen: set[str] = set()
    done: set[str] = set()
    within = f"({attribute}={escape(prefix)}*)" if prefix else ""
    while True:
        found = search(within + "".join(f"(!({attribute}={escape(longer)}*))" for longer in sorted(done)))
        if found.is_whole:
            entries.update((entry.dn, entry) for entry in found.entries)
            break
        seen.update(entry.dn for entry in found.entries if attribute in entry.values)
        names = (name.lower() for entry in found.entries for name in entry.values.get(attribute, ()))
        new = {name[: len(prefix) + 1] for name in names if name.startswith(prefix)} - done - {prefix}
        if not new:
            raise _too_many(attribute)
        for longer in sorted(new):
            entries.update((entry.dn, entry) for entry in whole(search, attribute, longer))
        done |= new
    # Where the attribute cannot be searched by prefix, the parts are all empty. That must not pass for the whole.
    if seen - entries.keys():
        raise _too_many(attribute)
    return list(entries.values())


def _too_many(attribute: str) -> Fault:
    return Fault(f"A search is past the server's size limit, and cannot be split by {attribute}. Raise the limit.")
