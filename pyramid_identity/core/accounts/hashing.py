"""Hashing passwords and secrets: argon2id, a bounded number at a time."""

import logging
import os
import secrets
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Protocol, TypeVar

import argon2
from argon2.exceptions import Argon2Error, InvalidHashError, VerificationError

from pyramid_identity.core.settings import Settings
from pyramid_identity.model import waiting
from pyramid_identity.model.errors import Busy
from pyramid_identity.model.waiting import Wait

log = logging.getLogger(__name__)

T = TypeVar("T")

LONGEST_PASSWORD = 4096
NICENESS = 10
# KiB of memory, and passes.
COSTS = {"minimal": (8, 1), "standard": (19 * 1024, 2), "high": (64 * 1024, 3)}


class Scheme(Protocol):
    """One kind of hash. A feature's `hashes.py` may add another."""

    prefix: str  # of all its hashes
    quick_prefix: str  # of those made with `is_random`
    is_preferred: bool  # whether new hashes are of this kind

    def hash(self, secret: str, is_random: bool) -> str: ...
    def verify(self, hashed: str, secret: str) -> bool: ...
    def is_outdated(self, hashed: str, secret: str) -> bool: ...


class _Argon2:
    prefix, is_preferred = "", True
    # One KiB above the least, which tells these from chosen secrets that were hashed at the `minimal` cost.
    quick_prefix = "$argon2id$v=19$m=9,t=1,p=1$"

    def __init__(self, cost: str) -> None:
        memory, passes = COSTS[cost]
        self._slow = argon2.PasswordHasher(time_cost=passes, memory_cost=memory, parallelism=1)
        self._quick = argon2.PasswordHasher(time_cost=1, memory_cost=9, parallelism=1)

    def hash(self, secret: str, is_random: bool) -> str:
        return (self._quick if is_random else self._slow).hash(secret)

    def verify(self, hashed: str, secret: str) -> bool:
        try:
            if hashed.startswith(self.quick_prefix):
                return argon2.low_level.verify_secret(hashed.encode(), secret.encode(), argon2.Type.ID)
            return self._slow.verify(hashed, secret)
        except (VerificationError, InvalidHashError) as error:
            if _is_lack_of_memory(error):
                raise
            return False

    def is_outdated(self, hashed: str, secret: str) -> bool:
        return argon2.extract_parameters(hashed).memory_cost < self._slow.memory_cost


class Hasher:
    """Hashing is slow on purpose, so call it before taking the write lock."""

    def __init__(self, settings: Settings, schemes: Sequence[Scheme] = ()) -> None:
        if settings.password_cost == "minimal":
            log.warning("identity.password.cost = minimal is for tests: its hashes are quick to crack.")
        self._schemes: Sequence[Scheme] = (*schemes, _Argon2(settings.password_cost))
        self._preferred = [scheme for scheme in self._schemes if scheme.is_preferred]
        self._quick_prefixes = tuple(scheme.quick_prefix for scheme in self._schemes)
        # Threads of their own, since the allocator keeps a hash's memory for each thread that has made one.
        self._threads = ThreadPoolExecutor(settings.password_concurrency, "password", _give_way)
        self._admitted = threading.Semaphore(settings.password_concurrency + settings.password_waiting)

    def hash(self, secret: str, is_random: bool = False) -> str:
        """A secret that we made of 256 random bits or more cannot be guessed, so it gets a quick hash."""
        if is_random:
            return self._preferred[0].hash(secret, True)
        return self._in_turn(lambda: self._preferred[0].hash(secret, False))

    def is_quick(self, hashed: str) -> bool:
        return hashed.startswith(self._quick_prefixes)

    def verify(self, hashed: str | None, secret: str) -> bool:
        """Every refusal takes a slow hash, so that time does not tell whether a user or a credential exists."""
        if hashed is None or len(secret) > LONGEST_PASSWORD:
            return self._in_turn(self._waste_time)
        scheme = self._scheme_of(hashed)
        if self.is_quick(hashed):
            return scheme.verify(hashed, secret) or self._in_turn(self._waste_time)
        return self._in_turn(lambda: self._waste_time(but=scheme) or scheme.verify(hashed, secret))

    def _waste_time(self, but: Scheme | None = None) -> bool:
        """Each check takes one hash of each preferred kind, whichever kind the stored one is."""
        for scheme in self._preferred:
            if scheme is not but:
                scheme.hash(secrets.token_hex(), False)
        return False

    def is_outdated(self, hashed: str, secret: str) -> bool:
        """Whether a new hash of its secret would be stronger, or of the preferred kind."""
        scheme = self._scheme_of(hashed)
        return scheme is not self._preferred[0] or (not self.is_quick(hashed) and scheme.is_outdated(hashed, secret))

    def _scheme_of(self, hashed: str) -> Scheme:
        return next(scheme for scheme in self._schemes if hashed.startswith(scheme.prefix))

    def _in_turn(self, work: Callable[[], T]) -> T:
        waiting.before(Wait.ANYTHING)
        if not self._admitted.acquire(blocking=False):
            raise Busy("Too many password checks are waiting. Try again shortly.")
        try:
            return self._threads.submit(work).result()
        except Argon2Error as error:
            if not _is_lack_of_memory(error):
                raise
            log.error("There was no memory to hash a password.")
            raise Busy("The password could not be checked. Try again shortly.") from None
        finally:
            self._admitted.release()


def _give_way() -> None:
    """When the cores are full, other requests go first."""
    if sys.platform == "linux":  # elsewhere this is for the whole process
        with suppress(OSError):
            os.nice(NICENESS)


def _is_lack_of_memory(error: Exception) -> bool:
    """argon2 has no class for it. Taken for a wrong password, it would count towards a lockout."""
    return str(error) == "Memory allocation error"
