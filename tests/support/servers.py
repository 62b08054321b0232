"""Real database servers on loopback. Each is a context manager that leaves nothing behind.

with Postgres() as server, database(server.url) as settings:
    ...
"""

import os
import shutil
import signal
import subprocess
import tempfile
import time
import uuid
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import entry_points
from pathlib import Path
from urllib.parse import urlsplit

import sqlalchemy as sa

from tests.support.processes import free_port, running

CONDA = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pyramid-identity" / "servers"
AS_ROOT = os.geteuid() == 0


class Missing(Exception):
    """This machine cannot run the server. The message says why."""


def program(name, remedy, *folders):
    found = shutil.which(name, path=os.pathsep.join([*map(str, folders), os.environ["PATH"], "/usr/sbin"]))
    if not found:
        raise Missing(f"{name} was not found: {remedy}")
    tried = subprocess.run([found, "--version"], capture_output=True, text=True)
    if tried.returncode:
        raise Missing(f"{found} does not run here ({tried.stderr.strip() or tried.returncode}): {remedy}")
    return Path(found).resolve()


def conda_program(name, package):
    """A program that Debian lacks: from conda-forge's `package`, or else from the PATH."""
    home = CONDA / package.partition("=")[0].removesuffix("-server")
    return program(name, f"micromamba create -y -p {home} -c conda-forge {package}", home / "bin")


def postgres_program(name):
    """Debian keeps these off the PATH, in a folder for each version."""
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda each: -float(each.parent.name))
    return program(name, "apt-get install postgresql", *folders)


