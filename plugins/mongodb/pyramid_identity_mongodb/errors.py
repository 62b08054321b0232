"""PyMongo's errors in the driver interface's terms."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pymongo import errors

from pyramid_identity.drivers import Contention, Duplicate, Invalid, Unavailable

log = logging.getLogger(__name__)

_DUPLICATE_KEY = 11000
_TOO_LARGE = {10334, 17419, 17420}


@contextmanager
def translated() -> Iterator[None]:
    try:
        yield
    except errors.DocumentTooLarge:
        raise _too_large() from None
    except errors.PyMongoError as error:
        codes = _codes(error)
        if _DUPLICATE_KEY in codes:
            raise Duplicate("A row with the same key exists.") from None
        if codes & _TOO_LARGE:
            raise _too_large() from None
        if is_transient(error):
            raise Contention("The database is busy.") from error
        # The full text may quote a document.
        log.error("MongoDB failed: %s", str(error).partition(", full error:")[0])
        raise Unavailable("The database is not available.") from error


def is_transient(error: errors.PyMongoError) -> bool:
    """Whether the transaction surely wrote nothing, and is worth running again at once."""
    return error.has_error_label("TransientTransactionError") and not error.timeout


def _codes(error: errors.PyMongoError) -> set[int | None]:
    if isinstance(error, errors.BulkWriteError):
        return {each["code"] for each in error.details["writeErrors"]}
    return {getattr(error, "code", None)}


def _too_large() -> Invalid:
    return Invalid("The record would be larger than the database allows, 16 MiB.")
