"""Groups and their members."""

from pyramid_identity.core.access import assignments
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import hierarchy
from pyramid_identity.model.errors import NotFound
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
    group = records.current(unit, Group, id)
    with assignments.ending_roleless_tokens(unit, unit.find(Grant, group_id=id)):
        records.delete(unit, group)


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
