"""MariaDB and MySQL, alone or in a Galera cluster, through PyMySQL."""

import random
import time
from typing import Any

import pymysql
import sqlalchemy as sa

from pyramid_identity.drivers import SetupError
from pyramid_identity.drivers.sql.databases import (
    IDLE_TRANSACTION_SECONDS,
    LOCK_REVISION,
    READ_ONLY,
    Database,
    mysql_tls,
)

_READ_ONLY_FLAGS = ("read_only", "innodb_read_only", "transaction_read_only", "tx_read_only")
_WANTED = ("version", "wsrep_on", "wsrep_dirty_reads", "wsrep_trx_fragment_size", *_READ_ONLY_FLAGS)
_READ_REVISION = "SELECT value, @@global.read_only FROM identity_revision WHERE id = 1"
_FLIP_REVISION = "UPDATE identity_revision SET value = -1 - value WHERE id = 1"
_LOCK_EVERY_MEMBER = (
    "SET SESSION wsrep_trx_fragment_unit = 'rows', wsrep_trx_fragment_size = 1",
    _FLIP_REVISION,
    "SET SESSION wsrep_trx_fragment_size = 0",
    _FLIP_REVISION,
)
_GIVING_WAY_CHANCE, _GIVING_WAY_SECONDS = 0.25, 0.02


class _Connection(mysql_tls.Connection):
    can_stream = False  # Galera 4 can replicate part of a transaction before it commits


class Mysql(Database):
    Error = pymysql.Error
    DUPLICATE = (1062,)
    CONTENTION = (1205, 1213)  # lock time-out, deadlock
    BAD_VALUE = (1153, 1264, 1366, 1406)
    # A table, column or index exists already, or was changed meanwhile.
    SCHEMA_RACE = (1050, 1060, 1061, 1412, 1684, *DUPLICATE, *CONTENTION)

    # Held until the connection closes. These names are shared by all of a server's databases.
    LOCK_SCHEMA = "SELECT GET_LOCK(CONCAT('identity_schema.', CRC32(DATABASE())), 86400)"
    QUOTE = "`"
    USE_INDEX, USE_PRIMARY_KEY = "FORCE INDEX (`{}`)", "FORCE INDEX (PRIMARY)"

    def __init__(self, url: sa.URL, timeout: int) -> None:
        super().__init__(url.difference_update_query(mysql_tls.OPTIONS), timeout)
        self._tls = mysql_tls.arguments(url.query)

    def connect(self, patient: bool = False) -> _Connection:
        timeout = None if patient else self.timeout
        defaults = {"connect_timeout": self.timeout, "read_timeout": timeout, "write_timeout": timeout}
        fixed = {"charset": "utf8mb4", "autocommit": True}
        try:
            _, given = self.url.get_dialect()().create_connect_args(self.url)
            connection = _Connection(**{**defaults, **given, **self._tls, **fixed})
        except (TypeError, ValueError, OSError) as error:
            raise pymysql.InterfaceError(0, f"the options in its URL do not work: {error}") from None
        try:
            server = dict(self.fetch(connection, "SHOW VARIABLES WHERE Variable_name IN %s", [_WANTED]))
            _refuse_read_only(*(server.get(name, "OFF") for name in _READ_ONLY_FLAGS))
            connection.can_stream = server.get("wsrep_on") == "ON" and "wsrep_trx_fragment_size" in server
            self.fetch(connection, "SET SESSION " + ", ".join(self._session(connection, server, patient)), ())
        except BaseException:
            if connection.open:
                connection.close()
            raise
        return connection

    def _session(self, connection: _Connection, server: dict[str, str], patient: bool) -> list[str]:
        is_mariadb = "mariadb" in server["version"].lower()
        if not is_mariadb and not self.fetch(connection, "SHOW COLLATION LIKE 'utf8mb4_0900_bin'", ()):
            raise SetupError(f"The database {self} has no collation utf8mb4_0900_bin. Use MySQL 8.0.17 or later.")
        # MySQL has no limit for idle transactions alone, so there it ends any idle connection.
        idle = ("idle_transaction_timeout" if is_mariadb else "wait_timeout", "net_read_timeout", "net_write_timeout")
        session = [f"{name} = {IDLE_TRANSACTION_SECONDS}" for name in idle]
        session.append("sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'")
        if server.get("wsrep_on") == "ON":
            if self.fetch(connection, "SHOW STATUS LIKE 'wsrep_ready'", ())[0][1] != "ON":
                raise pymysql.OperationalError(1047, "the server is cut off from its Galera cluster, or is joining it")
            session.append("wsrep_sync_wait = 7")  # or a member may answer before it has caught up
            if "wsrep_dirty_reads" in server:
                session.append("wsrep_dirty_reads = OFF")  # or it may answer while cut off from the others
        if patient:
            return session
        session.append(f"innodb_lock_wait_timeout = {int(self.lock_timeout)}")
        if is_mariadb:
            return [*session, f"max_statement_time = {self.statement_timeout}"]
        return [*session, f"max_execution_time = {int(self.statement_timeout * 1000)}"]

    def code_of(self, error: Any) -> object:
        return error.args[0] if error.args else None

    def revision(self, connection: Any) -> int:
        ((revision, read_only),) = self.fetch(connection, _READ_REVISION, ())
        _refuse_read_only(read_only)
        return int(revision)

    def connect_to_write(self) -> _Connection:
        connection = self.connect()
        self.fetch(connection, f"SET SESSION TRANSACTION ISOLATION LEVEL {self.ISOLATION}", ())
        connection.autocommit(False)
        return connection

    def lock(self, connection: _Connection) -> int:
        self.revision(connection)  # a read-only server would let a privileged account write
        if connection.can_stream:
            self._lock_every_member(connection)
        return int(self.fetch(connection, LOCK_REVISION, ())[0][0])

    def _lock_every_member(self, connection: _Connection) -> None:
        """On Galera a row lock binds one member, and rivals on the others would fail when they commit.

        So a change to the row is replicated at once, which locks it on every member. Rivals now fail here, where
        they have done nothing yet and can wait for their turn.
        """
        deadline = time.monotonic() + self.lock_timeout
        gives_way = random.random() < _GIVING_WAY_CHANCE
        while True:
            try:
                if gives_way:
                    self._give_way(connection)
                for statement in _LOCK_EVERY_MEMBER:
                    self.fetch(connection, statement, ())
                return
            except pymysql.Error as error:
                if self.code_of(error) not in self.CONTENTION or time.monotonic() > deadline:
                    raise
                connection.rollback()
                gives_way = False

    def _give_way(self, connection: _Connection) -> None:
        """The member of the last writer hears first that the lock is free, so its writers would win every race."""
        started = time.monotonic()
        self.fetch(connection, LOCK_REVISION, ())
        time.sleep(min(time.monotonic() - started, _GIVING_WAY_SECONDS))


def _refuse_read_only(*flags: object) -> None:
    if any(flag not in (0, "OFF") for flag in flags):
        raise pymysql.OperationalError(1290, READ_ONLY)


DATABASE = Mysql
