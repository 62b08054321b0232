"""What differs between SQL databases: connecting, time-outs, errors and index hints."""

import importlib
import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

import sqlalchemy as sa
from sqlalchemy.engine import ExceptionContext

from pyramid_identity.drivers import Contention, Duplicate, Invalid, SetupError, Unavailable

log = logging.getLogger(__name__)

READ_REVISION = "SELECT value FROM identity_revision WHERE id = 1"
SET_REVISION = "UPDATE identity_revision SET value = {:d} WHERE id = 1"
LOCK_REVISION = f"{READ_REVISION} FOR UPDATE"
# A node that hangs while it holds the writers' lock loses it after this long.
IDLE_TRANSACTION_SECONDS = 60
READ_ONLY = "the server is read-only, so it may be a replica with stale answers; name the primary"


class Database(ABC):
    Error: ClassVar[type[Exception]]  # the base of the DBAPI module's errors

    # The error codes that have a meaning in the driver interface.
    DUPLICATE: ClassVar[Sequence[object]]
    CONTENTION: ClassVar[Sequence[object]]
    BAD_VALUE: ClassVar[Sequence[object]]
    # What a change of the schema meets when another node makes it too, where LOCK_SCHEMA cannot rule that out.
    SCHEMA_RACE: ClassVar[Sequence[object]] = ()

    ISOLATION = "READ COMMITTED"
    LOCK_SCHEMA: ClassVar[str]

    QUOTE, PLACEHOLDER = '"', "%s"
    # Two ways to hold a planner to an index: naming it, or writing the rest so that no other index fits.
    USE_INDEX, USE_PRIMARY_KEY = "", ""
    UNINDEXED_TEST, UNINDEXED_ID = "{}", "id"

    def __init__(self, url: sa.URL, timeout: int) -> None:
        self.url = url
        # Each is shorter than the one before, so that the more telling error comes first.
        self.timeout, self.statement_timeout, self.lock_timeout = timeout, timeout * 0.8, timeout * 0.6

    def __str__(self) -> str:
        return f"{self.url.database} on {self.url.host or 'this host'}" + (f":{self.url.port}" if self.url.port else "")

    @abstractmethod
    def connect(self, patient: bool = False) -> Any:
        """A DBAPI connection that commits each statement. A `patient` one lets statements take any time."""

    @abstractmethod
    def code_of(self, error: Any) -> object: ...

    def create(self) -> None:  # noqa: B027 (most have nothing to do)
        """Make the database itself, where that is not the operator's job."""

    def is_missing(self) -> bool:
        """Whether `create` has yet to make it."""
        return False

    def fetch(self, connection: Any, statement: str, values: Sequence[Any]) -> Any:
        cursor = connection.cursor()
        cursor.execute(statement, values)
        return cursor.fetchall()

    @abstractmethod
    def revision(self, connection: Any) -> int:
        """Fails if the server has stopped being the primary."""

    def connect_to_write(self) -> Any:
        return self.connect()

    @abstractmethod
    def lock(self, connection: Any) -> int:
        """Begin a transaction as the only writer, and read the revision. Fails unless the server is the primary.

        The transaction must see all that was committed while it waited.
        """

    def commit(self, connection: Any, revision: int | None) -> None:
        if revision is not None:
            connection.cursor().execute(SET_REVISION.format(revision))
        connection.commit()

    def engine(self, patient: bool = False) -> sa.Engine:
        """For reading and changing the schema."""
        engine = sa.create_engine(
            self.url,
            creator=lambda: self.connect(patient),
            isolation_level=self.ISOLATION,
            hide_parameters=True,
            poolclass=sa.NullPool,
        )
        sa.event.listen(engine, "handle_error", self._handle)
        return engine

    def translate(self, error: Exception) -> Exception:
        code = self.code_of(error)
        if code in self.DUPLICATE:
            return Duplicate("A row with the same key exists.")
        if code in self.CONTENTION:
            return Contention("The database is busy.")
        if code in self.BAD_VALUE:
            return Invalid("A value is too large for the database, or is not text.")
        # Later lines may quote a row.
        log.error("The database %s failed: %s", self, str(error).partition("\n")[0])
        return Unavailable("The database is not available.")

    def _handle(self, context: ExceptionContext) -> Exception | None:
        error = context.original_exception
        return self.translate(error) if isinstance(error, self.Error) and not _is_probe(context) else None

    def was_silent_since(self, started: float) -> bool:
        """Whether a failure took so long that another attempt would only double the wait."""
        return time.monotonic() - started > self.timeout / 2


class LoadsInBulk(ABC):
    """A database that has a faster way to take many rows than INSERT."""

    @abstractmethod
    def load(self, connection: Any, table: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
        """In the open transaction. The names are quoted already."""


class AskedInTwoSteps(ABC):
    """A database whose revision can be read with no wait, on a connection that has read it before."""

    @abstractmethod
    def ask_revision(self, connection: Any) -> None: ...

    @abstractmethod
    def take_revision(self, connection: Any) -> int | None:
        """Call whenever the connection is readable. None until the whole answer has come."""


def _is_probe(context: ExceptionContext) -> bool:
    """SQLAlchemy finds out whether MySQL has a table by trying it, and expects its own error."""
    options = getattr(context.execution_context, "execution_options", {})
    return bool(options.get("skip_user_error_events"))


def at(where: sa.URL | Path, timeout: int) -> Database:
    url = sa.URL.create("sqlite", database=str(where)) if isinstance(where, Path) else where
    name = url.get_backend_name()
    try:
        module = importlib.import_module(f"{__name__}.{name}")
    except ImportError as error:
        remedy = f"In a clone, run: pip install '.[{name}]'"
        raise SetupError(f"identity.sql.url needs a module that cannot be imported ({error}). {remedy}") from None
    database: Database = module.DATABASE(url, timeout)
    return database
