"""Finding users, groups and memberships where some domains have a directory.

An answer is what the users store holds, with the rows of each directory that the query points to: by a domain,
or by ids. A query that points to none asks none, so a directory that is down fails its own domain alone.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from pyramid_identity.core.directories import id_mappings
from pyramid_identity.core.directories.directory import Directory, is_hashed
from pyramid_identity.core.storage import tags
from pyramid_identity.core.storage.stores import Store
from pyramid_identity.core.storage.unit import BATCH, Unit
from pyramid_identity.drivers import Driver, OneOf, Query, Row
from pyramid_identity.model import waiting
from pyramid_identity.model.errors import ReadOnly
from pyramid_identity.model.record import Record, compound_id
from pyramid_identity.model.users import Group, Membership, User
from pyramid_identity.model.waiting import Wait

ByDomain = Mapping[str, Directory]


def find(unit: Unit, directories: ByDomain, cls: type[Record], query: Query) -> Iterable[Row]:
    if cls is Membership:
        return _memberships(unit, directories, query)
    if ids := _values(query, "id"):
        return _by_id(unit, directories, cls, query, ids)
    rows = list(_stored(unit, cls, query))
    for directory in filter(None, map(directories.get, _values(query, "domain_id"))):
        # A stored user keeps its name, so nobody in a directory can stand in the way of its login.
        if not (_values(query, "name_key") and any(row["domain_id"] == directory.domain_id for row in rows)):
            rows += islice(_of_domain(unit, directory, cls, query), query.limit)
    return query.select(rows)


def _by_id(unit: Unit, directories: ByDomain, cls: type[Record], query: Query, ids: set[str]) -> list[Row]:
    rows: list[Row] = []
    for directory, local_ids in _locate(unit, directories, cls, ids).items():
        found = directory.driver(unit).find(cls.kind, Query({"id": OneOf(tuple(local_ids.values()))}))
        rows += (directory.publish(cls.kind, row) for row in found)
        ids -= local_ids.keys()
    if ids:
        rows += _stored(unit, cls, replace(query, where={**query.where, "id": OneOf(tuple(ids))}))
    return query.select(rows)


def _of_domain(unit: Unit, directory: Directory, cls: type[Record], query: Query) -> Iterator[Row]:
    """Lazily, so that only the ids on the page get a mapping."""
    kind, driver = cls.kind, directory.driver(unit)
    if _values(query, "name_key"):
        named = driver.find(kind, Query({"name_key": query.where["name_key"]}))
        rows = iter(sorted(named, key=lambda row: directory.public_id(kind, row["id"]), reverse=query.backward))
    else:
        rows = directory.listing(unit, kind, query)
    matching = (row for row in rows if query.select([directory.publish(kind, row)]))
    while batch := list(islice(matching, min(query.limit or BATCH, BATCH))):
        admitted = id_mappings.admit(unit, directory, cls, {row["id"] for row in batch})
        yield from (directory.publish(kind, row) for row in batch if row["id"] in admitted)


def _memberships(unit: Unit, directories: ByDomain, query: Query) -> list[Row]:
    """A directory's groups hold only its own users. A stored group may hold anybody."""
    user_ids = _values(query, "user_id") or {_parts(id)[-1] for id in _values(query, "id")}
    field, cls, ids = ("user_id", User, user_ids) if user_ids else ("group_id", Group, _values(query, "group_id"))
    located = _locate(unit, directories, cls, ids)
    rows: list[Row] = []
    if unit.is_writable(Membership) or not ids or len(ids) > sum(map(len, located.values())):
        rows += _stored(unit, Membership, query)
    # Given both sides, a driver can start from the smaller.
    among = _locate(unit, directories, Group, _values(query, "group_id")) if user_ids and located else {}
    for directory, local_ids in located.items():
        where = {field: OneOf(tuple(local_ids.values()))}
        if user_ids and "group_id" in query.where:
            if directory not in among:
                continue
            where["group_id"] = OneOf(tuple(among[directory].values()))
        found = directory.driver(unit).find(Membership.kind, Query(where))
        users = id_mappings.admit(unit, directory, User, {row["user_id"] for row in found})
        groups = id_mappings.admit(unit, directory, Group, {row["group_id"] for row in found})
        rows += (
            Membership.of(groups[row["group_id"]], users[row["user_id"]]).to_row()
            for row in found
            if row["group_id"] in groups and row["user_id"] in users
        )
    return query.select(rows)


def _locate(unit: Unit, directories: ByDomain, cls: type[Record], ids: set[str]) -> dict[Directory, dict[str, str]]:
    """The directories that these ids lead to, each with its own id for each public one."""
    located: dict[Directory, dict[str, str]] = defaultdict(dict)
    for mapping in id_mappings.find(unit, filter(is_hashed, ids)):
        directory = directories.get(mapping.domain_id)
        if directory and directory.public_id(cls.kind, mapping.local_id) == mapping.id:
            located[directory][mapping.id] = mapping.local_id
    for directory in directories.values():
        if directory.keeps_ids:
            # What this unit has just deleted was stored, and its cascade must not reach into the directory.
            deleted = {old.id for old, new in unit.journal.writes if old and not new}
            if others := id_mappings.admit(unit, directory, cls, ids - deleted):
                located[directory].update(others)
    return located


def _stored(unit: Unit, cls: type[Record], query: Query) -> Sequence[Row]:
    if unit.is_writable(cls):
        return unit.stored_rows(cls, query)
    # The users store is a directory itself, whose entries must not take the ids of the others.
    rows = unit.stored_rows(cls, replace(query, limit=None))
    return [row for row in rows if not any(map(is_hashed, _parts(row["id"])))][: query.limit]


def _parts(id: str) -> list[str]:
    return id.split(compound_id("", ""))


def _values(query: Query, field: str) -> set[str]:
    condition = query.where.get(field)
    return set(condition.values) if isinstance(condition, OneOf) else {condition} if condition else set()


def source_of_user(unit: Unit, directories: ByDomain, store: Store, user_id: str) -> tuple[Driver, str] | None:
    """The directory that a user comes from, and its own id for the user. None for a stored user."""
    for directory, local_ids in _locate(unit, directories, User, {user_id} if directories else set()).items():
        return directory.driver(unit), local_ids[user_id]
    if not store.driver.read_only or is_hashed(user_id):
        return None
    waiting.before(Wait.ANYTHING)
    unit.depend_on(tags.of_store(store.name))
    return store.driver, user_id


def refuse_change(unit: Unit, records: Sequence[Record]) -> None:
    """Of at most a batch of records of one kind."""
    cls, ids = type(records[0]), {record.id for record in records}
    if id_mappings.stored_ids(unit, cls, ids) != ids:
        raise ReadOnly(f"This {cls.kind.name} comes from a directory, which is read-only. Change it there.")


def refuse_creation(unit: Unit, directories: ByDomain, record: Record) -> None:
    if isinstance(record, Membership):
        refuse_change(unit, [unit.need(Group, record.group_id)])
    elif isinstance(record, User | Group) and record.domain_id in directories:
        raise ReadOnly(f"The {record.kind.name}s of this domain come from a directory, which is read-only.")
