"""Private keys that the service makes for itself, each kept in the store with its certificate."""

import threading
from collections.abc import Callable

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.bookkeeping import Signer

_making = threading.Lock()


def signer(unit: Unit, id: str, generate: Callable[[], tuple[str, str, str]]) -> Signer:
    """Made on first use, in a transaction of its own. Of processes that race, all end with the winner's.

    `generate` gives the issuer's certificate, the signer's, and its private key.
    """
    if found := unit.get(Signer, id):
        return found
    with _making, unit.apart() as own:
        if found := own.get(Signer, id):
            return found
        ca_certificate, certificate, key = generate()
        own.lock()
        if found := own.get(Signer, id):
            return found
        sealed_key = keys.seal_secret(own, key, id)
        made = Signer(id=id, ca_certificate=ca_certificate, certificate=certificate, sealed_key=sealed_key)
        own.insert(made)
        return made
