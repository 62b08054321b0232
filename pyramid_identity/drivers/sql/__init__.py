"""The SQL driver: a table for each kind, on SQLite, PostgreSQL or MariaDB/MySQL."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa
import zope.sqlalchemy
from sqlalchemy.orm import Session
from transaction import TransactionManager

from pyramid_identity.drivers import (
    Contention,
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
from pyramid_identity.drivers.sql.tables import REVISION, table_of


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
        # Writers take turns anyway, so those of one process queue for one connection.
        self._writing = database.engine(pool_size=1, max_overflow=0, pool_timeout=database.lock_timeout)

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
        session = Session(self._writing)
        zope.sqlalchemy.mark_changed(session, transaction_manager=manager)
        try:
            connection = session.connection()
        except sa.exc.TimeoutError:
            raise Contention("The database is busy.") from None
        self._database.lock(connection)
        return SqlWriter(self._database, connection)

    def migrate(self, kinds: Sequence[Kind]) -> None:
        from pyramid_identity.drivers.sql import migration  # Alembic is too heavy to load in every worker

        with self._telling_the_cause():
            self._database.create()
            migration.upgrade(self._database, kinds)

    def check(self, kinds: Sequence[Kind]) -> None:
        if self._database.is_missing():
            raise SetupError(f"There is no database {self._database}. Run: pyramid-identity init INI")
        with self._telling_the_cause():
            with self._database.engine(poolclass=sa.NullPool).connect() as connection:
                check_schema(connection, kinds)
            self.revision()

    def close(self) -> None:
        self._reading.close()
        self._writing.dispose()

    @contextmanager
    def _telling_the_cause(self) -> Iterator[None]:
        """An operator is told what a client is not."""
        try:
            yield
        except (Unavailable, sa.exc.DBAPIError) as error:  # while it reads a schema, SQLAlchemy raises its own
            raise SetupError(f"Cannot use the database {self._database}: {error.__cause__ or error}") from None


class SqlWriter(Writer):
    def __init__(self, database: databases.Database, connection: sa.Connection) -> None:
        self._database, self._connection = database, connection

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        return rows_of(kind, self._connection.exec_driver_sql(*select(self._database, kind, query)).all())

    def revision(self) -> int:
        return int(self._connection.exec_driver_sql(databases.READ_REVISION).scalar_one())

    def create(self, kind: Kind, rows: Sequence[Row]) -> None:
        self._connection.execute(table_of(kind).insert(), rows)

    def update(self, kind: Kind, row: Row) -> None:
        table = table_of(kind)
        self._connection.execute(table.update().where(table.c.id == row["id"]), row)

    def delete(self, kind: Kind, ids: Sequence[str]) -> None:
        table = table_of(kind)
        self._connection.execute(table.delete().where(table.c.id.in_(ids)))

    def set_revision(self, revision: int) -> None:
        self._connection.execute(REVISION.update().where(REVISION.c.id == 1), {"value": revision})
