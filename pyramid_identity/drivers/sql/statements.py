"""The reads that the driver makes, inside a transaction or not."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from pyramid_identity.drivers import Below, Kind, OneOf, Query, Row, SetupError
from pyramid_identity.drivers.sql.tables import REVISION, SCHEMA_VERSION, VERSION_TABLE, table_of

LOCK = REVISION.update().values(value=REVISION.c.value)
_REVISION = sa.select(REVISION.c.value)


def revision(connection: sa.Connection) -> int:
    return int(connection.execute(_REVISION).scalar_one())


def find(connection: sa.Connection, kind: Kind, query: Query) -> list[Row]:
    shape: Any = tuple((name, type(condition)) for name, condition in query.where.items())
    statement = _select(kind, shape, query.after is not None, query.limit is not None, query.backward)
    values = {name: _operand(condition) for name, condition in query.where.items()}
    result = connection.execute(statement, {**values, "_after": query.after, "_limit": query.limit})
    names = [field.name for field in kind.fields]
    return [dict(zip(names, row, strict=True)) for row in result.all()]


def _operand(condition: Any) -> Any:
    if isinstance(condition, OneOf):
        return condition.values
    return condition.bound if isinstance(condition, Below) else condition


@lru_cache(maxsize=1024)
def _select(kind: Kind, shape: tuple[tuple[str, type], ...], after: bool, limit: bool, backward: bool) -> sa.Executable:
    """Building a statement costs more than running it, so each shape of query is built once."""
    table = table_of(kind)
    statement = sa.select(table).order_by(table.c.id.desc() if backward else table.c.id)
    for name, condition in shape:
        column = table.c[name]
        if condition is OneOf:
            statement = statement.where(column.in_(sa.bindparam(name, expanding=True)))
        elif condition is Below:
            statement = statement.where(column < sa.bindparam(name))
        elif condition is type(None):
            statement = statement.where(column.is_(None))
        else:
            statement = statement.where(column == sa.bindparam(name))
    if after:
        marker: sa.BindParameter[str] = sa.bindparam("_after")
        statement = statement.where(table.c.id < marker if backward else table.c.id > marker)
    return statement.limit(sa.bindparam("_limit", type_=sa.Integer)) if limit else statement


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

    def is_whole(table: sa.Table) -> bool:
        return inspector.has_table(table.name) and set(table.c.keys()) <= {
            column["name"] for column in inspector.get_columns(table.name)
        }

    if schema_version(connection) < SCHEMA_VERSION or not all(is_whole(table_of(kind)) for kind in kinds):
        raise SetupError("The database's schema is missing or old. Run: pyramid-identity init INI")
