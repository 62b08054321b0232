"""A new release can add kinds and fields without a new release of the driver."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest

from pyramid_identity.drivers import Driver, Field, FieldType, Query, SetupError
from pyramid_identity.drivers.contract.samples import THING, Fixtures, fill, ids, thing, writing
from pyramid_identity.model.record import RECORDS


class SchemaTests(Fixtures):
    def test_check_refuses_a_store_that_was_never_migrated(self, driver: Driver) -> None:
        with closing(driver), pytest.raises(SetupError):
            driver.check([THING])

    def test_the_kinds_of_the_service_fit(self, driver: Driver) -> None:
        kinds = [cls.kind for cls in RECORDS.values() if cls.kind.area in driver.areas]
        with closing(driver):
            driver.migrate(kinds)
            driver.check(kinds)
            assert not any(driver.find(kind, Query()) for kind in kinds)

    def test_migrating_again_keeps_everything(self, node: Driver) -> None:
        with writing(node) as writer:
            writer.create(THING, [thing("a")])
            writer.set_revision(5)
        node.migrate([THING])
        node.check([THING])
        assert (ids(node), node.revision()) == (["a"], 5)

    def test_two_nodes_can_migrate_at_once(self, driver: Driver) -> None:
        with closing(driver), closing(type(driver)(driver.config)) as other, ThreadPoolExecutor() as threads:
            list(threads.map(lambda each: each.migrate([THING]), (driver, other)))
            fill(driver, thing("a"))
            assert (ids(other), other.revision()) == (["a"], 0)

    def test_an_added_kind_has_rows_of_its_own(self, node: Driver) -> None:
        added = replace(THING, name="contract_thing_with_a_name_that_is_rather_long")
        fill(node, thing("a"))
        node.migrate([THING, added])
        with writing(node) as writer:
            writer.create(added, [thing("a", order=1)])
            writer.delete(THING, ["a"])
        assert (ids(node), node.get(added, "a")) == ([], thing("a", order=1))

    def test_added_fields_are_null_in_older_rows(self, node: Driver) -> None:
        fields = [Field(f"new_{type.value}", type, nullable=True) for type in FieldType]
        wider = replace(THING, fields=(*THING.fields, *fields), indexes=(*THING.indexes, ("new_key",)))
        nulls = {field.name: None for field in fields}
        fill(node, thing("old"))
        node.migrate([wider])
        node.check([wider])
        new = thing("new", new_key="K", new_text="t", new_bool=True, new_int=2**40, new_json=[1])
        with writing(node) as writer:
            writer.create(wider, [new])
        assert list(node.find(wider, Query({"new_key": None}))) == [thing("old", **nulls)]
        assert list(node.find(wider, Query({"new_key": "K"}))) == [new]
        assert not node.find(wider, Query({"new_key": "k"}))
        # A node of the earlier release keeps serving during an upgrade.
        node.check([THING])
        assert node.get(THING, "new") == thing("new")
