"""A kind that no driver has heard of, and awkward values for it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import pytest
from transaction import TransactionManager

from pyramid_identity.drivers import Driver, Field, FieldType, Kind, Query, Reader, Row, Writer

# `group` and `order` are reserved words in SQL.
THING = Kind(
    "contract_thing",
    "main",
    (
        Field("id", FieldType.KEY),
        Field("name", FieldType.KEY),
        Field("group", FieldType.KEY),
        Field("owner", FieldType.KEY, nullable=True),
        Field("order", FieldType.INT, nullable=True),
        Field("enabled", FieldType.BOOL, nullable=True),
        Field("note", FieldType.TEXT, nullable=True),
        Field("extra", FieldType.JSON, nullable=True),
    ),
    unique=(("name", "group"),),
    indexes=(("owner",), ("group", "owner"), ("order",)),
)

# Some collation or encoding confuses or misorders each of these with another.
LOOKALIKES = (
    *("a", "A", "a ", "a  ", " a", "a\t", "a\x1fb", "a-b", "a_b", "ab", "B", "Z", "1", "01", "1.0", "10", "9"),
    *("e", "\xe9", "e\u0301", "\xc9", "ss", "\xdf", "i", "\u0131", "a\u200b", "\uff41", "\ufffd", "?"),
    *("\U0001f600", "\U0001f601", "\U00010000"),
)
# Each means something to some query language.
OPERATORS = (
    *("%", "_", "a%", "%s", "%(id)s", ":id", "$1", "*", ".*", "^a", "/a/", "[a]", "\\", "\\%", "a.b", "(a=*)"),
    *("'", '"', "`", "' OR ''='", "a;--", "$ne", "$name", '{"$gt": ""}', "null", "NULL", "None", "true"),
)


def thing(id: str, **values: Any) -> Row:
    return {field.name: None for field in THING.fields} | {"id": id, "name": id, "group": "g"} | values


def ids(reader: Reader, **query: Any) -> list[str]:
    return [row["id"] for row in reader.find(THING, Query(**query))]


def typed(row: Row | None) -> dict[str, tuple[type, Any]]:
    """For comparisons in which 1 is not True."""
    return {name: (type(value), value) for name, value in (row or {}).items()}


@contextmanager
def writing(driver: Driver) -> Iterator[Writer]:
    manager = TransactionManager(explicit=True)
    with manager:
        yield driver.begin(manager)


def fill(driver: Driver, *rows: Row) -> None:
    with writing(driver) as writer:
        writer.create(THING, rows)


class Fixtures:
    @pytest.fixture
    def node(self, driver: Driver) -> Iterator[Driver]:
        with closing(driver):
            driver.migrate([THING])
            yield driver

    @pytest.fixture
    def other_node(self, node: Driver) -> Iterator[Driver]:
        with closing(type(node)(node.config)) as other:
            yield other
