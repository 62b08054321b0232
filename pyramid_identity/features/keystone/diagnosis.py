"""What `doctor` says of a move from Keystone."""

from collections.abc import Iterator

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.diagnosis import Finding, warning


def examine(identity: Identity, unit: Unit) -> Iterator[Finding]:
    if identity.features["keystone"]["way_back"]:
        yield warning(
            "identity.keystone.way_back keeps passwords in Keystone's hashes, and not in argon2id. "
            "Turn it off once you will not go back."
        )
