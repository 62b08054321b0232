"""The settings of notifications. The defaults are Keystone's."""

import re
import socket
from dataclasses import dataclass, field
from importlib.metadata import EntryPoint, entry_points

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.features.messaging.publisher import GROUP, Publisher
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option, choice, integer, words

URL_SETTING = "identity.messaging.transport_url"


def _url(text: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9+]*://\S+", text, re.IGNORECASE):
        raise ValueError("must be a URL such as rabbit://USER:PASSWORD@HOST:5672/, without quotes or spaces")
    return text


def _topics(text: str) -> tuple[str, ...]:
    if not words(text):
        raise ValueError("must name a topic")
    return words(text)


def _event_types(text: str) -> frozenset[str]:
    if text.lower() == "none":
        return frozenset()
    # One type has a space in it.
    names = re.split(r"[,\s]+(?!tag\.)", text.lower().strip(", "))
    if not all(re.fullmatch(r"identity\.[\w: -]+\.\w+", name) for name in names):
        raise ValueError("must be event types such as identity.user.created, or none")
    return frozenset(names)


OPTIONS = (
    Option(
        "transport_url",
        "The broker, such as `rabbit://USER:PASSWORD@HOST:5672/`. It turns notifications on.",
        parse=_url,
        secret=True,
    ),
    Option("exchange", "The exchange that notifications go to.", "keystone"),
    Option("topics", "Each notification goes to all of these.", "notifications", _topics),
    Option("format", "`cadf`, or `basic` for little more than the id.", "cadf", choice("cadf", "basic")),
    Option(
        "opt_out",
        "The event types that are not sent, or `none`. That of a login ends in its outcome.",
        "identity.authenticate.success identity.authenticate.pending",
        _event_types,
    ),
    Option("publisher_id", "What follows `identity.` in the publisher's name. Default: the host's name."),
    Option("backlog_limit", "With this many notifications waiting, changes get 503.", "500000", integer(2)),
)


@dataclass(frozen=True, kw_only=True)
class Messaging:
    transport_url: str = field(repr=False)
    exchange: str
    topics: tuple[str, ...]
    format: str
    opt_out: frozenset[str]
    publisher_id: str
    backlog_limit: int
    plugin: EntryPoint

    def wants(self, event_type: str) -> bool:
        return event_type.lower() not in self.opt_out

    def publisher(self) -> Publisher:
        try:
            cls: type[Publisher] = self.plugin.load()
        except Exception as error:  # a third party's module can fail in any way
            raise SetupError(f"The plugin for {self.plugin.name}:// cannot be imported: {error}") from error
        try:
            return cls(url=self.transport_url, exchange=self.exchange, topics=self.topics)
        except ValueError as error:
            raise SetupError(f"{URL_SETTING} is wrong: {error}.") from None


def read(configuration: Configuration) -> Messaging | None:
    """None while notifications are off."""
    options = configuration.options("messaging", OPTIONS)
    if not options["transport_url"]:
        return None
    options["publisher_id"] = options["publisher_id"] or socket.gethostname()
    scheme = options["transport_url"].partition(":")[0].lower()
    installed = {point.name: point for point in entry_points(group=GROUP)}
    if scheme not in installed:
        remedy = (
            "Use rabbit://."
            if "rabbit" in installed
            else "For rabbit://, run in a clone: pip install . ./plugins/messaging"
        )
        raise SetupError(f"{URL_SETTING} is set, but no installed plugin sends to {scheme}://. {remedy}")
    return Messaging(**options, plugin=installed[scheme])
