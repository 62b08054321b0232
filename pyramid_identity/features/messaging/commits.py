"""What is added to every transaction, a command's too."""

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import BeforeCommit


def before_commit(identity: Identity) -> BeforeCommit | None:
    if not (messaging := identity.features["messaging"]):
        return None
    from pyramid_identity.features.messaging.changes import ChangeRecorder

    return ChangeRecorder(messaging)
