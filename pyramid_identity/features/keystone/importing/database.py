"""Reaching Keystone's database, and reading it as one snapshot."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa

from pyramid_identity.core.storage.unit import BATCH
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Row

# Keystone's Alembic revisions, from Zed (22) to 30. Of the columns read here, only mapping.schema_version is newer.
KNOWN_REVISIONS = {
    *("27e647c0fad4", "29e87d24a316", "b4f8b3f584e0", "11c3b243b4cb", "47147121", "e8725d6fa226", "742c857f1dfb"),
    *("e25ffa003242", "99de3849d860", "c88cdce8f248"),
}
# By backend: our SQLAlchemy driver, and the extra that installs it.
_DRIVERS = {
    "postgresql": ("postgresql+psycopg", "postgresql"),
    "mysql": ("mysql+pymysql", "mysql"),
    "mariadb": ("mysql+pymysql", "mysql"),
    "sqlite": ("sqlite", ""),
}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class Database:
    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self._tables = set(sa.inspect(connection).get_table_names())
        self._unread = self._tables - {"alembic_version"}
        self.advance: Callable[[int], object] = lambda count: None  # is told of rows that are read for the first time

    def rows(self, table: str) -> Iterator[Row]:
        is_new = table in self._unread
        self._unread.discard(table)
        found = self._connection.execute(sa.select(sa.text("*")).select_from(sa.table(table)))
        names = tuple(found.keys())
        for part in found.partitions(BATCH):
            yield from (dict(zip(names, values, strict=True)) for values in part)
            self.advance(len(part) if is_new else 0)

    def grouped(self, table: str, column: str) -> dict[Any, list[Row]]:
        groups: dict[Any, list[Row]] = defaultdict(list)
        for row in self.rows(table):
            groups[row[column]].append(row)
        return groups

    def skip(self, *tables: str) -> None:
        self._unread.difference_update(tables)

    def unread(self) -> Iterator[tuple[str, int]]:
        """The tables that hold rows which nothing has asked for, each with their number."""
        for table in sorted(self._unread):
            if count := self._connection.scalar(sa.select(sa.func.count()).select_from(sa.table(table))):
                yield table, count

    def require_known_schema(self) -> None:
        known = "Those of Zed (22) to Keystone 30 are known"
        if "alembic_version" in self._tables and (
            found := {row["version_num"] for row in self.rows("alembic_version")}
        ):
            if unknown := sorted(found - KNOWN_REVISIONS):
                raise SetupError(f"Keystone's schema version {', '.join(unknown)} is unknown. {known}.")
        elif "migrate_version" in self._tables:
            version = max((row["version"] for row in self.rows("migrate_version")), default=0)
            raise SetupError(f"Keystone's schema version {version} is too old. {known}: run a later one's db_sync.")
        else:
            raise SetupError("The database that [database] connection names has no Keystone schema.")


def url_in(conf: Conf) -> sa.URL:
    text = conf.get("database", "connection") or conf.get("DEFAULT", "sql_connection") or conf.get("sql", "connection")
    if not text:
        raise SetupError(f"{conf.path} has no [database] connection.")
    try:
        url = sa.make_url(text).update_query_string(conf.get("database", "connection_parameters", ""))
        driver, _ = _DRIVERS[url.get_backend_name()]
    except (sa.exc.ArgumentError, ValueError, KeyError):
        raise SetupError("[database] connection is not the URL of a PostgreSQL, MariaDB or SQLite database.") from None
    return url.set(drivername=driver).difference_update_query(["plugin"])  # plugins live in Keystone's environment


@contextmanager
def snapshot(url: sa.URL) -> Iterator[Database]:
    with connected(url) as connection:
        yield Database(connection)


@contextmanager
def connected(url: sa.URL, writing: bool = False) -> Iterator[sa.Connection]:
    """In one transaction, to a database whose schema is known."""
    try:
        with _engine(url, writing).connect() as connection:
            if url.get_backend_name() == "sqlite":
                connection.exec_driver_sql("BEGIN")
            elif not writing:
                connection.exec_driver_sql("SET TRANSACTION READ ONLY")
            Database(connection).require_known_schema()
            yield connection
    except sa.exc.DBAPIError as error:
        verb = "write to" if writing else "read"
        raise SetupError(f"Cannot {verb} Keystone's database: {str(error.orig).splitlines()[0]}") from None


def _engine(url: sa.URL, writing: bool) -> sa.Engine:
    if url.get_backend_name() == "sqlite":
        query = {"mode": "rw" if writing else "ro", "uri": "true"}
        file = url.set(database=f"file:{quote(url.database or '')}", query=query)
        return sa.create_engine(file, poolclass=sa.NullPool)
    try:
        return sa.create_engine(
            url, poolclass=sa.NullPool, isolation_level="REPEATABLE READ", connect_args={"connect_timeout": 10}
        )
    except ImportError:
        extra = _DRIVERS[url.get_backend_name()][1]
        raise SetupError(f"To reach Keystone's database, run in a clone: pip install '.[{extra}]'") from None


def from_json(text: str | None) -> Any:
    return json.loads(text) if text else None


def microseconds(time: int | str | date | None) -> int | None:
    """Keystone keeps times in four ways, all in UTC."""
    if time is None or isinstance(time, int):
        return time
    moment = datetime.fromisoformat(str(time))
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) // timedelta(microseconds=1)
