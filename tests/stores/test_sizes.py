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
