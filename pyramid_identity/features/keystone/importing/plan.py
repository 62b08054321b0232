"""What an import will write, and what it has to say."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pyramid_identity.model.record import R, Record


@dataclass
class Plan:
    """Until they are written, the records' `sealed_` fields hold their secrets in the clear."""

    records: dict[type[Record], dict[str, Any]] = field(default_factory=lambda: defaultdict(dict), repr=False)
    left_out: set[tuple[str, str]] = field(default_factory=set)  # by kind and id
    has_directories: bool = False  # then users and groups exist that the database does not hold

    losses: list[str] = field(default_factory=list)  # these stop the import unless accepted
    confined_admins: list[str] = field(default_factory=list)
    settings: list[str] = field(default_factory=list)
    to_fill_in: list[str] = field(default_factory=list)  # settings whose values Keystone does not hold
    without_effect: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, record: Record) -> None:
        self.records[type(record)][record.id] = record

    def of(self, cls: type[R]) -> dict[str, R]:
        return self.records[cls]

    def __iter__(self) -> Iterator[Record]:
        return iter([record for records in self.records.values() for record in records.values()])

    def __len__(self) -> int:
        return sum(map(len, self.records.values()))

    def leave_out(self, record: Record, reason: str) -> None:
        self.of(type(record)).pop(record.id, None)
        self.left_out.add((record.kind.name, record.id))
        self.losses.append(f"The {describe(record)} is left out: {reason}.")


def describe(record: Record) -> str:
    noun = "domain" if getattr(record, "is_domain", False) else record.kind.name.replace("_", " ")
    if name := getattr(record, "name", None):
        return f"{noun} {name!r} ({record.id})"
    if hasattr(record, "of"):  # a link, whose id says nothing
        ends = (f"{name} {value}" for name in record.belongs_to if (value := getattr(record, name)))
        return f"{noun} of {', '.join(ends)}"
    return f"{noun} {record.id}"
