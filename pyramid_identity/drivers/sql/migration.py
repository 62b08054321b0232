"""Bringing a database's schema up to date, with Alembic.

Tables, columns and indexes are added from the kinds' declarations. Any other change is a numbered file in
migrations/versions.
"""

import random
import threading
import time
from collections.abc import Sequence
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.operations import Operations

from pyramid_identity.drivers import Duplicate, Kind, Unavailable
from pyramid_identity.drivers.sql.databases import Database
from pyramid_identity.drivers.sql.schema import schema_version
from pyramid_identity.drivers.sql.tables import table_of

ATTEMPTS = 10

_alembic = threading.Lock()  # it keeps its state in module globals


def upgrade(database: Database, kinds: Sequence[Kind]) -> None:
    """The schema's lock binds one member of a Galera cluster. A run that loses a race there begins again."""
    for attempts_left in reversed(range(ATTEMPTS)):
        try:
            _upgrade(database, kinds)
            return
        except (Duplicate, Unavailable, sa.exc.DBAPIError) as error:
            cause = error.__cause__
            lost_a_race = isinstance(cause, database.Error) and database.code_of(cause) in database.SCHEMA_RACE
            if not (lost_a_race and attempts_left):
                raise
            time.sleep(random.uniform(0.5, 2))


def _upgrade(database: Database, kinds: Sequence[Kind]) -> None:
    with database.engine(patient=True).begin() as connection:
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
