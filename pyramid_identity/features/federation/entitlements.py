"""The groups and projects that a login gives its user, and taking those groups away."""

from collections.abc import Iterator

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import deletion, grants
from pyramid_identity.core.access.losses import Losses
from pyramid_identity.core.revocation import marks, predecessor
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import projects
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.mapping import Mapped
from pyramid_identity.features.federation.people import find_domain, is_name, need_domain, writing
from pyramid_identity.features.federation.records import Link, Protocol
from pyramid_identity.model.projects import LONGEST_PROJECT_NAME, NO_DOMAIN, Project
from pyramid_identity.model.record import SECOND, Json, name_key, now
from pyramid_identity.model.roles import Actor, Grant, Role, Scope
from pyramid_identity.model.users import AssertedMembership, Group, User

MINUTE = 60 * SECOND
# A membership is renewed once this part of its time has passed, or an hour, so that few logins write.
RENEWED_AFTER, RENEWED_AT_LEAST = 1 / 20, 60 * MINUTE


def settle_groups(unit: Unit, user: User, protocol: Protocol, mapped: Mapped, domain_id: str, minutes: int) -> int:
    """Returns the revision that a token needs in order to have just these groups."""
    wanted, lifetime, moment = set(group_ids(unit, mapped, domain_id)), minutes * MINUTE, now()
    _cut_short_elsewhere(unit, user, protocol, wanted, moment)
    _note_first_login(unit, user, protocol)
    held = {each.group_id: each for each in unit.find(AssertedMembership, user_id=user.id, sponsor_id=protocol.id)}
    renew_before = moment - min(lifetime * RENEWED_AFTER, RENEWED_AT_LEAST) if lifetime else 0
    is_fresh = all(
        each.verified_at >= renew_before and each.expires_at - each.verified_at == lifetime for each in held.values()
    )
    if wanted == held.keys() and is_fresh:
        return max((each.since for each in held.values()), default=0)
    writing(unit)
    losses = Losses(unit)
    dropped = [each for each in held.values() if each.group_id not in wanted]
    of_any_sponsor = unit.find(AssertedMembership, user_id=user.id)
    losses.expect([*dropped, *(each for each in of_any_sponsor if each.verified_at < each.expires_at <= moment)])
    unit.erase(*dropped)
    losses.settle()  # before the renewal, which must not revive the tokens that ended with a membership's time
    for group_id in wanted:
        old, times = held.get(group_id), {"verified_at": moment, "expires_at": moment + lifetime}
        if old:
            unit.replace(old, old.but(**times))
        else:
            id = AssertedMembership.id_of(user.id, group_id, protocol.id)
            unit.insert(
                AssertedMembership(
                    id=id, user_id=user.id, group_id=group_id, sponsor_id=protocol.id, since=unit.lock(), **times
                )
            )
    return max((held[id].since if id in held else unit.lock() for id in wanted), default=0)


def _note_first_login(unit: Unit, user: User, protocol: Protocol) -> None:
    """From then on, the stored groups limit those that the user's tokens from a predecessor name."""
    mark_ids = [marks.of_first_login(user.id, protocol.id)]
    if predecessor.trusted(unit) and not marks.oldest_allowed(unit, mark_ids):
        writing(unit)
        marks.write(unit, mark_ids)


def _cut_short_elsewhere(unit: Unit, user: User, protocol: Protocol, wanted: set[str], moment: int) -> None:
    """A group that only another protocol of the provider has named stays with the tokens of that one alone."""
    siblings = {each.id for each in unit.find(Protocol, idp_id=protocol.idp_id)} - {protocol.id}
    named = unit.find(AssertedMembership, user_id=user.id, sponsor_id=siblings)
    if dropped := [each for each in named if each.group_id not in wanted and moment < each.expires_at]:
        writing(unit)
        losses = Losses(unit)
        losses.expect(dropped)
        for each in dropped:
            unit.replace(each, each.but(expires_at=each.verified_at))
        losses.settle()


def group_ids(unit: Unit, mapped: Mapped, domain_id: str) -> Iterator[str]:
    """Providers name many groups that mean nothing here, so a name that matches none is passed over."""
    for id in mapped.group_ids:
        if not (is_name(id) and unit.get(Group, id)):
            raise Refused(f"The mapping names the group {id[:255]!r}, which does not exist.")
        yield id
    names: dict[str, set[str]] = {}
    for each in mapped.group_names:
        if is_name(each["name"]) and (domain := find_domain(unit, each.get("domain"), domain_id)):
            names.setdefault(domain.id, set()).add(name_key(each["name"]))
    for id, keys in names.items():
        yield from (group.id for group in unit.find(Group, name_key=keys, domain_id=id))


def settle_projects(unit: Unit, user: User, protocol: Protocol, mapped: Mapped, domain_id: str, is_whole: bool) -> None:
    """If the mapping `is_whole`, the user loses its other grants on projects."""
    if not (mapped.projects or is_whole):
        return
    wanted = {
        Grant.of(Actor("user", user.id), Scope("project", project_id), _role(unit, role["name"], user.domain_id).id)
        for each in mapped.projects
        for project_id in [_project(unit, each, domain_id).id]
        for role in each["roles"]
    }
    held = set(unit.find(Grant, user_id=user.id, scope_type="project", inherited=False))
    for grant in wanted - held:
        writing(unit)
        grants.give(unit, grant)
    for grant in held - wanted if is_whole else ():
        writing(unit)
        grants.take(unit, grant)
    if given := {grant.id for grant in wanted - held}:
        for link in unit.find(Link, user_id=user.id, sponsor_id=protocol.id):
            still_held = {grant.id for grant in held}.intersection(link.grant_ids or ())
            unit.replace(link, link.but(grant_ids=sorted(given | still_held)))


def _project(unit: Unit, mapped: Json, default_domain_id: str) -> Project:
    name, domain = mapped["name"].strip(), need_domain(unit, mapped.get("domain"), default_domain_id)
    if not is_name(name, LONGEST_PROJECT_NAME):
        raise Refused(
            f"The mapping names the project {name[:255]!r}, and a name has 1 to {LONGEST_PROJECT_NAME} characters."
        )
    if project := hierarchy.named(unit, Project, name, domain.id):
        return project
    writing(unit)
    return projects.create(unit, {"name": name, "domain_id": domain.id})


def _role(unit: Unit, name: str, users_domain_id: str) -> Role:
    for domain_id in (NO_DOMAIN, users_domain_id):
        if is_name(name) and (role := hierarchy.named(unit, Role, name, domain_id)):
            return role
    raise Refused(f"The mapping names the role {name[:255]!r}, which does not exist.")


def withdraw(unit: Unit, protocol: Protocol) -> None:
    """Of a provider that is disabled: as on deletion, its tokens end, and the groups that it gave."""
    marks.write(unit, [marks.of_sponsor(protocol.id)])
    deletion.Deletion(unit).run_on_all(AssertedMembership, "sponsor_id", protocol.id)
