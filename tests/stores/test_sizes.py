"""What a tenant stores cannot fill a node's memory."""

import gc
import tracemalloc

from tests.delegation.scene import Scene

LARGE = "x" * 400_000


def test_cached_tokens_do_not_hold_large_records(deploy):
    scene = Scene(deploy({"identity.cache.megabytes": "1"}))
    scene.admin.update("project", scene.project, note=LARGE)
    scene.admin.update("user", scene.user, description=LARGE)
    credentials = [scene.credential(description=LARGE) for _ in range(10)]
    tracemalloc.start()
    try:
        for credential in credentials:
            assert scene.admin.accepts(scene.client(scene.use_credential(credential)))
        gc.collect()
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert held < 2 << 20


def test_added_attributes_do_not_pile_up(admin):
    project = admin.create("project", first=LARGE)
    admin.update("project", project, second=LARGE)
    refusal = admin.patch(f"/v3/projects/{project['id']}", {"project": {"third": LARGE}}, status=400)
    assert "added attributes" in refusal.json["error"]["message"]
    assert admin.update("project", project, first=None, third=LARGE)["third"] == LARGE


def test_what_many_users_tokens_are_worked_out_from_does_not_push_out_the_results(deploy, monkeypatch):
    cloud = deploy({"identity.cache.megabytes": "1"})
    members = [cloud.persona("member", project=cloud.admin.create("project")) for _ in range(100)]
    assert all(map(cloud.admin.accepts, members * 2))
    driver, kinds = cloud.app.app.registry.identity.stores.main.driver, set()
    find = driver.find
    monkeypatch.setattr(driver, "find", lambda kind, query: kinds.add(kind.name) or find(kind, query))
    assert all(map(cloud.admin.accepts, members))
    assert not kinds & {"user", "project", "grant"}
