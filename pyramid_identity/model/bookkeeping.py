"""Records that the service keeps about its own stores."""

from collections.abc import Sequence
from dataclasses import field

from pyramid_identity.model.record import Record, Text, stored


@stored("change")
class Change(Record):
    """What one revision changed. Every writable store has its own log; the id is the revision, zero-padded."""

    previous: int
    tags: Sequence[str]
    discard_at: int

    @staticmethod
    def id_of(revision: int) -> str:
        return f"{revision:019d}"


@stored("key")
class Key(Record):
    """An encryption key, wrapped by the master key. The newest of a purpose seals; all of them open."""

    purpose: str
    wrapped: Text = field(repr=False)
    created_at: int


@stored("fact")
class Fact(Record):
    """One named value, such as the id of the admin project."""

    value: str
