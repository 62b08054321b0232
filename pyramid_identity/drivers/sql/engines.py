"""Connections to the database, and its errors in the interface's terms."""

import logging
import sqlite3
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.engine import ExceptionContext

from pyramid_identity.drivers import Contention, Duplicate, SetupError, Unavailable

log = logging.getLogger(__name__)

WAIT_SECONDS = 5


class Engines:
    """Two pools: `reading` never opens a transaction, and `writing` always does."""

    def __init__(self, url: str | None, data_dir: Path) -> None:
        try:
            self.url = sa.make_url(url) if url else sa.URL.create("sqlite", database=str(data_dir / "identity.db"))
            self.reading = self._engine(isolation_level="AUTOCOMMIT", pool_reset_on_return=None)
            self.writing = self._engine(pool_pre_ping=True)
        except (sa.exc.ArgumentError, ValueError):
            raise SetupError("identity.sql.url is not a SQLAlchemy URL, such as sqlite:////srv/identity.db") from None

    def _engine(self, **options: Any) -> sa.Engine:
        if self._file:
            options["connect_args"] = {"timeout": WAIT_SECONDS}
        engine = sa.create_engine(self.url, hide_parameters=True, pool_size=8, max_overflow=32, **options)
        sa.event.listen(engine, "handle_error", _translate)
        return engine

    @property
    def _file(self) -> Path | None:
        return Path(self.url.database or "") if self.url.get_backend_name() == "sqlite" else None

    def create_database(self) -> None:
        if self._file:
            self._file.touch(mode=0o600)
            with self.reading.connect() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = WAL")

    def require_database(self) -> None:
        if self._file and not self._file.exists():
            raise SetupError(f"There is no database at {self._file}. Run: pyramid-identity init INI")

    def dispose(self) -> None:
        self.reading.dispose()
        self.writing.dispose()


def _translate(context: ExceptionContext) -> Exception | None:
    error, cause = context.sqlalchemy_exception, context.original_exception
    if context.is_pre_ping:
        return None
    if isinstance(error, sa.exc.IntegrityError):
        return Duplicate("A row with the same key exists.")
    if isinstance(cause, sqlite3.OperationalError) and cause.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY:
        return Contention("The database is busy.")
    if isinstance(error, sa.exc.OperationalError | sa.exc.InterfaceError):
        log.error("The database failed: %s", cause)
        return Unavailable("The database is not available.")
    return None
