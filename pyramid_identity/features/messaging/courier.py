"""Sending the backlog. Every serving process has a courier, and the one that holds the lease sends.

Each sends from the oldest notification on, and removes only what the broker has confirmed. So none is lost, and none
first arrives before an older one, whatever the clocks say. The lease only keeps couriers from repeating each other.
"""

import time
from collections.abc import Sequence
from contextlib import AbstractContextManager

from pyramid_identity.drivers import Driver, Reader, Row
from pyramid_identity.features.messaging import backlog
from pyramid_identity.features.messaging.publisher import Publisher
from pyramid_identity.features.messaging.records import Lease
from pyramid_identity.model.record import SECOND, new_id, now

LEASE_ID, LEASE_SECONDS = "courier", 10
BATCH, BATCH_SECONDS = 200, 2


class Courier:
    def __init__(self, driver: Driver, publisher: Publisher, using_store: AbstractContextManager[object]) -> None:
        """`using_store` is entered around each use of the driver, and never while the broker is awaited."""
        self._driver, self._publisher, self._using_store = driver, publisher, using_store
        self._name = new_id()

    def deliver(self) -> int:
        """Send one batch, and return its size. Nothing is written while there is none, or while the broker is away."""
        with self._using_store:
            if not (backlog.oldest(self._driver, 1) and self._may_send(self._driver)):
                return 0
        self._publisher.connect()
        with self._using_store:
            if not (self._holds_lease() or self._settle(())):
                return 0
            rows = backlog.oldest(self._driver, BATCH)
        sent, deadline = [], time.monotonic() + BATCH_SECONDS
        try:
            for row in rows:
                self._publisher.publish(row["message"])
                sent.append(row["id"])
                if time.monotonic() > deadline:
                    break
        finally:
            if sent:
                with self._using_store:
                    self._settle(sent)
        return len(sent)

    def _may_send(self, reader: Reader) -> bool:
        lease = _lease(reader)
        # One that ends too far ahead comes from a wrong clock.
        return not lease or lease["holder"] == self._name or not 0 < _seconds_left(lease) <= 2 * LEASE_SECONDS

    def _holds_lease(self) -> bool:
        """For long enough to send a batch."""
        lease = _lease(self._driver)
        return lease is not None and lease["holder"] == self._name and _seconds_left(lease) > BATCH_SECONDS

    def _settle(self, sent: Sequence[str]) -> bool:
        """Take or renew the lease, and remove what was sent. False if another courier has taken over."""
        with backlog.writing(self._driver) as writer:
            if not self._may_send(writer):
                return False
            lease = Lease(id=LEASE_ID, holder=self._name, ends_at=now() + LEASE_SECONDS * SECOND).to_row()
            if _lease(writer):
                writer.update(Lease.kind, lease)
            else:
                writer.create(Lease.kind, [lease])
            if sent:
                writer.delete(backlog.KIND, sent)
        return True


def _lease(reader: Reader) -> Row | None:
    return reader.get(Lease.kind, LEASE_ID)


def _seconds_left(lease: Row) -> float:
    return float(lease["ends_at"] - now()) / SECOND
