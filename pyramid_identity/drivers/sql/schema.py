"""Whether a database's schema is the one that this release needs."""

from collections.abc import Sequence

import sqlalchemy as sa

from pyramid_identity.drivers import Kind, SetupError
from pyramid_identity.drivers.sql.tables import SCHEMA_VERSION, VERSION_TABLE, table_of


def schema_version(connection: sa.Connection) -> int:
    """The last migration applied, or 0. A database that a later release wrote is refused."""
    if not sa.inspect(connection).has_table(VERSION_TABLE):
        return 0
    version = int(connection.execute(sa.text(f"SELECT version_num FROM {VERSION_TABLE}")).scalar() or 0)
    if version > SCHEMA_VERSION:
        raise SetupError(f"The database has schema {version}, newer than this release's. Install the newer release.")
    return version


def check_schema(connection: sa.Connection, kinds: Sequence[Kind]) -> None:
    inspector = sa.inspect(connection)
    tables = [table_of(kind) for kind in kinds]
    names = [table.name for table in tables]
    columns, indexes = inspector.get_multi_columns(filter_names=names), inspector.get_multi_indexes(filter_names=names)

    def is_whole(table: sa.Table) -> bool:
        present = {each["name"] for found in (columns, indexes) for each in found.get((None, table.name), ())}
        return {*table.c.keys(), *(index.name for index in table.indexes)} <= present

    if schema_version(connection) < SCHEMA_VERSION or not all(map(is_whole, tables)):
        raise SetupError("The database's schema is missing or old. Run: pyramid-identity init INI")
