"""A user may exist only on a provider's word. Nothing of such a user works once no provider vouches for it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import RECORDS, Record
from pyramid_identity.model.users import Sponsor, User


@dataclass(frozen=True, kw_only=True)
class Sponsorship(Record):
    """Ties a user to a provider and protocol. The feature that knows these declares the kind."""

    user_id: str
    sponsor_id: str  # see `Origin`
    is_ephemeral: bool  # whether the user was made by a login, and has no standing of its own

    def is_in_force(self, unit: Unit) -> bool:
        raise NotImplementedError


def method_names(unit: Unit) -> set[str]:
    """Those that a login through a provider can have."""
    kinds = (cls for cls in RECORDS.values() if issubclass(cls, Sponsor))
    return unit.remember(("sponsored methods",), lambda: {each.name for cls in kinds for each in unit.find(cls)})


def _ties(unit: Unit, user_id: str) -> list[Sponsorship]:
    kinds = (cls for cls in RECORDS.values() if issubclass(cls, Sponsorship))
    return [each for cls in kinds for each in unit.find(cls, user_id=user_id)]


def is_ephemeral(unit: Unit, user_id: str) -> bool:
    """Any login may give such a user more than it holds now, so only the cloud's admins give it a secret."""
    return any(each.is_ephemeral for each in _ties(unit, user_id))


def mark_ids(unit: Unit, user_id: str) -> list[str] | None:
    """Those that end the tokens which this user did not get from a provider. None if it may have none now."""
    ties = _ties(unit, user_id)
    if not any(each.is_ephemeral for each in ties):
        return []
    if not any(each.is_in_force(unit) for each in ties):
        return None
    return [marks.of_sponsor(each.sponsor_id) for each in ties]


def left_behind(unit: Unit, ties: Sequence[Sponsorship], field: str, doomed_ids: Collection[str]) -> Sequence[User]:
    """Of these ties' users, those that exist only by the providers that are being deleted."""
    user_ids = {each.user_id for each in ties if each.is_ephemeral}
    others = (each for each in unit.find(type(ties[0]), user_id=user_ids) if getattr(each, field) not in doomed_ids)
    return unit.find(User, id=user_ids - {each.user_id for each in others})
