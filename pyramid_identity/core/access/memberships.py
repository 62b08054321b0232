"""Who is in which group: by a stored or a directory's membership, or on a provider's word."""

from typing import Literal

from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import now
from pyramid_identity.model.tokens import Origin
from pyramid_identity.model.users import AssertedMembership, Group, Membership

# Which asserted memberships count beside those that last: none, those of one login, or all.
Asserted = Origin | Literal["all"] | None


def counts(unit: Unit, membership: AssertedMembership, asserted: Asserted = None) -> bool:
    if (
        isinstance(asserted, Origin)
        and membership.sponsor_id == asserted.sponsor_id
        and asserted.groups_as_of is not None
    ):
        return membership.since <= asserted.groups_as_of
    if lasts := now() < membership.expires_at:
        unit.depend_on_time(membership.expires_at)
    return lasts or asserted == "all"


def group_ids(unit: Unit, user_id: str, asserted: Asserted = None) -> set[str]:
    if isinstance(asserted, Origin) and asserted.guest:
        return set(asserted.guest.group_ids)
    carried = _carried(unit, user_id, asserted) if isinstance(asserted, Origin) else ()
    return {*carried, *(group_id for _, group_id in among(unit, asserted, user_id=user_id))}


def lasting(unit: Unit, **where: str) -> list[AssertedMembership]:
    return [each for each in unit.find(AssertedMembership, **where) if counts(unit, each)]


def ends(unit: Unit, user_id: str) -> dict[str, int | None]:
    """For each of a user's groups, when it will no longer be in it, if ever."""
    asserted = sorted(lasting(unit, user_id=user_id), key=lambda each: each.expires_at)
    found: dict[str, int | None] = {each.group_id: each.expires_at for each in asserted}
    return found | dict.fromkeys(each.group_id for each in unit.find(Membership, user_id=user_id))


def asserted_in(unit: Unit, user_id: str, origin: Origin) -> list[str]:
    """The groups that one login named, and every later one too."""
    if origin.guest:
        return list(origin.guest.group_ids)
    found = unit.find(AssertedMembership, user_id=user_id, sponsor_id=origin.sponsor_id)
    stored = [each.group_id for each in found if each.since <= (origin.groups_as_of or 0)]
    return stored + _carried(unit, user_id, origin)


def _carried(unit: Unit, user_id: str, origin: Origin) -> list[str]:
    """Of the groups that a predecessor's token names, those that every later login has named too."""
    if not origin.carried_group_ids:
        return []
    first_login = marks.oldest_allowed(unit, [marks.of_first_login(user_id, origin.sponsor_id)])
    found = unit.find(AssertedMembership, user_id=user_id, sponsor_id=origin.sponsor_id)
    kept = {each.group_id for each in found if each.since <= first_login}
    if not first_login and kept != set(origin.carried_group_ids):
        # `Losses` goes by the stored groups, and would miss that this token is left without a role.
        groups = unit.find(Group, id=set(origin.carried_group_ids))
        kept = {group.id for group in groups if not marks.oldest_allowed(unit, [marks.of_group(group.id)])}
    return [id for id in origin.carried_group_ids if id in kept]


def among(unit: Unit, asserted: Asserted, **where: object) -> list[tuple[str, str]]:
    """Each is a user's id and a group's."""
    found: list[Membership | AssertedMembership] = [*unit.find(Membership, **where)]
    found += (each for each in unit.find(AssertedMembership, **where) if counts(unit, each, asserted))
    return list(dict.fromkeys((each.user_id, each.group_id) for each in found))
