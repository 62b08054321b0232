"""Password hashing: argon2id, a bounded number at a time."""

import logging
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import argon2
from argon2.exceptions import Argon2Error, InvalidHashError, VerificationError

from pyramid_identity.core.accounts import keystone_hashes
from pyramid_identity.core.settings import Settings
from pyramid_identity.model.errors import Busy

log = logging.getLogger(__name__)

T = TypeVar("T")

LONGEST_PASSWORD = 4096
# KiB of memory, and passes.
COSTS = {"minimal": (8, 1), "standard": (19 * 1024, 2), "high": (64 * 1024, 3)}


class Hasher:
    """Hashing is slow on purpose, so call it before taking the write lock."""

    def __init__(self, settings: Settings) -> None:
        if settings.password_cost == "minimal":
            log.warning("identity.password.cost = minimal is for tests: its hashes are quick to crack.")
        memory, passes = COSTS[settings.password_cost]
        self._argon2 = argon2.PasswordHasher(time_cost=passes, memory_cost=memory, parallelism=1)
        # Threads of their own, since the allocator keeps a hash's memory for each thread that has made one.
        self._threads = ThreadPoolExecutor(settings.password_concurrency, "password")
        self._admitted = threading.Semaphore(settings.password_concurrency + settings.password_waiting)

    def hash(self, password: str) -> str:
        return self._in_turn(lambda: self._argon2.hash(password))

    def verify(self, hashed: str | None, password: str) -> bool:
        """Without a hash this takes as long as with one, so that time does not tell whether a user exists."""
        if hashed is None or len(password) > LONGEST_PASSWORD:
            self.hash(secrets.token_hex())
            return False
        return self._in_turn(lambda: self._matches(hashed, password))

    def _matches(self, hashed: str, password: str) -> bool:
        if hashed.startswith(keystone_hashes.PREFIX):
            # Some of these are quicker than ours, and a quick refusal would show that the user exists.
            self._argon2.hash(secrets.token_hex())
            return keystone_hashes.verify(hashed, password)
        try:
            return self._argon2.verify(hashed, password)
        except (VerificationError, InvalidHashError) as error:
            if _is_lack_of_memory(error):
                raise
            return False

    def is_outdated(self, hashed: str) -> bool:
        """Whether a new hash would be stronger."""
        if hashed.startswith(keystone_hashes.PREFIX):
            return True
        used = argon2.extract_parameters(hashed)
        return used.memory_cost < self._argon2.memory_cost

    def _in_turn(self, work: Callable[[], T]) -> T:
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


def _is_lack_of_memory(error: Exception) -> bool:
    """argon2 has no class for it. Taken for a wrong password, it would count towards a lockout."""
    return str(error) == "Memory allocation error"
