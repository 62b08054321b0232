"""PostgreSQL, through psycopg 3: directly, or behind a pooler such as PgBouncer."""

import select
from collections.abc import Sequence
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg import pq

from pyramid_identity.drivers import SetupError
from pyramid_identity.drivers.sql.databases import (
    IDLE_TRANSACTION_SECONDS,
    LOCK_REVISION,
    READ_ONLY,
    SET_REVISION,
    AskedInTwoSteps,
    Database,
    LoadsInBulk,
)

_READ_REVISION = "SELECT value, current_setting('transaction_read_only') FROM identity_revision WHERE id = 1"


class _Connection(psycopg.Connection[Any]):
    """Gives up on a server that is frozen or cut off, which no setting of the server can do."""

    timeout: float | None = None
    knows_revision = False
    needs_primary = True
    result: pq.abc.PGresult | None = None  # the latest part of an answer that is still coming
    # Behind a pooler the next transaction may get another session, so each begins with these statements.
    preamble = ""

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        try:
            return super().wait(gen, interval, timeout or self.timeout)
        except psycopg.OperationalError:
            if self.pgconn.transaction_status == pq.TransactionStatus.ACTIVE:
                self.close()  # still waiting for the answer, so of no further use
            raise


class Postgresql(Database, AskedInTwoSteps, LoadsInBulk):
    Error = psycopg.Error
    DUPLICATE = ("23505",)
    CONTENTION = ("40001", "40P01", "55P03")  # serialization failure, deadlock, lock time-out
    BAD_VALUE = ("22001", "22003", "22021", "54000", psycopg.DataError)

    LOCK_SCHEMA = "SELECT pg_advisory_xact_lock(hashtext('identity_schema'))"
    UNINDEXED_TEST, UNINDEXED_ID = "({}) IS TRUE", "id || ''"

    def connect(self, patient: bool = False) -> _Connection:
        _, given = self.url.get_dialect()().create_connect_args(self.url)
        defaults: dict[str, Any] = {
            "application_name": "pyramid_identity",
            "connect_timeout": self.timeout,
            "keepalives_idle": 60,
            "target_session_attrs": "read-write",  # a standby's answers would be stale
        }
        # No statement is prepared on its own, since a kept plan goes bad as its table grows.
        fixed = {"client_encoding": "UTF8", "autocommit": True, "prepare_threshold": None}
        connection = _Connection.connect(**{**defaults, **given, **fixed})
        try:
            connection.timeout = self.timeout
            if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
                raise SetupError(f"The database {self} is in {encoding}. Create it with ENCODING 'UTF8'.")
            connection.needs_primary = {**defaults, **given}["target_session_attrs"] == "read-write"
            session = [f"{name} = {value}; " for name, value in self._session(patient).items()]
            # A pooler makes up the process id that it greets a client with.
            if connection.execute("SELECT pg_backend_pid()").fetchone() == (connection.info.backend_pid,):
                connection.execute("".join(f"SET {each}" for each in session))
            else:
                connection.preamble = "".join(f"SET LOCAL {each}" for each in session)
        except BaseException:
            connection.close()
            raise
        connection.timeout = None if patient else self.timeout
        return connection

    def _session(self, patient: bool) -> dict[str, object]:
        idle = {"idle_in_transaction_session_timeout": IDLE_TRANSACTION_SECONDS * 1000}
        if patient:
            return {**idle, "statement_timeout": 0, "lock_timeout": 0}
        return {
            **idle,
            "statement_timeout": int(self.statement_timeout * 1000),
            "lock_timeout": int(self.lock_timeout * 1000),
            # Every query here has an index to walk. Without statistics the planner would rather sort the table.
            "enable_seqscan": "off",
            "enable_bitmapscan": "off",
            "jit": "off",
        }

    def code_of(self, error: Any) -> object:
        return error.sqlstate or type(error)

    def engine(self, patient: bool = False) -> sa.Engine:
        engine = super().engine(patient)
        sa.event.listen(engine, "begin", self._begin)
        return engine

    def _begin(self, connection: sa.Connection) -> None:
        if preamble := connection.connection.preamble:
            connection.exec_driver_sql(preamble)

    def lock(self, connection: _Connection) -> int:
        """In one round trip. A read-only server refuses the lock."""
        cursor = connection.execute(f"BEGIN ISOLATION LEVEL {self.ISOLATION}; {connection.preamble}{LOCK_REVISION}")
        return int(cursor.set_result(-1).fetchall()[0][0])

    def commit(self, connection: _Connection, revision: int | None) -> None:
        """In one round trip. An error in the first statement skips the second."""
        connection.execute("COMMIT" if revision is None else f"{SET_REVISION.format(revision)}; COMMIT")

    def fetch(self, connection: _Connection, statement: str, values: Sequence[Any]) -> Any:
        if not connection.preamble:
            return super().fetch(connection, statement, values)
        # Statements that are sent as one text are one transaction. For that, psycopg must quote the values.
        cursor = psycopg.ClientCursor(connection)
        cursor.execute(connection.preamble + statement, values)
        return cursor.set_result(-1).fetchall()

    def load(self, connection: _Connection, table: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
        with connection.cursor().copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)

    def revision(self, connection: _Connection) -> int:
        """Straight through libpq: a cursor would cost more than the round trip."""
        if not (connection.preamble or connection.knows_revision):
            connection.execute(f"PREPARE identity_revision AS {_READ_REVISION}")
            connection.knows_revision = True
        self.ask_revision(connection)
        answer = select.poll()
        answer.register(connection.pgconn.socket, select.POLLIN)
        while answer.poll(self.timeout * 1000):
            if (revision := self.take_revision(connection)) is not None:
                return revision
        raise psycopg.OperationalError(f"no answer in {self.timeout} s")

    def ask_revision(self, connection: _Connection) -> None:
        if connection.preamble:
            connection.pgconn.send_query((connection.preamble + _READ_REVISION).encode())
        else:
            connection.pgconn.send_query_prepared(b"identity_revision", None)

    def take_revision(self, connection: _Connection) -> int | None:
        wire = connection.pgconn
        wire.consume_input()
        while not wire.is_busy():
            if (result := wire.get_result()) is None:
                last, connection.result = connection.result, None
                return _revision_in(last, connection.needs_primary)
            connection.result = result
        return None


def _revision_in(result: pq.abc.PGresult | None, needs_primary: bool) -> int:
    if result is None or result.status != pq.ExecStatus.TUPLES_OK:
        raise psycopg.OperationalError(result.get_error_message() if result else "the server spoke unasked")
    if needs_primary and result.get_value(0, 1) != b"off":
        raise psycopg.OperationalError(READ_ONLY)
    return int(result.get_value(0, 0) or b"")


DATABASE = Postgresql
