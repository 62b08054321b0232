"""Groups and their members."""

import heapq
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import assignments, deletion, memberships
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.listing import Listing, Page
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Query
from pyramid_identity.model.errors import NotFound
from pyramid_identity.model.projects import DEFAULT_DOMAIN, Project
from pyramid_identity.model.record import Json
from pyramid_identity.model.roles import Grant
from pyramid_identity.model.users import Group, Membership, User


def create(unit: Unit, attributes: Json) -> Group:
    unit.lock()
    hierarchy.need_domain(unit, attributes["domain_id"])
    return records.create(unit, Group.new(attributes))


def update(unit: Unit, id: str, changes: Json) -> Group:
    return records.update(unit, records.current(unit, Group, id), changes, fixed=("domain_id",))


def delete(unit: Unit, id: str) -> None:
    deletion.delete(unit, records.current(unit, Group, id))


def of_tenant(unit: Unit, project: Project) -> Sequence[Group]:
    """In v2.0 a group can belong to a tenant, and then goes with it."""
    if project.domain_id != DEFAULT_DOMAIN or not unit.is_writable(Group):
        return ()

    def find() -> list[Group]:
        rows = unit.stored_rows(Group, Query({"domain_id": DEFAULT_DOMAIN}))  # not those of its directory
        return [Group.from_row(row) for row in rows if row["extra"].get("tenantId") == project.id]

    return unit.remember(("tenant groups", project.id), find)


def members(unit: Unit, group_id: str, listing: Listing) -> Page[User]:
    """A page costs the same however large the group is: its memberships are in the order of their users."""
    after = Membership.of(group_id, listing.marker).id if listing.marker else None
    query = Query({"group_id": group_id}, after, None, listing.backward)
    if listing.limit is None:
        stored = iter(unit.query(Membership, query))
    else:
        stored = unit.scan(Membership, replace(query, limit=listing.first_batch))
    asserted = ({"id": each.user_id} for each in memberships.lasting(unit, group_id=group_id))
    ids = heapq.merge(
        (membership.user_id for membership in stored),
        (row["id"] for row in Query(after=listing.marker, backward=listing.backward).select(asserted)),
        reverse=listing.backward,
    )
    return listing.page_along(unit, User, (id for id, _ in groupby(ids)))


def check_member(unit: Unit, group_id: str, user_id: str) -> None:
    """A provider's word counts here, but only the provider can take it back."""
    group, user = unit.need(Group, group_id), unit.need(User, user_id)
    if not memberships.lasting(unit, user_id=user.id, group_id=group.id):
        need_member(unit, group_id, user_id)


def need_member(unit: Unit, group_id: str, user_id: str) -> Membership:
    group, user = unit.need(Group, group_id), unit.need(User, user_id)
    membership = unit.get(Membership, Membership.of(group.id, user.id).id)
    if membership is None:
        raise NotFound(f"The user {user_id} is not in the group {group_id}.")
    return membership


def add_member(unit: Unit, group_id: str, user_id: str) -> None:
    if records.ensure(unit, Membership.of(group_id, user_id)):
        _end_tokens(unit, group_id, user_id)


def remove_member(unit: Unit, group_id: str, user_id: str) -> None:
    unit.lock()
    records.delete(unit, need_member(unit, group_id, user_id))
    _end_tokens(unit, group_id, user_id)


def _end_tokens(unit: Unit, group_id: str, user_id: str) -> None:
    """Joining or leaving ends the user's tokens wherever the group has roles."""
    scopes = {scope for grant in unit.find(Grant, group_id=group_id) for scope in assignments.scopes_of(unit, grant)}
    marks.write(unit, (marks.of_user_on(user_id, scope) for scope in scopes))
