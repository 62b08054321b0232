"""For `explain`: what a user has from identity providers."""

from collections.abc import Iterator
from urllib.parse import unquote

from pyramid_identity.api.http.formats import timestamp
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.explanation import named
from pyramid_identity.features.federation.records import Link
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import now
from pyramid_identity.model.roles import Grant, Role
from pyramid_identity.model.users import AssertedMembership, Group, User


def lines(identity: Identity, unit: Unit, user: User, place: Project) -> Iterator[str]:
    for link in unit.find(Link, user_id=user.id):
        state = "" if link.is_in_force(unit) else ", which is disabled or deleted"
        yield f"From the provider {link.idp_id!r} by {link.protocol_id!r}{state}:"
        how = "whose login made the user" if link.is_ephemeral else "linked by an admin"
        yield f"  the subject {unquote(link.unique_id)!r}, {how}"
        for each in unit.find(AssertedMembership, user_id=user.id, sponsor_id=link.sponsor_id):
            lasts = (
                f"until {timestamp(each.expires_at)}" if now() < each.expires_at else "only in the tokens of its logins"
            )
            group = unit.need(Group, each.group_id)
            yield f"  the group {group.name!r}, asserted at {timestamp(each.verified_at)}, {lasts}"
        for grant in unit.find(Grant, id=set(link.grant_ids or ())):
            role, project = unit.need(Role, grant.role_id), unit.need(Project, grant.scope_id)
            yield f"  the role {role.name!r} on {named(project)}, granted at a login"
