"""Keystone's revocation events. They are found by key, so their number does not slow validation."""

from collections.abc import Collection, Mapping, Sequence
from itertools import product

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import Record, hashed_id, stored


@stored("keystone_event", audit=None)
class KeystoneEvent(Record):
    """Ends Keystone's tokens that match all of some fields. Its id is `id_of` those."""

    issued_before: int  # in seconds, that very second included
    discard_at: int

    @staticmethod
    def id_of(fields: Mapping[str, str]) -> str:
        return hashed_id(*(f"{name}={value}" for name, value in sorted(fields.items())))


def revoked_until(unit: Unit, shapes: Sequence[Sequence[str]], values: Mapping[str, Collection[str]]) -> int:
    """The last second in which a token with these values was revoked, or 0. Each shape names an event's fields."""
    ids = {
        KeystoneEvent.id_of(dict(zip(shape, choice, strict=True)))
        for shape in shapes
        for choice in product(*(values.get(name, ()) for name in shape))
    }
    return max((event.issued_before for event in unit.find(KeystoneEvent, id=ids)), default=0)
