"""A read-only store answers every query as it would be answered from a list of all its rows."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import product
from typing import Any

import pytest

from pyramid_identity.drivers import KEY_LENGTH, Driver, Field, FieldType, Kind, OneOf, Query, Row
from pyramid_identity.drivers.contract.samples import OPERATORS, writing
from pyramid_identity.model.errors import ReadOnly
from pyramid_identity.model.record import RECORDS

Contents = dict[Kind, Sequence[Row]]

_TYPES: dict[FieldType, Any] = {FieldType.BOOL: bool, FieldType.INT: int, FieldType.JSON: list | dict}
_ROWS_TRIED = 5


class ReadOnlyContract:
    """For a read-only driver. `driver` is one on a small store, with two rows or more of some kind."""

    @pytest.fixture
    def contents(self, driver: Driver) -> Iterator[Contents]:
        kinds = [cls.kind for cls in RECORDS.values() if cls.kind.area in driver.areas]
        with closing(driver):
            driver.check(kinds)
            found = {kind: list(driver.find(kind, Query())) for kind in kinds}
            assert any(len(rows) > 1 for rows in found.values()), "the store is too empty to test"
            yield dict(found)

    def test_it_takes_no_writes(self, driver: Driver) -> None:
        assert driver.read_only
        assert "main" not in driver.areas
        with closing(driver), pytest.raises(ReadOnly), writing(driver):
            pass

    def test_rows_have_the_fields_of_their_kind(self, contents: Contents) -> None:
        for kind, rows in contents.items():
            for row in rows:
                assert set(row) == {field.name for field in kind.fields}
                assert [field.name for field in kind.fields if not _fits(row[field.name], field)] == [], row

    def test_ids_are_unique_and_ordered_by_code_point(self, driver: Driver, contents: Contents) -> None:
        for kind, rows in contents.items():
            assert [row["id"] for row in rows] == sorted({row["id"] for row in rows})
            assert [driver.get(kind, row["id"]) for row in rows[:_ROWS_TRIED]] == rows[:_ROWS_TRIED]
            assert driver.get(kind, "no-such-id") is None

    def test_pages_follow_on(self, driver: Driver, contents: Contents) -> None:
        for kind, rows in contents.items():
            markers = [None, *(row["id"] + end for row in rows[:_ROWS_TRIED] for end in ("", "!"))]
            for after, limit, backward in product(markers, (None, 1), (False, True)):
                query = Query({}, after, limit, backward)
                assert list(driver.find(kind, query)) == query.select(rows), query

    def test_conditions_match_exactly(self, driver: Driver, contents: Contents) -> None:
        for kind, rows in contents.items():
            for field in kind.fields:
                for condition in _conditions(field, rows[:_ROWS_TRIED]):
                    query = Query({field.name: condition})
                    assert list(driver.find(kind, query)) == query.select(rows), (kind.name, query)

    def test_a_kind_from_a_later_release_is_empty(self, driver: Driver) -> None:
        kind = Kind("contract_thing", driver.areas[0], (Field("id", FieldType.KEY),))
        with closing(driver):
            driver.check([kind])
            assert list(driver.find(kind, Query())) == []

    def test_another_node_gives_the_same_rows(self, driver: Driver, contents: Contents) -> None:
        with closing(type(driver)(driver.config)) as other:
            assert {kind: list(other.find(kind, Query())) for kind in contents} == contents

    def test_a_closed_driver_connects_again(self, driver: Driver, contents: Contents) -> None:
        driver.close()
        assert isinstance(driver.revision(), int)
        assert {kind: list(driver.find(kind, Query())) for kind in contents} == contents


def _fits(value: Any, field: Field) -> bool:
    if value is None:
        return field.nullable
    return isinstance(value, _TYPES.get(field.type, str)) and (field.type != FieldType.KEY or len(value) <= KEY_LENGTH)


def _conditions(field: Field, rows: Sequence[Row]) -> list[Any]:
    if field.type is FieldType.BOOL:
        return [True, False]
    if field.type is not FieldType.KEY or not rows:
        return []
    held = tuple(dict.fromkeys(row[field.name] for row in rows if row[field.name] is not None))
    near = [variant for text in held for variant in (text.swapcase(), text + " ", text[:1] + "*", text[:1] + "%")]
    return [*held, *near, OneOf((*held, "missing")), OneOf(OPERATORS), "*", *([None] if field.nullable else [])]
