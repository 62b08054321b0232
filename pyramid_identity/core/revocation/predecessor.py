"""The service that this one took over from. Its tokens count for a time, and everything that ends ours ends them."""

from dataclasses import dataclass
from typing import ClassVar

from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import RECORDS, Record, now
from pyramid_identity.model.tokens import Claims


@dataclass(frozen=True, kw_only=True)
class Predecessor(Record):
    """Holds its keys. The feature that knows its formats declares the kind."""

    beginnings: ClassVar[tuple[str, ...]]  # of its tokens, and of none of ours

    discard_at: int  # it is trusted until then

    def claims_in(self, unit: Unit, text: str) -> Claims | None:
        """None unless it issued this token, and had not revoked it."""
        raise NotImplementedError


def _kinds() -> list[type[Predecessor]]:
    return [cls for cls in RECORDS.values() if issubclass(cls, Predecessor)]


def trusted(unit: Unit) -> Predecessor | None:
    found = next((each for cls in _kinds() for each in unit.find(cls) if now() < each.discard_at), None)
    unit.depend_on_time(found.discard_at if found else None)
    return found


def claims_in(unit: Unit, text: str) -> Claims | None:
    found = trusted(unit) if any(text.startswith(cls.beginnings) for cls in _kinds()) else None
    return found.claims_in(unit, text) if found else None


def keep_ended(unit: Unit, mark_id: str) -> None:
    """On enabling or restoring something. If the predecessor had closed it, no mark has ended its tokens yet."""
    if trusted(unit):
        marks.write(unit, [mark_id])


def drop(unit: Unit) -> None:
    for cls in _kinds():
        unit.erase(*unit.find(cls))
