"""MariaDB and MySQL, through PyMySQL."""

from typing import Any

import pymysql

from pyramid_identity.drivers import SetupError
from pyramid_identity.drivers.sql.databases import IDLE_TRANSACTION_SECONDS, Database


class Mysql(Database):
    Error = pymysql.Error
    DUPLICATE = (1062,)
    CONTENTION = (1205, 1213)  # lock time-out, deadlock
    BAD_VALUE = (1153, 1264, 1366, 1406)

    # Held until the connection closes. These names are shared by all of a server's databases.
    LOCK_SCHEMA = "SELECT GET_LOCK(CONCAT('identity_schema.', CRC32(DATABASE())), 86400)"
    QUOTE = "`"
    USE_INDEX, USE_PRIMARY_KEY = "FORCE INDEX (`{}`)", "FORCE INDEX (PRIMARY)"

    def connect(self, patient: bool = False) -> Any:
        _, given = self.url.get_dialect()().create_connect_args(self.url)
        timeout = None if patient else self.timeout
        defaults = {"connect_timeout": self.timeout, "read_timeout": timeout, "write_timeout": timeout}
        try:
            connection = pymysql.connect(**{**defaults, **given, "charset": "utf8mb4", "autocommit": True})
        except (TypeError, ValueError, OSError) as error:
            raise pymysql.InterfaceError(0, f"the options in its URL do not work: {error}") from None
        try:
            self.fetch(connection, "SET SESSION " + ", ".join(self._session(connection, patient)), ())
        except BaseException:
            if connection.open:
                connection.close()
            raise
        return connection

    def _session(self, connection: Any, patient: bool) -> list[str]:
        wanted = "SHOW VARIABLES WHERE Variable_name IN ('version', 'wsrep_on')"
        server = dict(self.fetch(connection, wanted, ()))
        is_mariadb = "mariadb" in server["version"].lower()
        if not is_mariadb and not self.fetch(connection, "SHOW COLLATION LIKE 'utf8mb4_0900_bin'", ()):
            raise SetupError(f"The database {self} has no collation utf8mb4_0900_bin. Use MySQL 8.0.17 or later.")
        session = ["sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION'"]
        if server.get("wsrep_on") == "ON":
            session.append("wsrep_sync_wait = 7")  # or a Galera node may answer before it has caught up
        if patient:
            return session
        session.append(f"innodb_lock_wait_timeout = {int(self.lock_timeout)}")
        if is_mariadb:
            idle = f"idle_transaction_timeout = {IDLE_TRANSACTION_SECONDS}"
            return [*session, idle, f"max_statement_time = {self.statement_timeout}"]
        return [*session, f"max_execution_time = {int(self.statement_timeout * 1000)}"]

    def code_of(self, error: Any) -> object:
        return error.args[0] if error.args else None


DATABASE = Mysql
