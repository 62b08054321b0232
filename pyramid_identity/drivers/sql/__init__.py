"""The SQL driver: a table for each kind, on SQLite, PostgreSQL or MariaDB/MySQL."""

from collections.abc import Sequence

import zope.sqlalchemy
from sqlalchemy import Connection
from sqlalchemy.orm import Session
from transaction import TransactionManager

from pyramid_identity.drivers import Driver, DriverConfig, Kind, Option, Query, Row, Writer
from pyramid_identity.drivers.sql import statements
from pyramid_identity.drivers.sql.engines import Engines
from pyramid_identity.drivers.sql.tables import REVISION, table_of


class SqlDriver(Driver):
    options = (Option("url", "A SQLAlchemy URL. The default is SQLite, in the data folder."),)

    def __init__(self, config: DriverConfig) -> None:
        super().__init__(config)
        self._engines = Engines(config.options["url"], config.data_dir)

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        with self._engines.reading.connect() as connection:
            return statements.find(connection, kind, query)

    def revision(self) -> int:
        with self._engines.reading.connect() as connection:
            return statements.revision(connection)

    def begin(self, manager: TransactionManager) -> Writer:
        session = Session(self._engines.writing)
        zope.sqlalchemy.mark_changed(session, transaction_manager=manager)
        connection = session.connection()
        # Every writer first locks the one revision row, so writers take turns.
        connection.execute(statements.LOCK)
        return SqlWriter(connection)

    def migrate(self, kinds: Sequence[Kind]) -> None:
        from pyramid_identity.drivers.sql import migration  # Alembic is too heavy to load in every worker

        self._engines.create_database()
        migration.upgrade(self._engines.writing, kinds)

    def check(self, kinds: Sequence[Kind]) -> None:
        self._engines.require_database()
        with self._engines.reading.connect() as connection:
            statements.check_schema(connection, kinds)

    def close(self) -> None:
        self._engines.dispose()


class SqlWriter(Writer):
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        return statements.find(self._connection, kind, query)

    def revision(self) -> int:
        return statements.revision(self._connection)

    def create(self, kind: Kind, rows: Sequence[Row]) -> None:
        self._connection.execute(table_of(kind).insert(), rows)

    def update(self, kind: Kind, row: Row) -> None:
        table = table_of(kind)
        self._connection.execute(table.update().where(table.c.id == row["id"]), row)

    def delete(self, kind: Kind, ids: Sequence[str]) -> None:
        table = table_of(kind)
        self._connection.execute(table.delete().where(table.c.id.in_(ids)))

    def set_revision(self, revision: int) -> None:
        self._connection.execute(REVISION.update(), {"value": revision})
