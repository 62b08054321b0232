"""The one kind of search that a driver answers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from operator import itemgetter
from typing import Any

from pyramid_identity.model.record import Kind, Row


@dataclass(frozen=True)
class OneOf:
    """Matches any of 1 to 500 strings."""

    values: tuple[str, ...]


@dataclass(frozen=True)
class Below:
    """Matches smaller integers."""

    bound: int


@dataclass(frozen=True)
class Query:
    """The rows that meet every condition, ordered by the code points of their ids.

    A condition is a `OneOf`, a `Below`, or a value that the field must equal exactly: case, accents and
    trailing spaces count, and None matches a null.
    """

    where: Mapping[str, Any] = field(default_factory=dict)
    after: str | None = None  # start past this id, which need not exist
    limit: int | None = None
    backward: bool = False  # descending order, so `after` gives smaller ids

    def select(self, rows: Iterable[Row]) -> list[Row]:
        """Answer the query from rows in memory."""
        found = sorted(filter(self._admits, rows), key=itemgetter("id"), reverse=self.backward)
        return found[: self.limit]

    def best_index(self, kind: Kind) -> tuple[str, ...]:
        """The unique key or index of `kind` to read, or `("id",)`.

        A database's own planner goes by statistics, which are wrong just after a bulk load.
        """
        names = list(self.where)

        def merit(index: tuple[str, ...]) -> tuple[int, ...]:
            used = list(takewhile(self.where.__contains__, index))
            narrowing = sum(not isinstance(self.where[name], bool | None) for name in used)
            whole, unique = len(used) == len(index), index in kind.unique
            return whole and unique, narrowing, unique, -names.index(index[0]), whole

        usable = [index for index in (*kind.unique, *kind.indexes) if index[0] in self.where]
        return ("id",) if "id" in self.where else max(usable, key=merit, default=("id",))

    def _admits(self, row: Row) -> bool:
        if self.after is not None and (row["id"] >= self.after if self.backward else row["id"] <= self.after):
            return False
        return all(_meets(row.get(name), condition) for name, condition in self.where.items())


def _meets(value: Any, condition: Any) -> bool:
    if isinstance(condition, OneOf):
        return value in condition.values
    if isinstance(condition, Below):
        return value is not None and value < condition.bound
    return bool(value == condition)
