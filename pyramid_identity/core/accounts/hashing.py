"""Password hashing: argon2id, a bounded number at a time."""

import logging
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import argon2

from pyramid_identity.core.accounts import keystone_hashes
from pyramid_identity.core.settings import Settings
from pyramid_identity.model.errors import Busy

log = logging.getLogger(__name__)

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
        self._running = threading.Semaphore(settings.password_concurrency)
        self._admitted = threading.Semaphore(settings.password_concurrency + settings.password_waiting)

    def hash(self, password: str) -> str:
        with self._turn():
            return self._argon2.hash(password)

    def verify(self, hashed: str | None, password: str) -> bool:
        """Without a hash this takes as long as with one, so that time does not tell whether a user exists."""
        if hashed is None or len(password) > LONGEST_PASSWORD:
            self.hash(secrets.token_hex())
            return False
        with self._turn():
            if hashed.startswith(keystone_hashes.PREFIX):
                # Some of these are quicker than ours, and a quick refusal would show that the user exists.
                self._argon2.hash(secrets.token_hex())
                return keystone_hashes.verify(hashed, password)
            try:
                return self._argon2.verify(hashed, password)
            except (argon2.exceptions.VerificationError, argon2.exceptions.InvalidHashError):
                return False

    def is_outdated(self, hashed: str) -> bool:
        """Whether a new hash would be stronger."""
        if hashed.startswith(keystone_hashes.PREFIX):
            return True
        used = argon2.extract_parameters(hashed)
        return used.memory_cost < self._argon2.memory_cost

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._admitted.acquire(blocking=False):
            raise Busy("Too many password checks are waiting. Try again shortly.")
        try:
            with self._running:
                yield
        finally:
            self._admitted.release()
