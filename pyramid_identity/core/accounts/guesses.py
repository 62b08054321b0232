"""Limits on guessing: lockout, and codes that work once.

A refused login aborts its request's transaction, so these write in their own. Call them before taking the lock.
"""

import logging
from typing import NamedTuple

from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.accounts import FailureCount, SpentSecret
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.record import SECOND, hashed_id, now
from pyramid_identity.model.users import User

log = logging.getLogger(__name__)

NOBODY = "nobody"


class Lockout(NamedTuple):
    secret: str  # each kind is counted apart, so that a known password does not buy more guesses at a code
    attempts: int  # 0 never locks
    seconds: int  # 0 locks until an admin lifts it


def judge(unit: Unit, user: User | None, right: bool, lockout: Lockout) -> User:
    """The user, if the guess was right and the user is not locked out.

    The verdict is reached under the write lock, so guesses made at once are judged one after another.
    """
    if lockout.attempts:
        with unit.apart() as own:
            own.lock()
            right = _count(own, own.get(User, user.id) if user else None, right, lockout)
    if not (right and user):
        raise Unauthorized
    return user


def _count(unit: Unit, user: User | None, right: bool, lockout: Lockout) -> bool:
    if user is None:
        return _refuse_uncounted(unit)
    if user.options.get("ignore_lockout_failure_attempts"):
        return right or _refuse_uncounted(unit)
    id = FailureCount.id_of(user.id, lockout.secret)
    count = unit.get(FailureCount, id)
    if _locks(count, lockout):
        return _refuse_uncounted(unit)
    failures = count.failures if count and count.failures < lockout.attempts else 0
    if not right:
        records.put(unit, FailureCount(id=id, user_id=user.id, failures=failures + 1, failed_at=now()))
        if failures + 1 == lockout.attempts:
            log.warning("User %s is locked out of the %s method by wrong guesses.", user.id, lockout.secret)
    elif count:
        unit.erase(count)
    return right


def is_locked_out(unit: Unit, user: User, lockout: Lockout) -> bool:
    count = unit.get(FailureCount, FailureCount.id_of(user.id, lockout.secret))
    return _locks(count, lockout) and not user.options.get("ignore_lockout_failure_attempts")


def _locks(count: FailureCount | None, lockout: Lockout) -> bool:
    if not (count and 0 < lockout.attempts <= count.failures):
        return False
    return not lockout.seconds or now() < count.failed_at + lockout.seconds * SECOND


def _refuse_uncounted(unit: Unit) -> bool:
    """It writes as a counted failure does, so that time does not tell an unknown or locked user."""
    records.put(unit, FailureCount(id=NOBODY, user_id=None, failures=0, failed_at=now()))
    return False


def unlock(unit: Unit, user_id: str) -> None:
    unit.lock()
    unit.erase(*unit.find(FailureCount, user_id=user_id))


def spend(unit: Unit, secret: str, seconds: int) -> bool:
    """Whether this is the secret's first use in that many seconds, on any node."""
    id = hashed_id(secret)
    with unit.apart() as own:
        own.lock()
        earlier = own.get(SpentSecret, id)
        if earlier and now() < earlier.discard_at:
            return False
        records.put(own, SpentSecret(id=id, discard_at=now() + seconds * SECOND))
    return True
