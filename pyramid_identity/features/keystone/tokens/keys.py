"""What it takes to read one Keystone's tokens."""

from collections.abc import Sequence
from dataclasses import field

from pyramid_identity.core.revocation.predecessor import Predecessor
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import Text, stored
from pyramid_identity.model.tokens import Claims


@stored("keystone_keys", audit=None)
class KeystoneKeys(Predecessor):
    """Its id is the name of Keystone's token provider."""

    beginnings = ("gAAAAA", "eyJ")  # Fernet's version and the top of its time; a JSON object

    sealed_keys: Text = field(repr=False)  # as a JSON list
    methods: Sequence[str]  # in the order of their bits
    algorithms: Sequence[str]  # of JWS
    event_shapes: Sequence[Sequence[str]]  # the sets of fields that its revocation events have

    def claims_in(self, unit: Unit, text: str) -> Claims | None:
        from pyramid_identity.features.keystone.tokens import claims, formats  # every process imports this module

        payload = formats.read(unit, self.id, self.sealed_keys, self.methods, self.algorithms, text)
        return claims.of(unit, payload, self.event_shapes) if payload else None
