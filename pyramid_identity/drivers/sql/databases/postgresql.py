"""PostgreSQL, through psycopg 3."""

import select
from typing import Any

import psycopg
from psycopg import pq

from pyramid_identity.drivers import SetupError
from pyramid_identity.drivers.sql.databases import IDLE_TRANSACTION_SECONDS, READ_REVISION, Database


class _Connection(psycopg.Connection[Any]):
    """Gives up on a server that is frozen or cut off, which no setting of the server can do."""

    timeout: float | None = None
    knows_revision = False

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        try:
            return super().wait(gen, interval, timeout or self.timeout)
        except psycopg.OperationalError:
            if self.pgconn.transaction_status == pq.TransactionStatus.ACTIVE:
                self.close()  # still waiting for the answer, so of no further use
            raise


class Postgresql(Database):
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
            connection.execute("; ".join(f"SET {name} = {value}" for name, value in self._session(patient).items()))
        except BaseException:
            connection.close()
            raise
        connection.timeout = None if patient else self.timeout
        return connection

    def _session(self, patient: bool) -> dict[str, object]:
        if patient:
            return {"statement_timeout": 0, "lock_timeout": 0}
        return {
            "statement_timeout": int(self.statement_timeout * 1000),
            "lock_timeout": int(self.lock_timeout * 1000),
            "idle_in_transaction_session_timeout": IDLE_TRANSACTION_SECONDS * 1000,
            # Every query here has an index to walk. Without statistics the planner would rather sort the table.
            "enable_seqscan": "off",
            "enable_bitmapscan": "off",
            "jit": "off",
        }

    def code_of(self, error: Any) -> object:
        return error.sqlstate or type(error)

    def revision(self, connection: _Connection) -> int:
        """Straight through libpq: a cursor would cost more than the round trip."""
        if not connection.knows_revision:
            connection.execute(f"PREPARE identity_revision AS {READ_REVISION}")
            connection.knows_revision = True
        wire, answer = connection.pgconn, select.poll()
        wire.send_query_prepared(b"identity_revision", None)
        answer.register(wire.socket, select.POLLIN)
        results: list[pq.abc.PGresult] = []
        is_busy = True  # not asked for yet, since each such call hands the interpreter to another thread
        while True:
            if is_busy:
                if not answer.poll(self.timeout * 1000):
                    raise psycopg.OperationalError(f"no answer in {self.timeout} s")
                wire.consume_input()
            elif (result := wire.get_result()) is None:
                break
            else:
                results.append(result)
            is_busy = bool(wire.is_busy())
        if results[0].status != pq.ExecStatus.TUPLES_OK:
            raise psycopg.OperationalError(results[0].get_error_message())
        return int(results[0].get_value(0, 0) or b"")


DATABASE = Postgresql
