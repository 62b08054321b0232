"""What a thread may wait for. A server keeps some of its threads from slow work, so that validations go on."""

import threading
from enum import IntEnum


class Wait(IntEnum):
    NOTHING = 0
    READ = 1  # of a store
    ANYTHING = 2  # also the write lock, a password check, a directory or a provider


class WouldWait(BaseException):
    """The request has done nothing yet, and must be run anew by a thread that may wait. No handler may catch this."""

    def __init__(self, wait: Wait) -> None:
        self.wait = wait


class _Thread(threading.local):
    limit = Wait.ANYTHING


_thread = _Thread()


def limit(wait: Wait) -> None:
    """For this thread, from now on."""
    _thread.limit = wait


def is_allowed(wait: Wait) -> bool:
    return wait <= _thread.limit


def before(wait: Wait) -> None:
    if wait > _thread.limit:
        raise WouldWait(wait)
