"""What a request costs in a large store, against a small one. Nothing that it asks for is in the cache."""

import time
from contextlib import ExitStack, closing
from statistics import median

from webtest import TestApp

from pyramid_identity.core import hierarchy, tokens
from pyramid_identity.core.storage.unit import batches
from pyramid_identity.model.catalog import Endpoint, Service
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import DAY, new_id, now
from pyramid_identity.model.roles import Actor, Grant, Role, Scope
from pyramid_identity.model.tokens import Proof, Revocation
from pyramid_identity.model.users import Group, Membership, User
from tests.support.backends import BACKENDS, fresh_store
from tests.support.client import PASSWORD, Cloud
from tests.support.fixtures import SharedStore

SMALL, LARGE, MOST_GROWTH = 1000, 100_000, 1.5
SAMPLES = 150


class Filled:
    """A store with `size` users, projects, grants, revocations and members of one group."""

    def __init__(self, stack, backend, size):
        store = stack.enter_context(closing(SharedStore(stack.enter_context(fresh_store(backend, durable=False)))))
        self.identity, secret = store.identity, store.identity.hasher.hash(PASSWORD)
        with self.identity.transaction() as unit:
            self.role_id = hierarchy.named(unit, Role, "member").id
        ids = sorted(new_id() for _ in range(size))
        self.users = [User(id=id, name=f"user-{id[::-1]}", domain_id="default", password_hash=secret) for id in ids]
        self.projects = [Project(id=id, name=id[::-1], domain_id="default", parent_id="default") for id in ids]
        self.grants = sorted((self.grant(Actor("user", id), id) for id in ids), key=lambda grant: grant.id)
        self.group = Group(name="everyone", domain_id="default")
        members = [Membership.of(self.group.id, id) for id in ids]
        revoked = [Revocation(expires_at=now() + DAY, discard_at=now() + DAY) for _ in ids]
        self.insert(self.users, self.projects, self.grants, [self.group], members, revoked)
        self.cloud = Cloud(TestApp(store.app({})))

    def grant(self, actor, project_id):
        return Grant.of(actor, Scope("project", project_id), self.role_id)

    def insert(self, *lists):
        for batch in (batch for records in lists for batch in batches(records)):
            with self.identity.transaction() as unit:
                unit.insert(*batch)

    def validation(self, index):
        with self.identity.transaction() as unit:
            token = tokens.issue(unit, Proof(self.users[index].id), Scope("project", self.projects[index].id))
        return lambda: self.cloud.admin.validate(token.text, status=200)

    def login(self, index):
        user = {"name": self.users[index].name, "domain": {"id": "default"}, "password": PASSWORD}
        return lambda: self.cloud.authenticate({"password": {"user": user}}, project={"id": self.projects[index].id})

    def get(self, path):
        return lambda: self.cloud.admin.get(path, status=200)

    def cost(self, call):
        """In seconds, with nothing but the caller's own token in the cache."""
        self.cloud.app.app.registry.identity.cache.forget()
        self.cloud.admin.validate(self.cloud.admin)
        start = time.perf_counter()
        call()
        return time.perf_counter() - start


# Each makes a call about the record at an index.
CALLS = {
    "Validation": Filled.validation,
    "Login": Filled.login,
    "User by name": lambda s, i: s.get(f"/v3/users?name={s.users[i].name}"),
    "Project by name": lambda s, i: s.get(f"/v3/projects?name={s.projects[i].name}&domain_id=default"),
    "Page of users": lambda s, i: s.get(f"/v3/users?domain_id=default&limit=50&marker={s.users[i].id}"),
    "Page of projects": lambda s, i: s.get(f"/v3/projects?limit=50&marker={s.projects[i].id}"),
    "Page of a group": lambda s, i: s.get(f"/v3/groups/{s.group.id}/users?limit=50&marker={s.users[i].id}"),
    "Page of assignments": lambda s, i: s.get(f"/v3/role_assignments?limit=50&marker={s.grants[i].id}"),
    "… effective": lambda s, i: s.get(f"/v3/role_assignments?effective&limit=50&marker={s.grants[i].id}"),
    "… of one user": lambda s, i: s.get(f"/v3/role_assignments?effective&include_names&user.id={s.users[i].id}"),
}


def _growth(small, large, make_call):
    costs = {small: [], large: []}
    for sample in range(SAMPLES):
        for store, found in costs.items():
            # The last page is shorter, so the samples stop well before it.
            found.append(store.cost(make_call(store, len(store.users) * sample // (2 * SAMPLES))))
    return median(costs[large]) / median(costs[small])


def _tenfold(store, add):
    """What a validation costs with 1,000 of something, against 100."""
    costs = []
    for count in (100, 900):
        add(store, count)
        costs.append(median(store.cost(store.validation(0)) for _ in range(25)))
    return costs[1] / costs[0]


def _join_groups(store, count):
    groups = [Group(name=new_id(), domain_id="default") for _ in range(count)]
    grants = [store.grant(Actor("group", group.id), store.projects[0].id) for group in groups]
    store.insert(groups, [Membership.of(group.id, store.users[0].id) for group in groups], grants)


def _add_endpoints(store, count):
    services = [Service(type=new_id()) for _ in range(count)]
    url = "https://service.example/v2/$(project_id)s"
    store.insert(services, [Endpoint(service_id=service.id, interface="public", url=url) for service in services])


def run(report, backends=BACKENDS):
    rows = {}
    for backend in backends:
        with ExitStack() as stack:
            small, large = Filled(stack, backend, SMALL), Filled(stack, backend, LARGE)
            for title, make_call in CALLS.items():
                rows.setdefault((title, MOST_GROWTH), []).append(_growth(small, large, make_call))
            rows.setdefault(("Validation, 1,000 groups against 100", 10), []).append(_tenfold(small, _join_groups))
            rows.setdefault(("Validation, 1,000 endpoints against 100", 10), []).append(_tenfold(large, _add_endpoints))
    report.table(f"Cost with {LARGE:,} records against {SMALL:,}", *backends, "Goal")
    for (title, goal), ratios in rows.items():
        report.row(title, *(f"{ratio:.2f}" for ratio in ratios), report.at_most(title, max(ratios), goal))
