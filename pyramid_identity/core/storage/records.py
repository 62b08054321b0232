"""The rules of writing that every kind shares: references hold, names are unique, deletions cascade."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import orjson

from pyramid_identity.core.storage.unit import IN_DIRECTORIES, Unit
from pyramid_identity.model.errors import Conflict, Duplicate, Forbidden, Invalid
from pyramid_identity.model.record import RECORDS, Json, Named, R, Record

# Changes add to these one body at a time.
MOST_EXTRA_BYTES = 1 << 20


def create(unit: Unit, record: R, has_random_id: bool = False) -> R:
    unit.lock()
    check_references(unit, record)
    if isinstance(record, IN_DIRECTORIES):  # no client chooses their ids, and to look one up could need a directory
        unit.directories.refuse_creation(unit, record)
    elif not has_random_id and unit.is_writable(type(record)) and unit.get(type(record), record.id):
        raise Duplicate(f"A {_noun(record)} with the id {record.id} already exists.")
    with _naming_duplicates(record):
        unit.insert(record)
    return record


def ensure(unit: Unit, link: Record) -> bool:
    """Create `link` unless it exists. Returns whether it is new."""
    unit.lock()
    if unit.is_writable(type(link)) and unit.get(type(link), link.id):
        return False
    create(unit, link)
    return True


def put(unit: Unit, record: Record) -> None:
    """Create `record`, or replace the one with its id."""
    unit.lock()
    old = unit.get(type(record), record.id)
    check_references(unit, record, unchanged_from=old)
    if old:
        unit.replace(old, record)
    else:
        unit.insert(record)


def current(unit: Unit, cls: type[R], id: str) -> R:
    """The record to change, read under the lock."""
    unit.lock()
    return unit.need(cls, id)


def update(unit: Unit, old: R, changes: Json, fixed: Sequence[str] = ()) -> R:
    """Apply `changes` to a record from `current`. Its id and `fixed` fields may be repeated, not changed."""
    for name in ("id", *fixed):
        if name in changes and (changes[name] or None) != (getattr(old, name) or None):
            raise Invalid(f"The {name} of a {_noun(old)} cannot be changed.")
    new = old.but(**{name: value for name, value in changes.items() if name not in fixed})
    if "extra" in changes and _extra_bytes(new) > max(_extra_bytes(old), MOST_EXTRA_BYTES):
        raise Invalid(f"The added attributes of a {_noun(old)} must together be at most {MOST_EXTRA_BYTES} bytes.")
    check_references(unit, new, unchanged_from=old)
    with _naming_duplicates(new):
        unit.replace(old, new)
    return new


def delete(unit: Unit, *records: Record) -> None:
    """Delete records of one kind, and everything that belongs to them."""
    unit.lock()
    unit.erase(*records)
    delete_belongings(unit, records)


def delete_belongings(unit: Unit, owners: Sequence[Record]) -> None:
    if not owners:
        return
    for cls, field in belonging_to(type(owners[0])):
        belongings = unit.find(cls, **{field: {owner.id for owner in owners}})
        if unit.is_writable(cls):
            unit.erase(*belongings)
        delete_belongings(unit, belongings)


def belonging_to(owner: type[Record]) -> list[tuple[type[Record], str]]:
    """Each kind that may belong to this one, with the field that says so."""
    links = ((cls, *link) for cls in RECORDS.values() for link in cls.belongs_to.items())
    return [(cls, field) for cls, field, kind in links if kind == owner.kind.name]


def refuse_if_immutable(record: Record, changes: Mapping[str, Any] | None = None) -> None:
    """A record with the `immutable` option takes one change: clearing that option."""
    if not getattr(record, "options", {}).get("immutable"):
        return
    asked = {name: value for name, value in (changes or {}).items() if name != "id"}
    if asked not in ({"options": {"immutable": False}}, {"options": {"immutable": None}}):
        raise Forbidden(f"The {_noun(record)} {record.id} is immutable. First set its option immutable to false.")


def _extra_bytes(record: Record) -> int:
    return len(orjson.dumps(record.__dict__["extra"]))


def check_references(unit: Unit, record: Record, unchanged_from: Record | None = None) -> None:
    for field, owner_kind in record.belongs_to.items():
        owner_id = getattr(record, field)
        if owner_id and owner_id != getattr(unchanged_from, field, None):
            unit.need(RECORDS[owner_kind], owner_id)


@contextmanager
def _naming_duplicates(record: Record) -> Iterator[None]:
    try:
        yield
    except Duplicate:
        what = f"named {record.name}" if isinstance(record, Named) else "with these attributes"
        raise Conflict(f"A {_noun(record)} {what} already exists.") from None


def _noun(record: Record) -> str:
    return "domain" if getattr(record, "is_domain", False) else record.kind.name.replace("_", " ")
