"""Sends notifications to RabbitMQ through oslo.messaging, which waits for the broker to confirm each."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import oslo_messaging
from oslo_config import cfg, types

from pyramid_identity.events import Publisher

ENVELOPE = 2.0  # that of the driver `messagingv2`
FORM = "it must be rabbit://USER:PASSWORD@HOST:PORT/VIRTUAL_HOST, with any of @ , ? # [ ] % in the password %-encoded"


class RabbitPublisher(Publisher):
    """A `Notifier` logs a failure and returns as if it had sent. So this makes the calls that a notifier makes."""

    def __init__(self, *, url: str, exchange: str, topics: Sequence[str]) -> None:
        super().__init__(url=url, exchange=exchange, topics=topics)
        self._conf = cfg.ConfigOpts()
        self._conf(args=[], default_config_files=[], default_config_dirs=[], use_env=False)
        self._url = _parsed(self._conf, url)
        self._retries = len(self._url.hosts) - 1  # each host is tried once
        self._transport, self._has_connected = self._new_transport(), False

    def _new_transport(self) -> Any:
        try:
            return oslo_messaging.get_notification_transport(self._conf, self._url)
        except cfg.NoSuchOptError as error:
            raise ValueError(f"{error.opt_name} is not an option of [oslo_messaging_rabbit]") from None
        except (ValueError, RuntimeError) as error:
            raise ValueError(f"an option after the ? has a wrong value ({error})") from None

    def connect(self) -> None:
        with self._transport._driver._get_connection(retry=self._retries):
            self._has_connected = True  # and the connection goes to the pool

    def publish(self, message: Mapping[str, Any]) -> None:
        for topic in self.topics:
            target = oslo_messaging.Target(exchange=self.exchange, topic=f"{topic}.{message['priority'].lower()}")
            self._transport._send_notification(target, {}, dict(message), ENVELOPE, retry=self._retries)

    def close(self) -> None:
        if self._has_connected:
            used, self._transport, self._has_connected = self._transport, self._new_transport(), False
            used.cleanup()

    def diagnose(self) -> Iterator[tuple[bool, str]]:
        lasting = (self._url.query.get(name, "false") for name in ("amqp_durable_queues", "rabbit_quorum_queue"))
        if not any(map(types.Boolean(), lasting)):
            yield (
                False,
                "A restart of the broker loses the notifications that no listener has taken yet. Set "
                "rabbit_quorum_queue or amqp_durable_queues for all who use the topic, and in the URL after a ?.",
            )


def _parsed(conf: cfg.ConfigOpts, url: str) -> Any:
    """The libraries' own errors would repeat the part of a password that they took for a host or a port."""
    hosts, _, rest = url.partition("://")[2].replace("?", "/?").partition("/")
    is_torn = "@" in hosts and not all(":" in host.rpartition("@")[0] for host in hosts.split(","))
    if "#" in url or "@" in rest or is_torn or not hosts.strip(","):
        raise ValueError(FORM)
    try:
        parsed = oslo_messaging.TransportURL.parse(conf, url)
    except (ValueError, oslo_messaging.InvalidTransportURL):
        raise ValueError(FORM) from None
    for host in parsed.hosts:
        if not host.hostname or not 0 < (host.port or 1) < 65536:
            raise ValueError(FORM)
        if "/" in f"{host.username}{host.password}":
            raise ValueError("oslo.messaging cannot use a user name or password with a / in it")
    return parsed
