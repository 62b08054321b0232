"""The admin project, and who loses the run of the cloud."""

from collections import defaultdict
from collections.abc import Iterator

from pyramid_identity.core.storage import facts
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.bookkeeping import Fact
from pyramid_identity.model.projects import DEFAULT_DOMAIN, Project
from pyramid_identity.model.record import new_id
from pyramid_identity.model.roles import ADMIN, SYSTEM, Actor, Grant, Implication, Role
from pyramid_identity.model.users import Group, Membership, User


def admin_project(plan: Plan, conf: Conf) -> Project | None:
    name, domain_name = conf.get("resource", "admin_project_name"), conf.get("resource", "admin_project_domain_name")
    if not (name and domain_name):  # Keystone heeds neither alone
        name, domain_name = "admin", "Default"
    projects = plan.of(Project).values()
    domain_ids = {each.id for each in projects if each.is_domain and each.name == domain_name}
    project = next((each for each in projects if each.name == name and each.domain_id in domain_ids), None)
    if project:
        plan.notes.append(f"The admin project is {name!r} ({project.id}) in {domain_name!r}.")
    else:
        plan.notes.append(f"There is no project {name!r} in {domain_name!r} to be the admin project.")
    return project


def confined(plan: Plan, project: Project | None) -> list[str]:
    """Those who run the cloud in Keystone, where `admin` anywhere does, and under `confined` do not."""
    places: dict[Actor, set[str]] = defaultdict(set)
    staying = _staying(plan, project)
    for actor, grant in _admin_grants(plan):
        if actor not in staying:
            places[actor].add(describe(plan.of(Project)[grant.scope_id]))
    lines = []
    for actor in sorted(places):
        record = plan.of(User).get(actor.id) if actor.type == "user" else plan.of(Group).get(actor.id)
        who = describe(record) if record else f"{actor.type} {actor.id} of a directory"
        lines.append(f"The {who}, admin of {', '.join(sorted(places[actor]))}")
    return lines


def _staying(plan: Plan, project: Project | None) -> set[Actor]:
    above = {each.id for each in _ancestors(plan, project)}
    return {
        actor
        for actor, grant in _admin_grants(plan)
        if grant.scope == SYSTEM
        or (grant.scope_id in above if grant.inherited else project and grant.scope_id == project.id)
    }


def settle(plan: Plan, project: Project | None) -> None:
    plan.confined_admins, staying = confined(plan, project), _staying(plan, project)
    if not staying:
        plan.notes.append("Nobody has admin on the system or the admin project, so nobody runs a confined cloud.")
    # `init` makes these two the cloud's admins. With an id that nothing has, it will not take over a namesake.
    admins = (user for user in plan.of(User).values() if Actor("user", user.id) in staying)
    user = next((each for each in admins if (each.name, each.domain_id) == ("admin", DEFAULT_DOMAIN)), None)
    plan.add(Fact(id=facts.ADMIN_USER, value=user.id if user else new_id()))
    plan.add(Fact(id=facts.ADMIN_PROJECT, value=project.id if project else new_id()))


def _ancestors(plan: Plan, project: Project | None) -> Iterator[Project]:
    while project and (project := plan.of(Project).get(project.parent_id or project.domain_id)):
        yield project


def _admin_grants(plan: Plan) -> Iterator[tuple[Actor, Grant]]:
    """Each grant that gives `admin`, also by implication: for its actor, and for each member of that."""
    role_ids = {role.id for role in plan.of(Role).values() if role.name_key == ADMIN and not role.domain_id}
    rules = plan.of(Implication).values()
    while more := {rule.prior_role_id for rule in rules if rule.implied_role_id in role_ids} - role_ids:
        role_ids |= more
    members = defaultdict(list)
    for membership in plan.of(Membership).values():
        members[membership.group_id].append(Actor("user", membership.user_id))
    for grant in plan.of(Grant).values():
        if grant.role_id in role_ids:
            yield from ((actor, grant) for actor in (grant.actor, *members.get(grant.group_id or "", ())))
