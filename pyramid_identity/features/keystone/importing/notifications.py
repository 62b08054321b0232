"""The settings that send what a Keystone sent to the message bus."""

import re
from collections.abc import Iterator
from urllib.parse import parse_qs, urlencode

from pyramid_identity.core.identity import Identity
from pyramid_identity.features.keystone.importing.conf import DEFAULT, Conf
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.features.messaging.settings import OPTIONS, Messaging
from pyramid_identity.model.options import words

GROUP, RABBIT = "oslo_messaging_notifications", "oslo_messaging_rabbit"
SENDING_DRIVERS = {"messaging", "messagingv2"}
# Those that matter to a sender. The broker refuses one that declares a queue otherwise than its listeners do.
RABBIT_OPTIONS = words(
    "amqp_durable_queues amqp_auto_delete rabbit_ha_queues rabbit_quorum_queue rabbit_quorum_delivery_limit "
    "rabbit_quorum_max_memory_length rabbit_quorum_max_memory_bytes rabbit_transient_quorum_queue "
    "ssl ssl_ca_file ssl_cert_file ssl_key_file ssl_version ssl_enforce_hostname_verification "
    "tls_minimum_version tls_maximum_version rabbit_login_method "
    "heartbeat_timeout_threshold heartbeat_rate kombu_compression kombu_failover_strategy"
)
OURS = {option.name: option for option in OPTIONS}
NOTE = (
    "Keystone sends notifications. To go on with that, run in a clone: pip install . ./plugins/messaging. Set "
    "identity.messaging.transport_url only for the switch: listeners would act on what is deleted in a rehearsal."
)


def review(plan: Plan, conf: Conf, target: Identity) -> None:
    drivers = conf.repeated(GROUP, "driver") or conf.repeated(DEFAULT, "notification_driver")
    drivers = drivers or words(conf.get(GROUP, "driver", ""))  # from the environment
    if idle := [name for name in drivers if name and name not in {*SENDING_DRIVERS, "noop"}]:
        plan.without_effect.append(f"[{GROUP}] driver {', '.join(idle)}")
    if SENDING_DRIVERS.isdisjoint(drivers):
        return
    url = _notification_option(conf, "transport_url") or conf.get(DEFAULT, "transport_url", "rabbit://")
    ours: Messaging | None = target.features["messaging"]
    if not (ours or url.startswith("rabbit://")):
        plan.without_effect.append("Keystone's notifications, since plugins/messaging sends to RabbitMQ alone")
        return
    plan.notes.append(NOTE)
    lines = [*_url_line(conf, url, ours), *_other_lines(plan, conf, ours)]
    plan.settings += (f"identity.messaging.{line}".replace("%", "%%") for line in lines)


def _notification_option(conf: Conf, name: str) -> str:
    """Earlier releases also took it from [DEFAULT]."""
    return str(conf.get(GROUP, name) or conf.get(DEFAULT, f"notification_{name}", ""))


def _url_line(conf: Conf, url: str, ours: Messaging | None) -> Iterator[str]:
    options = {name: [value] for name in RABBIT_OPTIONS if (value := conf.get(RABBIT, name))}
    base, _, query = url.partition("?")
    if "@" in query:  # a password may go on past the ?
        base = url
    else:
        options |= parse_qs(query)
    if ours is None or options.keys() - parse_qs(ours.transport_url.partition("?")[2]).keys():
        yield f"transport_url = {_without_passwords(base)}?{urlencode(options, doseq=True, safe='/')}".rstrip("?")


def _without_passwords(url: str) -> str:
    if re.fullmatch(r"\w+:///?", url):
        return "rabbit://localhost/"  # what no host means to oslo.messaging
    if "@" not in url:
        return url
    host = r"[^:/,?#]*:[^/,?#]*@[^@/,?#]+"
    if not re.fullmatch(rf"\w+://{host}(,{host})*(/[^@]*)?", url):
        return "(as in keystone.conf)"
    return re.sub(r":[^/,]*@", ":PASSWORD@", url)


def _other_lines(plan: Plan, conf: Conf, ours: Messaging | None) -> Iterator[str]:
    theirs = {
        "exchange": conf.get(DEFAULT, "control_exchange"),
        "topics": _notification_option(conf, "topics"),
        "format": conf.get(DEFAULT, "notification_format"),
        "opt_out": _opt_outs(plan, conf),
        "publisher_id": conf.get(DEFAULT, "default_publisher_id"),
    }
    for name, text in theirs.items():
        option = OURS[name]
        default = option.default and option.parse(option.default)
        try:
            if (text := text or option.default) and option.parse(text) != getattr(ours, name, default):
                yield f"{name} = {text}"
        except ValueError as error:
            plan.without_effect.append(f"The {name} of notifications, since identity.messaging.{name} {error}")


def _opt_outs(plan: Plan, conf: Conf) -> str | None:
    """Keystone takes one type a line, so a line that lists several stops none of them."""
    lines = conf.repeated(DEFAULT, "notification_opt_out")
    types = [line for line in lines if re.fullmatch(r"identity\.([\w:-]+|project tag)\.\w+", line)]
    plan.without_effect += (
        f"[{DEFAULT}] notification_opt_out = {line}" for line in lines if line and line not in types
    )
    return (" ".join(types) or "none") if lines else None
