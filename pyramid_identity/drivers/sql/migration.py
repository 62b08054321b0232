"""Bringing a database's schema up to date, with Alembic.

Tables, columns and indexes are added from the kinds' declarations. Any other change is a numbered file in
migrations/versions.
"""

import threading
from collections.abc import Sequence
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.operations import Operations

from pyramid_identity.drivers import Kind
from pyramid_identity.drivers.sql.databases import Database
from pyramid_identity.drivers.sql.schema import schema_version
from pyramid_identity.drivers.sql.tables import table_of

_alembic = threading.Lock()  # it keeps its state in module globals


def upgrade(database: Database, kinds: Sequence[Kind]) -> None:
    with database.engine(patient=True, poolclass=sa.NullPool).begin() as connection:
        connection.exec_driver_sql(database.LOCK_SCHEMA)
        schema_version(connection)
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
        with _alembic:
            command.upgrade(config, "head")
        for kind in kinds:
            _complete(connection, table_of(kind))


def _complete(connection: sa.Connection, table: sa.Table) -> None:
    table.create(connection, checkfirst=True)
    operations = Operations(MigrationContext.configure(connection))
    present = {column["name"] for column in sa.inspect(connection).get_columns(table.name)}
    for column in table.columns:
        if column.name not in present:
            operations.add_column(table.name, sa.Column(column.name, column.type))
    for index in table.indexes:
        index.create(connection, checkfirst=True)
