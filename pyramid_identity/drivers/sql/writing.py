"""Transactions, on a bare connection. Writers of all nodes take turns, so each microsecond here is the cluster's."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from typing import Any

import orjson
from transaction import TransactionManager

from pyramid_identity.drivers import Contention, FieldType, Kind, Query, Row, Unavailable, Writer
from pyramid_identity.drivers.sql.databases import Database, LoadsInBulk
from pyramid_identity.drivers.sql.selects import quoted, rows_of, select

_MANY = 100  # rows, from which a bulk load is several times as fast as INSERT


class WriteConnection:
    """Writers take turns anyway, so those of one process queue for one connection."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._turn = threading.Lock()
        self._idle: list[Any] = []  # the connection, between transactions

    def begin(self, manager: TransactionManager) -> Writer:
        transaction = manager.get()
        if not self._turn.acquire(timeout=self._database.lock_timeout):
            raise Contention("The database is busy.")
        try:
            connection, revision = self._lock()
        except BaseException:
            self._turn.release()
            raise
        writer = SqlWriter(self._database, connection, revision, manager, self._end)
        try:
            transaction.join(writer)
        except BaseException:
            writer.abort(transaction)
            raise
        return writer

    def close(self) -> None:
        with suppress(IndexError, self._database.Error):
            self._idle.pop().close()

    def _lock(self) -> tuple[Any, int]:
        """A connection that was dropped, or leads to a former primary, is replaced. Nobody waits twice for silence."""
        database, started = self._database, time.monotonic()
        try:
            if self._idle:
                try:
                    return self._lock_on(self._idle.pop())
                except database.Error as error:
                    if database.code_of(error) in database.CONTENTION or database.was_silent_since(started):
                        raise
            return self._lock_on(database.connect_to_write())
        except database.Error as error:
            raise database.translate(error) from error

    def _lock_on(self, connection: Any) -> tuple[Any, int]:
        try:
            return connection, self._database.lock(connection)
        except BaseException:
            with suppress(self._database.Error):
                connection.close()
            raise

    def _end(self, connection: Any, is_sound: bool) -> None:
        try:
            if is_sound:
                self._idle.append(connection)
            else:
                with suppress(self._database.Error):
                    connection.close()
        finally:
            self._turn.release()


class SqlWriter(Writer):
    """Also a data manager (see the `transaction` package). With no two-phase commit, it commits when it votes."""

    def __init__(
        self,
        database: Database,
        connection: Any,
        revision: int,
        manager: TransactionManager,
        end: Callable[[Any, bool], None],
    ) -> None:
        self._database, self._connection, self._revision, self._end = database, connection, revision, end
        self.transaction_manager = manager
        self._is_revised = False  # the revision is written with the commit
        self._is_usable = True  # until a statement fails, or the transaction ends

    def find(self, kind: Kind, query: Query) -> Sequence[Row]:
        return rows_of(kind, self._run(*select(self._database, kind, query)).fetchall())

    def revision(self) -> int:
        return self._revision

    def create(self, kind: Kind, rows: Sequence[Row]) -> None:
        values = [_values(kind, row) for row in rows]
        if len(rows) >= _MANY and isinstance(self._database, LoadsInBulk):
            self._load(self._database, kind, values)
        else:
            statement, _ = _statements(kind, self._database.QUOTE, self._database.PLACEHOLDER)
            self._run(statement, *values)

    def update(self, kind: Kind, row: Row) -> None:
        _, statement = _statements(kind, self._database.QUOTE, self._database.PLACEHOLDER)
        self._run(statement, [*_values(kind, row), row["id"]])

    def delete(self, kind: Kind, ids: Sequence[str]) -> None:
        table, marks = quoted(kind, self._database.QUOTE)[0], ", ".join([self._database.PLACEHOLDER] * len(ids))
        self._run(f"DELETE FROM {table} WHERE id IN ({marks})", list(ids))

    def set_revision(self, revision: int) -> None:
        self._refuse_if_over()
        self._revision, self._is_revised = revision, True

    def _run(self, statement: str, *rows: Sequence[Any]) -> Any:
        self._refuse_if_over()
        try:
            cursor = self._connection.cursor()
            if len(rows) == 1:
                cursor.execute(statement, rows[0])
            else:
                cursor.executemany(statement, rows)
        except self._database.Error as error:
            self._is_usable = False
            raise self._database.translate(error) from error
        return cursor

    def _load(self, loader: LoadsInBulk, kind: Kind, rows: Sequence[Sequence[Any]]) -> None:
        self._refuse_if_over()
        table, _, every_column = quoted(kind, self._database.QUOTE)
        self._is_usable = False  # whatever interrupts a load fails the transaction
        try:
            loader.load(self._connection, table, every_column, rows)
        except self._database.Error as error:
            raise self._database.translate(error) from error
        self._is_usable = True

    def _refuse_if_over(self) -> None:
        """PostgreSQL would answer the commit of a failed transaction with a silent rollback."""
        if not self._is_usable:
            raise Unavailable("The transaction has ended.")

    def sortKey(self) -> str:
        return "~sql"

    def tpc_vote(self, transaction: Any) -> None:
        self._refuse_if_over()
        try:
            self._finish(partial(self._database.commit, self._connection, self._revision if self._is_revised else None))
        except self._database.Error as error:
            raise self._database.translate(error) from error

    def abort(self, transaction: Any) -> None:
        if self._connection is not None:
            with suppress(self._database.Error):
                self._finish(self._connection.rollback)

    def _finish(self, how: Callable[[], None]) -> None:
        connection, self._connection, self._is_usable, is_sound = self._connection, None, False, False
        try:
            how()
            is_sound = True
        finally:
            self._end(connection, is_sound)

    def _nothing_to_do(self, transaction: Any) -> None:
        pass

    tpc_abort = abort
    tpc_begin = commit = tpc_finish = _nothing_to_do


@cache
def _statements(kind: Kind, quote: str, mark: str) -> tuple[str, str]:
    table, columns, every_column = quoted(kind, quote)
    insert = f"INSERT INTO {table} ({every_column}) VALUES ({', '.join([mark] * len(columns))})"
    changes = ", ".join(f"{column} = {mark}" for column in columns.values())
    return insert, f"UPDATE {table} SET {changes} WHERE id = {mark}"


def _values(kind: Kind, row: Row) -> list[Any]:
    """JSON is kept as text, since the databases' JSON types each reorder or refuse something."""
    values = ((row.get(field.name), field.type is FieldType.JSON) for field in kind.fields)
    return [orjson.dumps(each).decode() if is_json and each is not None else each for each, is_json in values]
