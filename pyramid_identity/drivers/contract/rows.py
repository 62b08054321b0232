"""What is stored comes back unchanged, and queries mean the same everywhere."""

from itertools import product
from typing import Any

import pytest

from pyramid_identity.drivers import KEY_LENGTH, Below, Driver, Duplicate, OneOf, Query
from pyramid_identity.drivers.contract.samples import (
    LOOKALIKES,
    OPERATORS,
    THING,
    Fixtures,
    fill,
    ids,
    thing,
    typed,
    writing,
)


class RowTests(Fixtures):
    def test_values_come_back_with_their_types(self, node: Driver) -> None:
        extra = {"z": 1, "a": [1.5, True, None], "$set": {"a.b": "\0"}, "": {}, "_id": 2**64 - 1, "\U0001f600": "1"}
        rows = [
            thing("empty", name="", group="", owner="", order=0, enabled=False, note="", extra={}),
            thing("greatest", order=2**63 - 1, enabled=True, note=" a\r\n\U0001f600\\n' ", extra=extra),
            thing("least", order=-(2**63), note="007", extra=[]),
            thing("nulls"),
        ]
        fill(node, *rows)
        found = node.find(THING, Query())
        assert list(map(typed, found)) == list(map(typed, rows))
        assert list(found[1]["extra"]) == list(extra)
        assert [node.get(THING, row["id"]) for row in rows] == rows
        assert node.get(THING, "missing") is None

    def test_big_values_are_kept_whole(self, node: Driver) -> None:
        key = "\U0001f600" * (KEY_LENGTH - 1)
        rows = [thing(key + end, group=key + end, owner=key + "x") for end in "abc"]
        rows[0] = {**rows[0], "note": "\xe9" * 2**20, "extra": {"list": list(range(100_000))}}
        fill(node, rows[1], rows[2], rows[0])
        assert list(node.find(THING, Query({"owner": OneOf((key + "x", "y"))}))) == rows
        assert ids(node, where={"name": key + "b"}) == [key + "b"]
        assert ids(node, where={"name": key + "b" + "past the longest key"}) == []

    def test_ids_are_ordered_by_code_point(self, node: Driver) -> None:
        fill(node, *(thing(id, owner="o") for id in LOOKALIKES))
        ordered = sorted(LOOKALIKES)
        for where in ({}, {"owner": "o"}, {"group": "g"}):
            assert ids(node, where=where) == ordered
            assert ids(node, where=where, backward=True) == ordered[::-1]
        for place, id in enumerate(ordered):
            assert ids(node, after=id) == ordered[place + 1 :]
            assert ids(node, after=id, backward=True) == ordered[:place][::-1]

    @pytest.mark.parametrize("texts", [LOOKALIKES, OPERATORS], ids=["lookalikes", "operators"])
    def test_text_matches_itself_alone(self, node: Driver, texts: tuple[str, ...]) -> None:
        fill(node, *(thing(text, owner=text) for text in texts))
        for text, field in product(texts, ("id", "name", "owner")):
            assert ids(node, where={field: text}) == [text]
            assert ids(node, where={field: OneOf((text, "missing"))}) == [text]
        with writing(node) as writer:
            for text in texts[::2]:
                writer.update(THING, thing(text, note=text))
            writer.delete(THING, texts[1::2])
        assert list(node.find(THING, Query())) == [thing(text, note=text) for text in sorted(texts[::2])]

    def test_conditions_and_pages_combine(self, node: Driver) -> None:
        values = product(("g", "h"), ("ann", "", None), (-1, 0, 2**40, None), (True, False, None))
        rows = [
            thing(f"{number * 37 % 100:02}", group=group, owner=owner, order=order, enabled=enabled)
            for number, (group, owner, order, enabled) in enumerate(values)
        ]
        fill(node, *rows)
        conditions: list[dict[str, Any]] = [
            {},
            *({"owner": owner} for owner in ("ann", "", None, "nobody", OneOf(("ann", "", "ann")))),
            *({"order": order} for order in (0, 2**40, None, Below(0), Below(2**40 + 1))),
            *({"enabled": enabled} for enabled in (True, False, None)),
            {"group": "h", "owner": "ann"},
            {"owner": None, "group": OneOf(("g", "h")), "enabled": False, "order": Below(1)},
            {"name": "37", "group": "g"},
            {"id": "37", "group": "h"},
            {"id": OneOf(tuple(f"{number:02}" for number in range(500))), "enabled": True},
        ]
        with writing(node) as writer:
            for where, after, limit, backward in product(conditions, (None, "37", "5"), (None, 3), (False, True)):
                query = Query(where, after, limit, backward)
                assert list(node.find(THING, query)) == list(writer.find(THING, query)) == query.select(rows), query

    def test_thousands_of_rows_come_and_go(self, node: Driver) -> None:
        wanted = [f"{number:04}" for number in range(2500)]
        fill(node, *map(thing, wanted))
        assert ids(node) == wanted
        with writing(node) as writer:
            writer.delete(THING, [*wanted[:499], "missing"])
        assert ids(node) == wanted[499:]

    def test_many_rows_at_once_are_stored_as_a_few_are(self, node: Driver) -> None:
        notes = (None, "", "\\N", "\\.", "a\tb\r\n\\\U0001f600")
        extras: tuple[Any, ...] = (None, [], {"\\": "\0\n"})
        values = product(notes, extras, (None, -(2**63), 0), (None, True, False))
        rows = [
            thing(f"{number:03}", note=note, extra=extra, order=order, enabled=enabled)
            for number, (note, extra, order, enabled) in enumerate(values)
        ]
        with pytest.raises(Duplicate):
            fill(node, *rows, rows[0])
        fill(node, *rows)
        assert list(map(typed, node.find(THING, Query()))) == list(map(typed, rows))

    def test_an_update_replaces_one_row(self, node: Driver) -> None:
        fill(node, thing("a", owner="ann", extra={"old": 1}), thing("b", owner="ann"))
        changed = thing("a", name="renamed", extra={"new": 2})
        with writing(node) as writer:
            writer.update(THING, changed)
            writer.update(THING, changed)
        assert list(node.find(THING, Query())) == [changed, thing("b", owner="ann")]
        assert ids(node, where={"owner": "ann"}) == ["b"]

    def test_ids_and_unique_keys_refuse_duplicates(self, node: Driver) -> None:
        rows = [thing("a"), thing("b"), thing("c", name="a", group="another")]
        fill(node, *rows)
        for clashing in (
            [thing("a", name="new")],
            [thing("new", name="a")],
            [thing("x", name="twin"), thing("y", name="twin")],
        ):
            with pytest.raises(Duplicate):
                fill(node, *clashing)
        with pytest.raises(Duplicate), writing(node) as writer:
            writer.update(THING, thing("b", name="a"))
        assert list(node.find(THING, Query())) == rows

    def test_a_freed_key_can_be_taken_in_the_same_transaction(self, node: Driver) -> None:
        fill(node, thing("a"), thing("b"))
        with writing(node) as writer:
            writer.delete(THING, ["a"])
            writer.update(THING, thing("b", name="a"))
            writer.create(THING, [thing("a", name="b")])
        assert list(node.find(THING, Query())) == [thing("a", name="b"), thing("b", name="a")]
