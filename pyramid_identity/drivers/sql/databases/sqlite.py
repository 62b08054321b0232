"""SQLite, in write-ahead mode: readers never wait, and a commit is on disk before it is acknowledged."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from pyramid_identity.drivers import SetupError
from pyramid_identity.drivers.sql.databases import READ_REVISION, Database

_PATIENT_SECONDS = 3600


class Sqlite(Database):
    Error = sqlite3.Error
    DUPLICATE = (sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY, sqlite3.SQLITE_CONSTRAINT_UNIQUE)
    CONTENTION = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_BUSY_RECOVERY, sqlite3.SQLITE_BUSY_SNAPSHOT)
    BAD_VALUE = (sqlite3.SQLITE_TOOBIG,)

    ISOLATION = "SERIALIZABLE"
    LOCK_SCHEMA = "BEGIN IMMEDIATE"
    PLACEHOLDER = "?"
    USE_INDEX = 'INDEXED BY "{}"'
    UNINDEXED_TEST = "+({})"

    def __str__(self) -> str:
        return str(self.url.database)

    def connect(self, patient: bool = False) -> sqlite3.Connection:
        if sqlite3.sqlite_version_info < (3, 32):  # before it, a statement takes at most 999 values
            raise SetupError(f"This Python has SQLite {sqlite3.sqlite_version}, and 3.32 or later is needed.")
        file = Path(str(self))
        # mode=rw, so that a file that has gone is not replaced by an empty one
        connection = sqlite3.connect(
            f"{file.absolute().as_uri()}?mode=rw",
            uri=True,
            timeout=_PATIENT_SECONDS if patient else self.lock_timeout,
            isolation_level=None,
            check_same_thread=False,
        )
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute(f"PRAGMA journal_size_limit = {16 << 20}")
        if connection.execute("PRAGMA encoding").fetchall() != [("UTF-8",)]:
            connection.close()
            raise SetupError(f"The database {self} is not in UTF-8. Name a new file, and `init` will create it.")
        return connection

    def code_of(self, error: Any) -> object:
        return getattr(error, "sqlite_errorcode", None)

    def revision(self, connection: Any) -> int:
        return int(connection.execute(READ_REVISION).fetchall()[0][0])

    def lock(self, connection: Any) -> int:
        connection.execute("BEGIN IMMEDIATE")
        return self.revision(connection)

    def is_missing(self) -> bool:
        try:
            Path(str(self)).stat()
        except OSError as error:
            return isinstance(error, FileNotFoundError)
        return False

    def create(self) -> None:
        file = Path(str(self))
        try:
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            file.touch(mode=0o600)  # SQLite gives its -wal and -shm files the same mode
            if file.stat().st_mode & 0o007:
                file.chmod(0o600)
        except OSError as error:
            raise SetupError(f"Cannot create the database {file}: {error.strerror}.") from None
        deadline = time.monotonic() + self.timeout
        while True:
            try:
                with closing(self.connect()) as connection:
                    connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.Error as error:
                # This one statement fails at once, without waiting, when another node runs it too.
                if self.code_of(error) not in self.CONTENTION or time.monotonic() > deadline:
                    raise self.translate(error) from error
                time.sleep(0.02)


DATABASE = Sqlite
