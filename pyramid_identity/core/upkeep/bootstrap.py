"""What a new deployment needs before anyone can log in. Only what is missing is made."""

from dataclasses import dataclass, field
from itertools import pairwise

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import grants, roles
from pyramid_identity.core.accounts import passwords
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage import facts, records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import projects
from pyramid_identity.core.upkeep import readiness
from pyramid_identity.model.catalog import INTERFACES, Endpoint, Region, Service
from pyramid_identity.model.projects import DEFAULT_DOMAIN, Project
from pyramid_identity.model.record import Json, R
from pyramid_identity.model.roles import ADMIN, MANAGER, MEMBER, READER, SERVICE, SYSTEM, Actor, Grant, Role, Scope
from pyramid_identity.model.users import User

REGION = "RegionOne"


@dataclass
class Outcome:
    created: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    password_was_set: bool = False


def initialise(identity: Identity, password: str, public_url: str, admin_url: str) -> Outcome:
    """`password` is used only if the admin user has to be created."""
    readiness.migrate(identity)
    outcome = Outcome()
    with identity.transaction() as unit:
        secret = passwords.hashed(identity.hasher, {"password": password})
        unit.lock()
        readiness.refuse_unusable(unit)
        readiness.ensure_keys(unit)
        if unit.get(Project, DEFAULT_DOMAIN) is None:
            projects.create_domain(unit, {"id": DEFAULT_DOMAIN, "name": "Default", "description": "The default domain"})
            outcome.created.append("domain Default")
        _ensure_admin(unit, outcome, secret, _ensure_roles(unit, outcome))
        if unit.is_writable(Service):
            _ensure_catalog(unit, outcome, public_url, admin_url)
    return outcome


def _ensure_roles(unit: Unit, outcome: Outcome) -> Role:
    found, new = {}, set()
    for name in (ADMIN, MANAGER, MEMBER, READER, SERVICE):
        role = hierarchy.named(unit, Role, name)
        if role is None:
            # Access rules go by these names, so a stray rename must not be easy.
            role = roles.create(unit, {"name": name, "options": {"immutable": True}})
            new.add(name)
            outcome.created.append(f"role {name}")
        found[name] = role
    # A rule between roles that both existed is missing because an operator removed it.
    for prior, implied in pairwise((ADMIN, MANAGER, MEMBER, READER)):
        if new & {prior, implied}:
            roles.imply(unit, found[prior].id, found[implied].id)
    return found[ADMIN]


def _ensure_admin(unit: Unit, outcome: Outcome, secret: Json, role: Role) -> None:
    attributes = {"name": "admin", "domain_id": DEFAULT_DOMAIN}
    project, may_create = _chosen(unit, outcome, Project, facts.ADMIN_PROJECT)
    if may_create:
        project = projects.create(unit, {**attributes, "description": "The cloud's admins hold their role here"})
        outcome.created.append("project admin")
    user, may_create = _chosen(unit, outcome, User, facts.ADMIN_USER)
    if may_create:
        # Not `users.create`, which refuses where the domain has a directory: there must be an admin.
        unit.insert(user := User.new({**attributes, **secret}))
        outcome.created.append("user admin")
        outcome.password_was_set = True
    if project:
        facts.put(unit, facts.ADMIN_PROJECT, project.id)
    if user:
        facts.put(unit, facts.ADMIN_USER, user.id)
        for scope in (SYSTEM, *([Scope("project", project.id)] if project else [])):
            if grants.give(unit, Grant.of(Actor("user", user.id), scope, role.id)):
                outcome.created.append(f"admin's grant on the {scope.type}")


def _chosen(unit: Unit, outcome: Outcome, cls: type[R], fact: str) -> tuple[R | None, bool]:
    """The admin user or project of an earlier run, even if renamed; else whether to create one."""
    earlier_id = facts.get(unit, fact)
    if earlier := unit.get(cls, earlier_id):
        return earlier, False
    namesake = hierarchy.named(unit, cls, "admin", DEFAULT_DOMAIN)
    if namesake and earlier_id:
        # A confined admin may have made it, so taking it over would be a way up.
        outcome.warnings.append(f"The {cls.kind.name} admin is not the one that init made. Rename it to get a new one.")
        return None, False
    if not namesake and not unit.is_writable(cls):
        outcome.warnings.append(f"There is no {cls.kind.name} admin, and its store is read-only.")
        return None, False
    return namesake, namesake is None


def _ensure_catalog(unit: Unit, outcome: Outcome, public_url: str, admin_url: str) -> None:
    if records.ensure(unit, Region(id=REGION)):
        outcome.created.append(f"region {REGION}")
    service = unit.first(Service, type="identity")
    if service is None:
        # Clients look for this name.
        service = records.create(unit, Service(type="identity", name="keystone", description="Identity service"))
        outcome.created.append("identity service")
    for interface in INTERFACES:
        if unit.first(Endpoint, service_id=service.id, interface=interface) is None:
            url = f"{admin_url if interface == 'admin' else public_url}/v3"
            records.create(unit, Endpoint(service_id=service.id, interface=interface, url=url, region_id=REGION))
            outcome.created.append(f"{interface} endpoint {url}")
