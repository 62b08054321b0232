"""Holding Keystone's records to the rules that ours keep."""

from collections import defaultdict
from collections.abc import Collection

import orjson

from pyramid_identity.core.identity import Identity
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.projects import DEFAULT_DOMAIN, LONGEST_PROJECT_NAME
from pyramid_identity.model.record import RECORDS, Named, Record, fold, now


def enforce(plan: Plan, target: Identity, keep_names: Collection[str]) -> None:
    """Of records whose names clash, one whose id is in `keep_names` keeps its own."""
    read_only = {area for area, store in target.stores.by_area.items() if store.driver.read_only}
    _leave_out_unstorable(plan, read_only)
    _drop_lapsed(plan)
    _leave_out_orphans(plan, read_only)
    _rename_namesakes(plan, {DEFAULT_DOMAIN, *keep_names})


def _leave_out_unstorable(plan: Plan, read_only: Collection[str]) -> None:
    for cls, records in plan.records.items():
        if records and cls.kind.area in read_only:
            setting = f"identity.driver.{cls.kind.area}"
            plan.losses.append(f"Every {cls.kind.name} ({len(records)}) is left out: {setting} is read-only.")
            records.clear()
    for record in plan:
        try:
            orjson.dumps(record.to_row())
        except TypeError:
            plan.leave_out(record, "it holds a number of over 64 bits, or text that is not Unicode")


def _drop_lapsed(plan: Plan) -> None:
    """The first write would sweep these away, and the stores would seem to have been changed."""
    time = now()
    for cls, records in plan.records.items():
        if ("discard_at",) in cls.kind.indexes:
            for id in [id for id, record in records.items() if (record.discard_at or time) < time]:
                del records[id]


def _leave_out_orphans(plan: Plan, read_only: Collection[str]) -> None:
    def exists(kind: str, id: str) -> bool:
        cls = RECORDS[kind]
        may_be_elsewhere = cls.kind.area in read_only or (plan.has_directories and cls.kind.area == "users")
        return id in plan.of(cls) or (may_be_elsewhere and (kind, id) not in plan.left_out)

    count = None
    while count != len(plan):
        count = len(plan)
        for record in plan:
            for field, kind in record.belongs_to.items():
                if (id := getattr(record, field)) and not exists(kind, id):
                    fate = "is left out" if (kind, id) in plan.left_out else "does not exist"
                    plan.leave_out(record, f"its {kind.replace('_', ' ')} {fate}")
                    break


def _rename_namesakes(plan: Plan, keep_names: Collection[str]) -> None:
    """A new name keeps the id, and so all that hangs on it."""
    namesakes: dict[tuple[type[Record], tuple[str, ...]], list[Named]] = defaultdict(list)
    for record in plan:
        if isinstance(record, Named):
            for key in record.kind.unique:
                namesakes[type(record), tuple(getattr(record, name) for name in key)].append(record)
    for records in (each for each in namesakes.values() if len(each) > 1):
        first, *others = sorted(records, key=lambda each: (each.id not in keep_names, each.name != fold(each.name)))
        for record in others:
            suffix = f"-{record.id[:8]}"
            name = record.name[: LONGEST_PROJECT_NAME - len(suffix)] + suffix
            plan.add(record.but(name=name))
            plan.losses.append(f"The {describe(record)} becomes {name!r}: it differs from {first.name!r} only in case.")
