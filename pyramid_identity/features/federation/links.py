"""A user's `federated`: the subjects of providers that log in as it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from pyramid_identity.core.access import deletion
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation import providers
from pyramid_identity.features.federation.records import Link, Protocol
from pyramid_identity.model.errors import Duplicate, Invalid, NotFound
from pyramid_identity.model.users import AssertedMembership


class Subject(NamedTuple):
    idp_id: str
    protocol_id: str
    unique_id: str


def current(unit: Unit, **where: str) -> Sequence[Link]:
    """Those of protocols that exist."""
    found = unit.find(Link, **where)
    protocols = unit.by_id(Protocol, {link.sponsor_id for link in found})
    return [link for link in found if link.sponsor_id in protocols]


def subjects(unit: Unit, user_id: str) -> set[Subject]:
    return {Subject(link.idp_id, link.protocol_id, link.unique_id) for link in current(unit, user_id=user_id)}


def replace(unit: Unit, user_id: str, wanted: Collection[Subject]) -> None:
    """A user that loses one loses its tokens, and the groups that came with it."""
    unit.lock()
    held = {link.id: link for link in unit.find(Link, user_id=user_id)}
    is_ephemeral = any(link.is_ephemeral for link in held.values())  # moving it gives it no standing of its own
    new = {link.id: link for link in (Link.of(*subject, user_id, is_ephemeral) for subject in wanted)}
    for link in new.values():
        _check(unit, link)
        if link.id not in held:
            records.create(unit, link)
    if lost := [link for link in held.values() if link.id not in new]:
        unit.erase(*lost)
        marks.write(unit, [marks.of_user(user_id)])
        for each in unit.find(AssertedMembership, user_id=user_id, sponsor_id={link.sponsor_id for link in lost}):
            deletion.delete(unit, each)


def _check(unit: Unit, link: Link) -> None:
    try:
        providers.need_protocol(unit, providers.need(unit, link.idp_id).id, link.protocol_id)
    except NotFound as error:
        raise Invalid(str(error)) from None
    if (taken := unit.get(Link, link.id)) and taken.user_id != link.user_id:
        raise Duplicate(f"{link.unique_id} of {link.idp_id} is already the user {taken.user_id}.")
