"""Filters and pages. Inexact filters are applied here, so they mean the same on every driver."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, Generic, NamedTuple, Self, TypeVar

from pyramid_identity.core.storage.unit import BATCH, Unit
from pyramid_identity.drivers import Query
from pyramid_identity.model.record import R, fold

T = TypeVar("T")

_COMPARISONS: dict[str, Callable[[str, str], bool]] = {
    "startswith": str.startswith,
    "endswith": str.endswith,
    "contains": str.__contains__,
}
INEXACT = (*_COMPARISONS, *(f"i{name}" for name in _COMPARISONS))


def inexact(attribute: str, comparison: str, text: str) -> Callable[[Any], bool]:
    """A test of records, for one of the `INEXACT` comparisons."""
    prepare: Callable[[str], str] = str if comparison in _COMPARISONS else fold
    compare, wanted = _COMPARISONS[comparison.removeprefix("i")], prepare(text)
    return lambda record: (value := getattr(record, attribute)) is not None and compare(prepare(value), wanted)


class Page(NamedTuple, Generic[T]):
    items: Sequence[T]
    more: bool


@dataclass(frozen=True)
class Listing:
    """Which records to list, in id order."""

    where: Mapping[str, Any] = field(default_factory=dict)  # exact values, the most selective first
    tests: tuple[Callable[[Any], bool], ...] = ()
    marker: str | None = None  # the last id of the page before
    limit: int | None = None
    backward: bool = False
    matches_nothing: bool = False

    def narrowed(self, *tests: Callable[[Any], bool], **where: Any) -> Self:
        clashes = any(self.where.get(name, value) != value for name, value in where.items())
        return replace(
            self,
            where={**self.where, **where},
            tests=(*self.tests, *tests),
            matches_nothing=self.matches_nothing or clashes,
        )

    def page(self, unit: Unit, cls: type[R]) -> Page[R]:
        """A page of all the records of a kind."""
        found = unit.scan(cls, Query(self.where, self.marker, self.first_batch, self.backward))
        return self.cut(filter(self._passes, found) if self.tests else found)

    def page_among(self, unit: Unit, cls: type[R], ids: Iterable[str]) -> Page[R]:
        """A page of the records that have these ids."""
        rows = Query(after=self.marker, backward=self.backward).select({"id": id} for id in set(ids))
        return self.page_along(unit, cls, (row["id"] for row in rows))

    def page_along(self, unit: Unit, cls: type[R], ids: Iterator[str]) -> Page[R]:
        """The same, for ids that are in order and past the marker. It takes no more of them than it needs."""
        where = dict(self.where)
        if "id" in where:
            ids = filter(where.pop("id").__eq__, ids)

        def found() -> Iterator[R]:
            size = self.first_batch
            while batch := set(islice(ids, size)):
                records, size = unit.find(cls, id=batch, **where), BATCH
                yield from reversed(records) if self.backward else records

        return self.cut(filter(self._passes, found()))

    @property
    def first_batch(self) -> int:
        """How many rows are likely to fill the page, and to tell whether there are more."""
        return BATCH if self.limit is None or self.tests else min(self.limit + 1, BATCH)

    def cut(self, items: Iterable[T]) -> Page[T]:
        """The first page of items that are already filtered, ordered and past the marker."""
        if self.matches_nothing:
            return Page([], False)
        if self.limit is None:
            return Page(list(items), False)
        taken = list(islice(items, self.limit + 1))
        return Page(taken[: self.limit], len(taken) > self.limit)

    def _passes(self, record: Any) -> bool:
        return all(test(record) for test in self.tests)
