"""Nodes that share stores: what one changes, the other's very next answer reflects."""

from contextlib import ExitStack, closing

import pytest
from webtest import TestApp

from pyramid_identity.drivers import Query
from pyramid_identity.model.record import RECORDS
from tests.support.client import PASSWORD, Client, Cloud
from tests.support.deployments import serving
from tests.support.fixtures import SharedStore

MOVED = ("users", "catalog", "credentials", "policies")


def changes_show_at_once(one, other):
    """`other` answers before each change too, so that its cache holds the old answer."""
    admin, watcher = one.admin, other.admin
    user, group, project = admin.create("user"), admin.create("group"), admin.create("project")
    user_path, membership = f"/v3/users/{user['id']}", f"/v3/groups/{group['id']}/users/{user['id']}"
    other.login(user, project=project, status=401)
    admin.grant("reader", group=group, project=project)
    admin.put(membership)

    token = other.login(user, project=project)
    assert watcher.roles_of(token) == {"reader"}
    grant = admin.grant("member", user=user, project=project)
    assert watcher.roles_of(token) == {"member", "reader"}
    admin.delete(grant)
    assert watcher.roles_of(token) == {"reader"}

    service = admin.create("service", type="compute", name="nova")
    endpoint = admin.create("endpoint", service_id=service["id"], interface="public", url="http://nova.example")
    assert "http://nova.example" in watcher.validate(token).text
    admin.update("endpoint", endpoint, url="http://moved.example")
    assert "http://moved.example" in watcher.validate(token).text

    assert watcher.get("/v3/users?name=renamed").json["users"] == []
    admin.update("user", user, name="Renamed")
    assert watcher.named("user", "renamed")["id"] == user["id"]

    def off_and_on(kind, entity):
        for enabled in (False, True):
            admin.update(kind, entity, enabled=enabled)

    for end in (
        admin.revoke,
        lambda _: off_and_on("user", user),
        lambda _: off_and_on("project", project),
        lambda _: (admin.delete(membership), admin.put(membership)),
        lambda _: admin.update("user", user, password=f"new-{PASSWORD}"),
    ):
        token = other.login(user, project=project)
        assert watcher.accepts(token)
        end(token)
        assert not watcher.accepts(token)
        Client(other.app, token.token).get(user_path, status=401)
    other.login(user, status=401)

    token = other.login(user, f"new-{PASSWORD}")
    assert watcher.accepts(token)
    admin.delete(user_path)
    assert not watcher.accepts(token)
    watcher.get(user_path, status=404)


def test_two_processes_share_a_store(backend, new_store, tmp_path):
    settings = new_store(backend)
    SharedStore(settings).close()
    with ExitStack() as stack:
        nodes = [stack.enter_context(serving(tmp_path, settings, init=False)) for _ in range(2)]
        changes_show_at_once(*(Cloud(TestApp(node.url)) for node in nodes))


@pytest.fixture(scope="module", params=[("sql", "mongodb"), ("mongodb", "sql")], ids=" with areas on ".join)
def split(request, new_store):
    main, second = request.param
    choice = {"identity.driver": main} | {f"identity.driver.{area}": second for area in MOVED}
    with closing(SharedStore(new_store("postgresql") | new_store("mongodb") | choice)) as store:
        yield store


def rows_that_mention(store, *entities):
    found = (
        (kind.name, row)
        for each in store.identity.stores
        for kind in each.kinds
        if RECORDS[kind.name].belongs_to
        for row in each.driver.find(kind, Query())
    )
    return {name for name, row in found for entity in entities if entity["id"] in row.values()}


def test_two_nodes_share_split_stores(split):
    changes_show_at_once(*(Cloud(TestApp(split.app({"identity.cache.megabytes": size}))) for size in (4, 5)))


def test_deletions_cascade_across_stores(split):
    admin = Cloud(TestApp(split.app({}))).admin
    domain, outside = admin.create("domain"), admin.create("project")
    user, group, project = (admin.create(kind, domain_id=domain["id"]) for kind in ("user", "group", "project"))
    admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    admin.grant("member", user=user, project=outside)
    admin.grant("member", group=group, project=outside)
    admin.create("credential", user_id=user["id"], type="cert", blob="secret")
    entities = domain, user, group, project
    assert rows_that_mention(split, *entities) >= {"project", "user", "group", "membership", "grant", "credential"}

    admin.update("domain", domain, enabled=False)
    admin.delete(f"/v3/domains/{domain['id']}")
    assert rows_that_mention(split, *entities) == set()


def test_a_refused_request_writes_to_neither_store(split):
    admin = Cloud(TestApp(split.app({}))).admin
    taken, user = admin.create("user"), admin.create("user")
    before = split.contents()
    admin.patch(f"/v3/users/{user['id']}", {"user": {"name": taken["name"], "enabled": False}}, status=409)
    assert split.contents() == before
    admin.update("user", user, enabled=False)
