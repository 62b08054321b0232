"""How much requests read. Timings are the benchmark's job."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest


def driver_of(cloud):
    return cloud.app.app.registry.identity.stores.main.driver


def test_requests_share_a_read_of_the_revision_but_never_one_that_began_before_them(cloud, deploy, monkeypatch):
    other, subject = deploy({"identity.cache.megabytes": "1"}), cloud.persona("reader")
    assert cloud.admin.accepts(subject)
    read, reads, under_way, go_on = driver_of(cloud).revision, [], threading.Event(), threading.Event()

    def held_up():
        reads.append(read())
        under_way.set()
        assert go_on.wait(30)
        return reads[-1]

    monkeypatch.setattr(driver_of(cloud), "revision", held_up)
    with ThreadPoolExecutor(9) as pool:
        earlier = pool.submit(cloud.admin.accepts, subject)
        assert under_way.wait(30)
        other.admin.revoke(subject)
        later = [pool.submit(cloud.admin.accepts, subject) for _ in range(8)]
        time.sleep(0.5)  # for them to queue
        go_on.set()
    assert (earlier.result(), [each.result() for each in later]) == (True, [False] * 8)
    assert len(reads) < 9


@pytest.mark.parametrize("path", ["/v3/users", "/v3/groups/{id}/users", "/v3/role_assignments"])
def test_a_page_reads_little_more_than_it_shows(cloud, admin, monkeypatch, path):
    group, member = admin.create("group"), admin.named("role", "member")
    for user in (admin.create("user", password=None) for _ in range(40)):
        admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
        admin.grant(member, user=user, project=admin.body["project"])
    link, find, sizes, shown = path.format(id=group["id"]) + "?limit=3", driver_of(cloud).find, [], []

    def counting(kind, query):
        rows = find(kind, query)
        sizes.append(len(rows))
        return rows

    whole = admin.get(link.partition("?")[0]).json[path.rpartition("/")[2]]
    monkeypatch.setattr(driver_of(cloud), "find", counting)
    while link:
        page = admin.get(link).json
        link, shown = page["links"]["next"], shown + page[path.rpartition("/")[2]]
    assert shown == whole
    assert 0 < max(sizes) <= 5


def test_one_catalog_serves_every_project_and_user(cloud, admin, monkeypatch):
    service = admin.create("service", type="compute")
    admin.create("endpoint", service_id=service["id"], interface="public", url="http://x/$(user_id)s/$(project_id)s")
    projects = [admin.create("project") for _ in range(2)]
    users = [admin.create("user") for _ in projects]
    for user, project in zip(users, projects, strict=True):
        admin.grant("member", user=user, project=project)
    find, kinds = driver_of(cloud).find, []
    monkeypatch.setattr(driver_of(cloud), "find", lambda kind, query: kinds.append(kind.name) or find(kind, query))
    for user, project in zip(users, projects, strict=True):
        (entry,) = [each for each in cloud.login(user, project=project).body["catalog"] if each["type"] == "compute"]
        assert entry["endpoints"][0]["url"] == f"http://x/{user['id']}/{project['id']}"
    assert kinds.count("endpoint") == 1
