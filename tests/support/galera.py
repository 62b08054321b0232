"""A MariaDB Galera cluster on loopback."""

import os
import shutil
import signal
from contextlib import ExitStack, contextmanager
from pathlib import Path

import sqlalchemy as sa

from tests.support.processes import free_port
from tests.support.servers import AS_ROOT, MariaDB, Missing, eventually, execute, program

PROVIDER = Path("/usr/lib/galera/libgalera_smm.so")
REMEDY = "apt-get install mariadb-server galera-4 rsync"


class Member(MariaDB):
    user = "mysql" if AS_ROOT else None  # the state transfer, by rsync, fails as root

    def __init__(self, group_port, group_ports, durable, options):
        super().__init__(durable, options)
        self.group_port, self.group_ports = group_port, group_ports

    def _install(self):
        program("rsync", REMEDY)
        if not PROVIDER.exists():
            raise Missing(f"Galera was not found: {REMEDY}")
        if self.user:
            shutil.chown(self.home, self.user)
        address, catching_up = f"127.0.0.1:{self.group_port}", f"127.0.0.1:{free_port()}"
        provider = f"gmcast.listen_addr=tcp://{address};ist.recv_addr={catching_up};ist.recv_bind={catching_up}"
        return [
            *super()._install(),
            *("--binlog-format=ROW", "--innodb-autoinc-lock-mode=2", "--wsrep-on=ON", f"--wsrep-provider={PROVIDER}"),
            f"--wsrep-provider-options={provider};gcache.size=64M",
            f"--wsrep-cluster-address=gcomm://{','.join(f'127.0.0.1:{port}' for port in self.group_ports)}",
            f"--wsrep-node-address={address}",
            f"--wsrep-sst-receive-address=127.0.0.1:{free_port()}",
        ]

    def _await(self):
        eventually(lambda: self.status("wsrep_local_state_comment") == "Synced", [sa.exc.DBAPIError])

    def status(self, name):
        return execute(self.url, f"SHOW STATUS LIKE '{name}'")[0][1]

    def has(self, database):
        return (database,) in execute(self.url, "SHOW DATABASES")

    def kill(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.stop()

    @contextmanager
    def lagging(self):
        """It applies nothing meanwhile, as during a backup."""
        engine = sa.create_engine(self.url.replace("mysql:", "mysql+pymysql:"), poolclass=sa.NullPool)
        with engine.connect() as connection:
            connection.exec_driver_sql("FLUSH TABLES WITH READ LOCK")
            yield
        self._await()

    @contextmanager
    def cut_off(self):
        """Clients reach it, and the other members do not."""
        execute(self.url, "SET GLOBAL wsrep_provider_options = 'gmcast.isolate=1'")
        try:
            eventually(lambda: self.status("wsrep_cluster_status") != "Primary")
            yield
        finally:
            execute(self.url, "SET GLOBAL wsrep_provider_options = 'gmcast.isolate=0'")
            self._await()


@contextmanager
def galera(size=3, durable=False, options=()):
    """Yields the members."""
    ports = [free_port() for _ in range(size)]
    with ExitStack() as stack:
        first = stack.enter_context(Member(ports[0], ports, durable, [*options, "--wsrep-new-cluster"]))
        first.options = options  # after a restart it joins the others
        yield [first, *(stack.enter_context(Member(port, ports, durable, options)) for port in ports[1:])]
