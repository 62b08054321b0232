"""A query as SQL. Building and running a SQLAlchemy statement costs several times what the database does."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import orjson

from pyramid_identity.drivers import Below, FieldType, Kind, OneOf, Query, Row
from pyramid_identity.drivers.sql.databases import Database
from pyramid_identity.drivers.sql.tables import index_name, table_of

_DECODERS: dict[FieldType, Callable[[Any], Any]] = {FieldType.BOOL: bool, FieldType.JSON: orjson.loads}


def select(database: Database, kind: Kind, query: Query) -> tuple[str, tuple[Any, ...]]:
    """The statement and its parameters. Only declared names are written into the text."""
    table, columns, every_column = quoted(kind, database.QUOTE)
    index, mark = query.best_index(kind), database.PLACEHOLDER
    in_id_order = index == ("id",) or (
        index not in kind.unique
        and all(name in query.where and not isinstance(query.where[name], OneOf | Below) for name in index)
    )
    tests, values = [], []
    for name, condition in query.where.items():
        comparison, operands = _comparison(condition, mark)
        test = f"{columns[name]} {comparison}"
        tests.append(test if name in index else database.UNINDEXED_TEST.format(test))
        values += operands
    if query.after is not None:
        test = f"id {'<' if query.backward else '>'} {mark}"
        tests.append(test if in_id_order else database.UNINDEXED_TEST.format(test))
        values.append(query.after)

    hint = database.USE_PRIMARY_KEY if index == ("id",) else database.USE_INDEX.format(index_name(kind, index))
    text = f"SELECT {every_column} FROM {table} {hint}"
    if tests:
        text += f" WHERE {' AND '.join(tests)}"
    text += f" ORDER BY {'id' if in_id_order else database.UNINDEXED_ID}{' DESC' if query.backward else ''}"
    if query.limit is not None:
        text += f" LIMIT {mark}"
        values.append(query.limit)
    return text, tuple(values)


def rows_of(kind: Kind, results: Iterable[Sequence[Any]]) -> list[Row]:
    names, decoders = _layout(kind)
    rows: list[Row] = []
    for values in results:
        row = dict(zip(names, values, strict=True))
        for name, decode in decoders:
            if row[name] is not None:
                row[name] = decode(row[name])
        rows.append(row)
    return rows


def _comparison(condition: Any, mark: str) -> tuple[str, list[Any]]:
    if condition is None:
        return "IS NULL", []
    if isinstance(condition, OneOf):
        return f"IN ({', '.join([mark] * len(condition.values))})", list(condition.values)
    if isinstance(condition, Below):
        return f"< {mark}", [condition.bound]
    return f"= {mark}", [condition]


@cache
def quoted(kind: Kind, quote: str) -> tuple[str, dict[str, str], str]:
    columns = {field.name: quote + field.name + quote for field in kind.fields}
    return quote + table_of(kind).name + quote, columns, ", ".join(columns.values())


@cache
def _layout(kind: Kind) -> tuple[list[str], list[tuple[str, Callable[[Any], Any]]]]:
    decoders = [(field.name, _DECODERS[field.type]) for field in kind.fields if field.type in _DECODERS]
    return [field.name for field in kind.fields], decoders
