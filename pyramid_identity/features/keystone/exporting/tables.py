"""Keystone's empty tables, in one transaction."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import sqlalchemy as sa

from pyramid_identity.features.keystone.exporting.rows import TableRow
from pyramid_identity.features.keystone.importing import database
from pyramid_identity.features.keystone.importing.columns import ROOT
from pyramid_identity.model.errors import SetupError

_MYSQL_TEXT_BYTES = 65_535
_BEYOND_THREE_BYTES = re.compile("[\U00010000-\U0010ffff]")


class Room(NamedTuple):
    """The text that a column takes."""

    characters: int | None
    bytes: int | None
    is_narrow: bool  # MySQL's "utf8" has three bytes for a character

    def fitted(self, text: str) -> str:
        text = _BEYOND_THREE_BYTES.sub("?", text) if self.is_narrow else text
        return text[: self.characters].encode()[: self.bytes].decode(errors="ignore")

    def __str__(self) -> str:
        most = f"{self.characters} characters" if self.characters else f"{self.bytes} bytes"
        return f"at most {most}" + (", and no emoji or the like" if self.is_narrow else "")


class Tables:
    def __init__(self, connection: sa.Connection) -> None:
        self._connection, metadata = connection, sa.MetaData()
        metadata.reflect(connection)
        self._tables = {table.name: table for table in metadata.sorted_tables}  # each after those that it refers to
        self.rooms = {name: dict(self._rooms(table)) for name, table in self._tables.items()}

    def _rooms(self, table: sa.Table) -> Iterator[tuple[str, Room]]:
        is_mysql = self._connection.dialect.name == "mysql"
        is_narrow = is_mysql and table.kwargs.get("mysql_default charset") in ("utf8", "utf8mb3")
        for column in table.columns:
            if isinstance(column.type, sa.String):
                most_bytes = _MYSQL_TEXT_BYTES if is_mysql and isinstance(column.type, sa.TEXT) else None
                yield column.name, Room(column.type.length, most_bytes, is_narrow)

    def require_fresh(self) -> None:
        for name, table in self._tables.items():
            any_row = sa.select(sa.literal(1)).select_from(table).limit(1)
            any_row = any_row.where(table.c.id != ROOT) if name == "project" else any_row
            if name not in ("alembic_version", "migrate_version") and self._connection.scalar(any_row):
                raise SetupError(
                    f"Keystone's database already holds data, as in its table {name}, and is left as it is. "
                    "Name a new one in [database] connection, and run keystone-manage db_sync on it, but not bootstrap."
                )

    def insert(self, rows: Iterable[TableRow]) -> str | None:
        """Stores all of them, or none and returns why. The database's own words might quote a secret."""
        by_table: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for name, values in rows:
            by_table[name].append(values)
        try:
            with self._connection.begin_nested():
                for name, table in self._tables.items():
                    if name in by_table:
                        self._connection.execute(table.insert(), by_table[name])
        except sa.exc.IntegrityError:
            return f"Keystone's table {name} takes it for the double of another, or lacks what it refers to"
        except sa.exc.DataError:
            return f"Keystone's table {name} has no room for one of its values"
        return None

    def commit(self) -> None:
        if self._connection.dialect.name == "postgresql":  # whose sequences do not follow numbers that we chose
            for table in self._tables.values():
                if (column := table.autoincrement_column) is not None:
                    sequence = sa.func.pg_get_serial_sequence(f'"{table.name}"', column.name)
                    self._connection.execute(sa.select(sa.func.setval(sequence, sa.func.max(column))))
        self._connection.commit()


@contextmanager
def opened(url: sa.URL) -> Iterator[Tables]:
    """Without `commit`, the database stays as it was."""
    with database.connected(url, writing=True) as connection:
        if connection.dialect.name == "mysql":  # or else it might cut a value without a word
            connection.exec_driver_sql("SET SESSION sql_mode = 'TRADITIONAL'")
        tables = Tables(connection)
        tables.require_fresh()
        yield tables
