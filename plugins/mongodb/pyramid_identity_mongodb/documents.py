"""Rows as documents, and queries as filters."""

from typing import Any

import orjson
import pymongo.collection
from pymongo.client_session import ClientSession

from pyramid_identity.drivers import Below, FieldType, Kind, OneOf, Query, Row

Collection = pymongo.collection.Collection[dict[str, Any]]


def name_of(kind: Kind) -> str:
    return f"identity_{kind.name}"


def keys_of(kind: Kind, index: tuple[str, ...]) -> list[tuple[str, int]]:
    """Any index but a unique one ends in the id, so that a page needs no sort."""
    names = index if index in kind.unique else dict.fromkeys((*index, "id"))
    return [(_key(name), pymongo.ASCENDING) for name in names]


def document_of(kind: Kind, row: Row) -> dict[str, Any]:
    """JSON goes in as text: BSON has no room for its largest integers, nor for every key."""
    document = {}
    for field in kind.fields:
        value = row[field.name]
        is_json = field.type is FieldType.JSON and value is not None
        document[_key(field.name)] = orjson.dumps(value).decode() if is_json else value
    return document


def find(collection: Collection, kind: Kind, query: Query, session: ClientSession | None = None) -> list[Row]:
    if query.limit == 0:  # to MongoDB that means no limit
        return []
    tests = {_key(name): _test(condition) for name, condition in query.where.items()}
    if query.after is not None:
        tests.setdefault("_id", {})["$lt" if query.backward else "$gt"] = query.after
    cursor = collection.find(
        tests,
        sort=[("_id", pymongo.DESCENDING if query.backward else pymongo.ASCENDING)],
        limit=query.limit or 0,
        batch_size=10_000,
        hint=keys_of(kind, query.best_index(kind)),
        session=session,
    )
    return [_row_of(kind, document) for document in cursor.to_list()]


def _key(name: str) -> str:
    return "_id" if name == "id" else name


def _test(condition: Any) -> dict[str, Any]:
    if isinstance(condition, OneOf):
        return {"$in": list(condition.values)}
    return {"$lt": condition.bound} if isinstance(condition, Below) else {"$eq": condition}


def _row_of(kind: Kind, document: dict[str, Any]) -> Row:
    row = {}
    for field in kind.fields:
        value = document.get(_key(field.name))
        if value is not None and field.type is FieldType.JSON:
            value = orjson.loads(value)
        elif value is not None and field.type is FieldType.INT:
            value = int(value)  # not BSON's Int64
        row[field.name] = value
    return row
