"""A hashed id cannot be turned back, so its mapping is stored before the id is shown to anybody."""

from collections.abc import Iterable

from pyramid_identity.core.directories.directory import Directory, is_hashed
from pyramid_identity.core.storage.unit import Unit, batches
from pyramid_identity.drivers import OneOf, Query, Row
from pyramid_identity.model.directories import IdMapping
from pyramid_identity.model.record import Record


def find(unit: Unit, ids: Iterable[str]) -> list[IdMapping]:
    return [IdMapping.from_row(row) for row in _rows(unit, IdMapping, ids)]


def stored_ids(unit: Unit, cls: type[Record], ids: Iterable[str]) -> set[str]:
    return {row["id"] for row in _rows(unit, cls, ids)} if unit.is_writable(cls) else set()


def admit(unit: Unit, directory: Directory, cls: type[Record], local_ids: set[str]) -> dict[str, str]:
    """The public id of each of a directory's ids. One that would stand for somebody else is left out."""
    if directory.keeps_ids:
        return {id: id for id in local_ids - stored_ids(unit, cls, local_ids) if not is_hashed(id)}
    wanted = {each.id: each for each in (IdMapping.of(directory.domain_id, cls.kind.name, id) for id in local_ids)}
    known = find(unit, wanted)
    if missing := wanted.keys() - {mapping.id for mapping in known}:
        known += _add(unit, [wanted[id] for id in missing - stored_ids(unit, cls, missing)])
    return {mapping.local_id: mapping.id for mapping in known if mapping == wanted[mapping.id]}


def _add(unit: Unit, mappings: list[IdMapping]) -> list[IdMapping]:
    """Returns what is then stored under these ids."""
    if not mappings:
        return []
    # The cache may still say that these ids are unknown.
    unit.skips_cache = True
    if unit.is_locked:
        return _insert(unit, mappings)
    # Apart, since a read has no transaction to commit, and must not hold the lock while it waits for a directory.
    with unit.apart() as apart:
        apart.lock()
        return _insert(apart, mappings)


def _insert(unit: Unit, mappings: list[IdMapping]) -> list[IdMapping]:
    present = {mapping.id: mapping for mapping in find(unit, (mapping.id for mapping in mappings))}
    new = [mapping for mapping in mappings if mapping.id not in present]
    for batch in batches(new):
        unit.insert(*batch)
    return [*present.values(), *new]


def _rows(unit: Unit, cls: type[Record], ids: Iterable[str]) -> list[Row]:
    queries = (Query({"id": OneOf(tuple(batch))}) for batch in batches(list(ids)))
    return [row for query in queries for row in unit.stored_rows(cls, query)]
