"""A real RabbitMQ on loopback, and oslo.messaging's own listener."""

import os
import signal
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

from tests.support.processes import free_port, running
from tests.support.servers import Missing, Server, eventually

PROGRAM = Path("/usr/lib/rabbitmq/bin/rabbitmq-server")  # the one on the PATH changes user and folder
PASSWORD = "s3cret@of,the#broker"
CONFIG = """\
listeners.tcp.1 = 127.0.0.1:{port}
default_user = openstack
log.console = true
log.file = false
disk_free_limit.absolute = 1MB
"""
# Erlang would spin on every core while it waits.
ERLANG = "+S 1:1 +SDcpu 1:1 +sbwt none +sbwtdcpu none +sbwtdio none -start_epmd false"


class RabbitMQ(Server):
    def _install(self):
        if not PROGRAM.exists():
            raise Missing("rabbitmq-server was not found: apt-get install rabbitmq-server")
        self.url = f"rabbit://openstack:{quote(PASSWORD)}@127.0.0.1:{self.port}/"
        self._epmd_port = free_port()
        (self.home / "rabbitmq.conf").write_text(CONFIG.format(port=self.port))
        (self.home / "advanced.config").write_text(f'[{{rabbit, [{{default_pass, <<"{PASSWORD}">>}}]}}].\n')
        (self.home / "plugins").write_text("[].\n")
        self._env = {
            "PATH": os.environ["PATH"],
            "LANG": "C.UTF-8",
            "HOME": str(self.home),
            "ERL_EPMD_ADDRESS": "127.0.0.1",
            "ERL_EPMD_PORT": str(self._epmd_port),
            "RABBITMQ_NODENAME": "rabbit@localhost",
            "RABBITMQ_DIST_PORT": str(free_port()),
            "RABBITMQ_CONF_ENV_FILE": str(self.home / "none"),
            "RABBITMQ_CONFIG_FILE": str(self.home / "rabbitmq.conf"),
            "RABBITMQ_ADVANCED_CONFIG_FILE": str(self.home / "advanced.config"),
            "RABBITMQ_ENABLED_PLUGINS_FILE": str(self.home / "plugins"),
            "RABBITMQ_MNESIA_BASE": str(self.home / "data"),
            "RABBITMQ_LOG_BASE": str(self.home / "log"),
            "RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS": f"{ERLANG} -kernel inet_dist_use_interface {{127,0,0,1}}",
        }
        return [PROGRAM]

    def start(self):
        self._running.enter_context(running(["epmd"], self._epmd_port, env=self._env))
        self.process = self._running.enter_context(running(self.command, self.port, env=self._env, cwd=self.home))

    def kill(self):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.stop()


class Listener:
    """`heard` holds what it was given, in order."""

    def __init__(self):
        self.heard = []

    def info(self, context, publisher_id, event_type, payload, metadata):
        self.heard.append({"publisher_id": publisher_id, "event_type": event_type, "payload": payload, **metadata})

    def await_resource(self, id):
        eventually(lambda: any(each["payload"].get("resource_info") == id for each in self.heard))


@contextmanager
def listening(url, topic="notifications", exchange="keystone"):
    """As Barbican listens."""
    import oslo_messaging
    from oslo_config import cfg

    conf, listener = cfg.ConfigOpts(), Listener()
    conf(args=[], default_config_files=[], default_config_dirs=[])
    transport = oslo_messaging.get_notification_transport(conf, url)
    targets = [oslo_messaging.Target(topic=topic, exchange=exchange)]
    server = oslo_messaging.get_notification_listener(transport, targets, [listener], executor="threading")
    server.start(override_pool_size=1)  # more threads would mix the order up
    try:
        yield listener
    finally:
        server.stop()
        server.wait()
        transport.cleanup()
