"""A large deletion commits in steps. Here a step is a handful of writes."""

import pytest

from pyramid_identity.core.access import deletion
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Unavailable
from pyramid_identity.model.record import RECORDS
from tests.support.audit import SUBSCRIBED

MANY = 7


@pytest.fixture
def cloud(deploy):
    return deploy(SUBSCRIBED)


@pytest.fixture
def between_steps(monkeypatch):
    """Functions to call, one after each step, while nobody holds the lock."""
    monkeypatch.setattr(deletion, "WRITES_PER_STEP", 4)
    monkeypatch.setattr(deletion, "BATCH", 2)
    calls, lock = [], Unit.lock

    def lock_later(unit):
        if calls and unit.journal.committed and not unit.is_locked:
            calls.pop(0)()
        return lock(unit)

    monkeypatch.setattr(Unit, "lock", lock_later)
    monkeypatch.setattr("pyramid_identity.core.storage.unit.TURN_SECONDS", 0)
    return calls


class Large:
    """A domain whose group gives guests from another domain their one role, on a project outside it."""

    def __init__(self, cloud):
        self.admin = admin = cloud.admin
        self.domain, self.outside, self.role = admin.create("domain"), admin.create("project"), admin.create("role")
        self.group = admin.create("group", domain_id=self.domain["id"])
        self.guests, parent_id = [admin.create("user") for _ in range(MANY)], None
        for number, guest in enumerate(self.guests):
            project = admin.create("project", domain_id=self.domain["id"], parent_id=parent_id)
            user = admin.create("user", domain_id=self.domain["id"])
            admin.grant(self.role, user=user, project=project)
            admin.grant("reader", user=user, project=self.outside)
            admin.update("user", guest, default_project_id=project["id"])
            admin.put(f"/v3/groups/{self.group['id']}/users/{guest['id']}")
            parent_id = project["id"] if number % 3 < 2 else None
        admin.grant(self.role, group=self.group, project=self.outside)
        self.tokens = [cloud.login(guest, project=self.outside) for guest in self.guests]

    def path(self, kind):
        if kind == "domain":
            self.admin.update("domain", self.domain, enabled=False)
        return f"/v3/{kind}s/{getattr(self, 'outside' if kind == 'project' else kind)['id']}"


def orphans(store):
    contents = store.contents()
    ids = {cls: {record.id for record in records} for cls, records in contents.items()}
    return [
        record
        for cls, records in contents.items()
        for record in records
        for field, owner in cls.belongs_to.items()
        if getattr(record, field) and getattr(record, field) not in ids[RECORDS[owner]]
    ]


def fail():
    raise Unavailable("The database is not available.")


@pytest.mark.parametrize("kind", ["domain", "group", "role", "project"])
def test_others_write_between_the_steps_and_nothing_is_left(cloud, store, between_steps, kind):
    large, admin = Large(cloud), cloud.admin
    path, late = large.path(kind), admin.create("user")

    def add_more():
        assert not orphans(store)
        admin.create("user", domain_id=large.domain["id"])
        admin.put(f"/v3/groups/{large.group['id']}/users/{late['id']}")
        admin.grant(large.role, user=late, project=large.outside)

    between_steps.append(add_more)
    admin.delete(path, status=204)
    assert not between_steps
    admin.get(path, status=404)
    assert not orphans(store)
    if kind == "domain":
        assert not any("default_project_id" in user for user in admin.get("/v3/users").json["users"])
    if kind != "project":
        for guest in large.guests:
            admin.grant("member", user=guest, project=large.outside)
    assert not any(map(admin.accepts, large.tokens))


def test_one_that_is_cut_short_is_audited_and_finished_by_a_second(cloud, store, between_steps, events):
    large, admin = Large(cloud), cloud.admin
    path = large.path("domain")
    events.clear()
    between_steps.extend([lambda: None, lambda: None, fail])
    admin.delete(path, status=503)
    assert not orphans(store)
    assert len(events) > 3 * deletion.WRITES_PER_STEP
    admin.delete(path, status=204)
    for kind in ("project", "user"):
        deleted = [each.payload["resource_info"] for each in events if each.event_type == f"identity.{kind}.deleted"]
        assert len(deleted) == len(set(deleted)) == MANY


def test_enabling_the_domain_stops_it(cloud, between_steps):
    large, admin = Large(cloud), cloud.admin
    between_steps.append(lambda: admin.update("domain", large.domain, enabled=True))
    admin.delete(large.path("domain"), status=403)
    assert admin.get(f"/v3/users?domain_id={large.domain['id']}").json["users"]


def test_a_refused_one_writes_nothing(cloud, store, between_steps):
    large, admin = Large(cloud), cloud.admin
    admin.create("project", domain_id=large.domain["id"], options={"immutable": True})
    path = large.path("domain")
    before = store.contents()
    admin.delete(path, status=403)
    assert store.contents() == before


@pytest.mark.parametrize("role", ["admin", "manager"])
def test_a_tenants_group_goes_with_it_only_within_the_callers_reach(cloud, admin, role):
    steward, tenant = cloud.persona(role, domain={"id": "default"}), admin.create("project")
    group = admin.create("group", tenantId=tenant["id"])
    admin.grant("member", group=group, project=admin.create("project"))
    beyond = admin.grant("reader", group=group)
    steward.delete(f"/v3/projects/{tenant['id']}", status=403)
    admin.head(beyond, status=204)
    admin.delete(beyond)
    steward.delete(f"/v3/projects/{tenant['id']}", status=204)
    admin.get(f"/v3/groups/{group['id']}", status=404)
