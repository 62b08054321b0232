"""Connections for reading. Every request takes one, and SQLAlchemy's pool costs more than the read."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from pyramid_identity.drivers.sql.databases import Database

T = TypeVar("T")

MOST_IDLE = 16


class ReadPool:
    """Bare connections that never open a transaction: one for each thread that is reading."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._idle: deque[Any] = deque()

    def run(self, read: Callable[..., T], *arguments: Any) -> T:
        """The result of `read(connection, *arguments)`."""
        database, started = self._database, time.monotonic()
        try:
            if (connection := self._take()) is not None:
                try:
                    return self._use(connection, read, arguments)
                except database.Error:
                    # What dropped this connection has likely dropped them all. A read is safe to repeat.
                    self.close()
                    if database.was_silent_since(started):
                        raise
            return self._use(database.connect(), read, arguments)
        except database.Error as error:
            raise database.translate(error) from error

    def close(self) -> None:
        while (connection := self._take()) is not None:
            self._discard(connection)

    def _take(self) -> Any:
        try:
            return self._idle.pop()
        except IndexError:
            return None

    def _use(self, connection: Any, read: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        try:
            result = read(connection, *arguments)
        except BaseException:
            self._discard(connection)
            raise
        if len(self._idle) < MOST_IDLE:
            self._idle.append(connection)
        else:
            self._discard(connection)
        return result

    def _discard(self, connection: Any) -> None:
        with suppress(self._database.Error):
            connection.close()
