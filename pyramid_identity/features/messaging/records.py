"""These are written past the log and read past the cache, so they leave the store's revision alone."""

from pyramid_identity.model.record import Json, Record, stored


@stored("notification", audit=None)
class Notification(Record):
    """A message that the broker has not confirmed. The ids of the backlog are consecutive numbers, zero-padded."""

    message: Json
    stored_at: int


@stored("notification_lease", audit=None)
class Lease(Record):
    """Which process sends. There is at most one."""

    holder: str
    ends_at: int