def eventually(attempt, errors=(), seconds=120):
    """The first true result of `attempt`."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(*errors):
            if result := attempt():
                return result
        time.sleep(0.05)
    result = attempt()
    assert result, f"still not so after {seconds} s"
    return result


class Server:
    """Unless `durable`, it skips what only a power cut would show, for speed. `options` go to its command."""

    stop_signal = signal.SIGTERM
    user = None

    def __init__(self, durable=False, options=()):
        self.durable, self.options, self.port = durable, options, free_port()

    def __enter__(self):
        with ExitStack() as stack:
            self.home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="identity-db-")))
            self._running = stack.enter_context(ExitStack())
            self.command = self._install()
            self.start()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *error):
        self._cleanup.close()

    def start(self):
        started = running([*self.command, *self.options], self.port, self.stop_signal, user=self.user, cwd=self.home)
        self.process = self._running.enter_context(started)
        self._await()

    def stop(self):
        self._running.close()

    @contextmanager
    def frozen(self):
        """Connections stay open, and nothing answers."""
        import psutil

        parent = psutil.Process(self.process.pid)
        parent.suspend()
        family = [parent, *parent.children(recursive=True)]  # PostgreSQL's children leave its process group
        try:
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.suspend()
            yield
        finally:
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.resume()

    def _await(self):
        eventually(lambda: execute(self.url, "SELECT 1"), [sa.exc.OperationalError])

    def _run(self, *command):
        done = subprocess.run(command, user=self.user, cwd=self.home, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


class Postgres(Server):
    stop_signal = signal.SIGINT
    user = "nobody" if AS_ROOT else None  # it refuses to run as root

    def _install(self):
        self.url = f"postgresql://postgres@127.0.0.1:{self.port}/postgres"
        self.tools = postgres_program("postgres").parent
        if self.user:
            shutil.chown(self.home, self.user)
        self._run(self.tools / "initdb", "-Upostgres", "-Atrust", "-EUTF8", "--no-locale", "--no-sync", "data")
        fast = [] if self.durable else ["-F", "--full_page_writes=off"]
        return [self.tools / "postgres", "-Ddata", "-h127.0.0.1", f"-p{self.port}", "-k", "", "-N300", *fast]


class MariaDB(Server):
    def _install(self):
        self.url = f"mysql://root@127.0.0.1:{self.port}/mysql"
        server = program("mariadbd", "apt-get install mariadb-server")
        options = ["--no-defaults", f"--datadir={self.home}/data", "--innodb-log-file-size=16M"]
        options += ["--user=root"] if AS_ROOT and not self.user else []
        fast = ["--debug-no-sync", "--innodb-flush-method=nosync", "--innodb-flush-log-at-trx-commit=2"]
        self._run("mariadb-install-db", *options, *fast, "--auth-root-authentication-method=normal", "--skip-test-db")
        options += ["--bind-address=127.0.0.1", f"--port={self.port}", f"--socket={self.home}/socket"]
        return [server, *options, "--max-connections=300", *([] if self.durable else fast)]


class MySQL(Server):
    def _install(self):
        self.url = f"mysql://root@127.0.0.1:{self.port}/mysql"
        command = [conda_program("mysqld", "mysql-server=9"), "--no-defaults", f"--datadir={self.home}/data"]
        command += ["--user=root"] if AS_ROOT else []
        command += [] if self.durable else ["--innodb-flush-method=nosync", "--sync-binlog=0"]
        self._run(*command, "--initialize-insecure")
        where = ["--bind-address=127.0.0.1", f"--port={self.port}", f"--socket={self.home}/socket", "--mysqlx=OFF"]
        return [*command, *where]


class PgBouncer(Server):
    """In front of the PostgreSQL at `target`. It uses its few sessions in turn, so a client seldom gets one twice."""

    user = Postgres.user

    def __init__(self, target, mode="transaction"):
        super().__init__()
        self.target, self.mode = sa.make_url(target), mode

    def _install(self):
        bouncer, target = program("pgbouncer", "apt-get install pgbouncer"), self.target
        self.url = target.set(host="127.0.0.1", port=self.port).render_as_string(hide_password=False)
        (self.home / "users").write_text(f'"{target.username}" "{target.password or ""}"\n')
        (self.home / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={target.host} port={target.port or 5432}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            f"auth_type = trust\nauth_file = users\npool_mode = {self.mode}\n"
            "default_pool_size = 4\nserver_round_robin = 1\nserver_idle_timeout = 5\n"
        )
        if self.user:
            shutil.chown(self.home, self.user)
        return [bouncer, "pgbouncer.ini"]

    def _await(self):
        """It listens when it is ready."""


class MongoDB(Server):
    """A replica set of one. With `initiate` off it waits to be made a member; with no `replica_set` it stands alone."""

    def __init__(self, durable=False, options=(), replica_set="rs", initiate=True):
        super().__init__(durable, options)
        self.replica_set, self.initiate = replica_set, initiate and replica_set
        self.address = f"127.0.0.1:{self.port}"
        self.url = f"mongodb://{self.address}/"

    def admin(self, *command, **arguments):
        import pymongo

        with pymongo.MongoClient(self.url, directConnection=True) as client:
            return client.admin.command(*command, **arguments)

    def _install(self):
        if "mongodb" not in entry_points(group="pyramid_identity.drivers").names:
            raise Missing("the MongoDB driver is not installed: pip install . ./plugins/mongodb")
        server = conda_program("mongod", "mongodb=8.0")
        command = [server, "--dbpath=.", "--bind_ip=127.0.0.1", f"--port={self.port}", "--nounixsocket", "--quiet"]
        command += ["--wiredTigerCacheSizeGB=0.5", "--setParameter=diagnosticDataCollectionEnabled=false"]
        if self.replica_set:
            command += [f"--replSet={self.replica_set}", "--oplogSize=200"]
            command += ["--setParameter=shutdownTimeoutMillisForSignaledShutdown=0"]
        return command

    def _await(self):
        if self.initiate:
            if not (self.home / "initiated").exists():
                config = {"_id": self.replica_set, "members": [{"_id": 0, "host": self.address}]}
                self.admin("replSetInitiate", config | {"writeConcernMajorityJournalDefault": self.durable})
                (self.home / "initiated").touch()
            eventually(lambda: self.admin("hello")["isWritablePrimary"])


SERVERS = {"postgresql": Postgres, "mariadb": MariaDB, "mongodb": MongoDB}


def execute(url, *statements):
    """Run SQL as an operator would, outside any transaction. Returns the rows of the last statement."""
    url = sa.make_url(url)
    dbapi = {"postgresql": "psycopg", "mysql": "pymysql", "mariadb": "pymysql", "sqlite": "pysqlite"}
    url = url.set(drivername=f"{url.get_backend_name()}+{dbapi[url.get_backend_name()]}")
    with sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect() as connection:
        for statement in statements:
            result = connection.execute(sa.text(statement))
        return result.all() if result.returns_rows else None


@contextmanager
def database(server_url, drop=True):
    """The settings that choose a new, empty database on a server."""
    name = f"identity_test_{uuid.uuid4().hex[:12]}"
    parts = urlsplit(server_url)
    url = f"{parts.scheme}://{parts.netloc}/{name}" + (f"?{parts.query}" if parts.query else "")
    if parts.scheme.startswith("mongodb"):
        import pymongo

        try:
            yield {"identity.driver": "mongodb", "identity.mongodb.url": url}
        finally:
            if drop:
                with pymongo.MongoClient(server_url) as client:
                    client.drop_database(name)
    else:
        execute(server_url, f"CREATE DATABASE {name}")
        try:
            yield {"identity.driver": "sql", "identity.sql.url": url}
        finally:
            if drop:
                execute(server_url, f"DROP DATABASE {name}" + (" WITH (FORCE)" if "postgres" in parts.scheme else ""))
