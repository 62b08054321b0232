"""What `doctor` finds of the broker and the backlog."""

from collections.abc import Iterator
from contextlib import closing

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.diagnosis import Finding, error, warning
from pyramid_identity.features.messaging import backlog
from pyramid_identity.features.messaging.settings import URL_SETTING, Messaging

LATE_SECONDS = 60


def examine(identity: Identity, unit: Unit) -> Iterator[Finding]:
    messaging: Messaging | None = identity.features["messaging"]
    found = backlog.extent(identity.stores.main.driver)
    waiting = f"Notifications waiting: {found.size}, the oldest for {found.seconds:.0f} seconds."
    if messaging is None:
        if found.size:
            yield warning(f"{waiting} This node sends none. Set {URL_SETTING}, on every node.")
        return
    with closing(messaging.publisher()) as publisher:
        yield from map(Finding._make, publisher.diagnose())
        try:
            publisher.connect()
        except Exception as fault:
            yield error(f"The message broker cannot be used ({fault}). Check that it runs, and {URL_SETTING}")
    remedy = "See that a node is serving, and what its log says of the broker"
    if found.size >= messaging.backlog_limit:
        yield error(f"{waiting} Changes are refused. {remedy}, or raise identity.messaging.backlog_limit.")
    elif found.seconds > LATE_SECONDS:
        yield warning(f"{waiting} {remedy}.")
