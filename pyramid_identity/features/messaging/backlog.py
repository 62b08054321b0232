"""The notifications that wait in the main store, oldest first."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from transaction import TransactionManager

from pyramid_identity.core.storage.unit import batches
from pyramid_identity.drivers import Driver, Query, Reader, Row, Writer
from pyramid_identity.features.messaging.records import Notification
from pyramid_identity.model.record import SECOND, Json, now

KIND = Notification.kind


class Extent(NamedTuple):
    size: int
    seconds: float  # that the oldest has waited
    next_number: int


def oldest(reader: Reader, count: int) -> Sequence[Row]:
    return reader.find(KIND, Query(limit=count))


def extent(reader: Reader) -> Extent:
    first = oldest(reader, 1)
    last = first and reader.find(KIND, Query(limit=1, backward=True))
    if not last:
        # From the clock, so that an id which was sent long ago does not come back.
        return Extent(0, 0, now())
    next_number = int(last[0]["id"]) + 1
    return Extent(next_number - int(first[0]["id"]), max(0, now() - first[0]["stored_at"]) / SECOND, next_number)


def append(writer: Writer, found: Extent, messages: Sequence[Json]) -> None:
    """`found` was read through `writer`."""
    numbered = enumerate(messages, found.next_number)
    rows = [Notification(id=f"{number:019d}", message=each, stored_at=now()).to_row() for number, each in numbered]
    for batch in batches(rows):
        writer.create(KIND, batch)


@contextmanager
def writing(driver: Driver) -> Iterator[Writer]:
    """A transaction that raises no revision, so no cache has a log to read."""
    manager = TransactionManager(explicit=True)
    with manager:
        yield driver.begin(manager)
