"""The SQL driver: a table for each kind, on SQLite, PostgreSQL or MariaDB/MySQL."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
from transaction import TransactionManager

from pyramid_identity.drivers import (
    Driver,
    DriverConfig,
    Kind,
    Option,
    Query,
    Row,
    SetupError,
    Unavailable,
    Writer,
    integer,
)
from pyramid_identity.drivers.sql import databases, location
from pyramid_identity.drivers.sql.on_loop import LoopReader
from pyramid_identity.drivers.sql.pool import ReadPool
from pyramid_identity.drivers.sql.schema import check_schema
from pyramid_identity.drivers.sql.selects import rows_of, select
from pyramid_identity.drivers.sql.writing import WriteConnection


class SqlDriver(Driver):
    options = (
        Option(
            "url",
            "A `postgresql://`, `mariadb://`, `mysql://` or `sqlite://` URL. Default: SQLite, in the data folder.",
            parse=location.parse,
        ),
        Option("timeout", "Seconds to wait for the database before answering 503.", "5", integer(2, 3600)),
        Option("connections", "The most connections that a process opens. One is for writing.", "10", integer(2, 1000)),
    )

    def __init__(self, config: DriverConfig) -> None:
        super().__init__(config)
        where = config.options["url"] or config.data_dir / "identity.db"
        self._database = database = databases.at(where, config.options["timeout"])
        self._reading = ReadPool(database, config.options["connections"] - 1)
        self._writing = WriteConnection(database)

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        return rows_of(kind, self._reading.fetch(*select(self._database, kind, query)))

    def revision(self) -> int:
        return self._reading.revision()

    def revisions_on(self, loop: Any, done: Callable[[int | None], None]) -> LoopReader | None:
        """It keeps a connection for a while, so there must be another for reading."""
        if isinstance(self._database, databases.AskedInTwoSteps) and self.config.options["connections"] > 2:
            return LoopReader(self._database, self._reading, loop, done)
        return None

    def begin(self, manager: TransactionManager) -> Writer:
        return self._writing.begin(manager)

    def migrate(self, kinds: Sequence[Kind]) -> None:
        from pyramid_identity.drivers.sql import migration  # Alembic is too heavy to load in every worker

        with self._telling_the_cause():
            self._database.create()
            migration.upgrade(self._database, kinds)

    def check(self, kinds: Sequence[Kind]) -> None:
        if self._database.is_missing():
            raise SetupError(f"There is no database {self._database}. Run: pyramid-identity init INI")
        with self._telling_the_cause():
            with self._database.engine().connect() as connection:
                check_schema(connection, kinds)
            self.revision()

    def close(self) -> None:
        self._reading.close()
        self._writing.close()

    @contextmanager
    def _telling_the_cause(self) -> Iterator[None]:
        """An operator is told what a client is not."""
        try:
            yield
        except (Unavailable, sa.exc.DBAPIError) as error:  # while it reads a schema, SQLAlchemy raises its own
            raise SetupError(f"Cannot use the database {self._database}: {error.__cause__ or error}") from None
