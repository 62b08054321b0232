"""What many of Keystone's rows have in common."""

import json
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from pyramid_identity.features.keystone.importing.columns import OPTION_NAMES, PROMOTED
from pyramid_identity.model.record import Json, R, Record

TableRow = tuple[str, dict[str, Any]]

_OPTION_IDS = {name: id for id, name in OPTION_NAMES.items()}


class Entry(NamedTuple):
    """Rows that are stored together or not at all. Entries come after those that they depend on."""

    record: Record
    rows: Sequence[TableRow]
    part: str = ""  # names what the rows hold, if the record can do without it


def row(table: str, record: Record, columns: str, **given: Any) -> TableRow:
    """Each of `columns` comes from the field of its name."""
    values = {name: getattr(record, name) for name in columns.split()}
    if "extra" in values:
        promoted = {name: getattr(record, name) for name in PROMOTED.get(record.kind.name, ())}
        values["extra"] = json.dumps(
            values["extra"] | {name: text for name, text in promoted.items() if text is not None}
        )
    return table, values | given


def options(owner: str, id: str, chosen: Json) -> Iterator[TableRow]:
    for name, value in chosen.items():
        yield f"{owner}_option", {f"{owner}_id": id, "option_id": _OPTION_IDS[name], "option_value": json.dumps(value)}


def moment(microseconds: int | None) -> datetime | None:
    """In UTC and whole seconds, since MariaDB and MySQL do not round alike."""
    return None if microseconds is None else datetime(1970, 1, 1) + timedelta(seconds=microseconds // 1_000_000)


def parents_first(records: dict[str, R], parent_field: str) -> Iterable[R]:
    def depth(record: R) -> int:
        count = 0
        while parent := records.get(getattr(record, parent_field)):
            record, count = parent, count + 1
        return count

    return sorted(records.values(), key=depth)
