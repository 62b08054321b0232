"""Writers take turns, and what they write appears whole or not at all."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import pytest

from pyramid_identity.drivers import Contention, Driver, Duplicate, Query
from pyramid_identity.drivers.contract.samples import THING, Fixtures, fill, ids, thing, writing

_PATIENCE = 60  # seconds; only a driver that hangs uses them up


class TransactionTests(Fixtures):
    def test_the_revision_is_the_last_one_committed(self, node: Driver, other_node: Driver) -> None:
        assert node.revision() == other_node.revision() == 0
        for revision in (1, 2**62):
            with writing(node) as writer:
                writer.set_revision(revision)
            assert node.revision() == other_node.revision() == revision
            with writing(other_node) as writer:
                assert writer.revision() == revision
            assert node.revision() == revision

    def test_only_the_writer_sees_its_writes_before_the_commit(self, node: Driver, other_node: Driver) -> None:
        fill(node, thing("changed"), thing("deleted"))
        before, after = [thing("changed"), thing("deleted")], [thing("changed", order=1), thing("created")]
        with writing(node) as writer:
            writer.create(THING, [thing("created")])
            writer.update(THING, thing("changed", order=1))
            writer.delete(THING, ["deleted"])
            writer.set_revision(7)
            assert (list(writer.find(THING, Query())), writer.revision()) == (after, 7)
            for reader in (node, other_node):
                assert (list(reader.find(THING, Query())), reader.revision()) == (before, 0)
        for reader in (node, other_node):
            assert (list(reader.find(THING, Query())), reader.revision()) == (after, 7)

    def test_an_abort_undoes_everything_and_frees_the_lock(self, node: Driver, other_node: Driver) -> None:
        fill(node, thing("changed"), thing("deleted"))
        with pytest.raises(InterruptedError), writing(node) as writer:
            writer.create(THING, [thing("created")])
            writer.update(THING, thing("changed", order=1))
            writer.delete(THING, ["deleted"])
            writer.set_revision(7)
            raise InterruptedError
        assert (list(node.find(THING, Query())), node.revision()) == ([thing("changed"), thing("deleted")], 0)
        fill(other_node, thing("created"))

    def test_a_duplicate_undoes_the_writes_before_it(self, node: Driver) -> None:
        with pytest.raises(Duplicate), writing(node) as writer:
            writer.create(THING, [thing("a")])
            writer.create(THING, [thing("b"), thing("a")])
        fill(node, thing("c"))
        assert ids(node) == ["c"]

    def test_a_writer_waits_for_the_one_before_and_sees_its_writes(self, node: Driver, other_node: Driver) -> None:
        def look(driver: Driver) -> tuple[list[str], int]:
            with writing(driver) as writer:
                return ids(writer), writer.revision()

        with ThreadPoolExecutor() as threads:
            with writing(node) as writer:
                waiting = [threads.submit(look, driver) for driver in (node, other_node)]
                assert not wait(waiting, timeout=0.3).done, "begin() must take the lock, before any write"
                writer.create(THING, [thing("a")])
                writer.set_revision(1)
            assert [each.result(_PATIENCE) for each in waiting] == [(["a"], 1)] * 2

    def test_a_writer_gives_up_waiting(self, node: Driver, other_node: Driver) -> None:
        with ThreadPoolExecutor() as threads, writing(node) as writer:
            for waiting in [threads.submit(fill, driver, thing("late")) for driver in (node, other_node)]:
                assert isinstance(waiting.exception(_PATIENCE), Contention)
            writer.create(THING, [thing("first")])
        fill(other_node, thing("second"))
        assert ids(node) == ["first", "second"]

    def test_racing_writers_lose_no_update(self, node: Driver, other_node: Driver) -> None:
        fill(node, thing("counter", order=0))

        def count(driver: Driver) -> None:
            for _ in range(20):
                with suppress(Contention):
                    with writing(driver) as writer:
                        (row,) = writer.find(THING, Query())
                        writer.update(THING, thing("counter", order=row["order"] + 1))
                        writer.set_revision(writer.revision() + 1)
                    # The cache relies on this: rows are never older than a revision read before them.
                    revision = other_node.revision()
                    assert node.find(THING, Query())[0]["order"] >= revision > row["order"]
                    return

        with ThreadPoolExecutor(8) as threads:
            list(threads.map(count, [node, other_node] * 20))
        assert (node.get(THING, "counter"), node.revision()) == (thing("counter", order=40), 40)

    def test_a_race_for_a_unique_key_has_one_winner(self, node: Driver, other_node: Driver) -> None:
        with ThreadPoolExecutor(8) as threads:
            racers = [
                threads.submit(fill, driver, thing(str(number), name="wanted"))
                for number, driver in enumerate([node, other_node] * 4)
            ]
        errors = [racer.exception() for racer in racers]
        assert [str(number) for number, error in enumerate(errors) if error is None] == ids(node)
        assert sum(isinstance(error, Duplicate | Contention) for error in errors) == 7

    def test_a_closed_driver_connects_again(self, node: Driver) -> None:
        fill(node, thing("a"))
        node.close()
        node.close()
        fill(node, thing("b"))
        assert ids(node) == ["a", "b"]
