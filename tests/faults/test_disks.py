"""A disk that fills, and a database that goes back in time."""

import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from webtest import TestApp

from tests.faults.load import call
from tests.support.backends import go_without
from tests.support.client import Cloud, unique
from tests.support.deployments import write_ini
from tests.support.processes import BIN, free_port, running
from tests.support.servers import eventually

# The node gets a small disk that no other process sees.
PRIVATE_MOUNTS = ["unshare", "--user", "--map-root-user", "--mount"]
ON_A_SMALL_DISK = 'mount -t tmpfs -o size=6m tmpfs "$1" && cp "$2"/* "$1" && exec "$3" "$4"'


@pytest.mark.parametrize("backend", ["sqlite"])
def test_full_disk(store, stack, tmp_path, report):
    if not shutil.which("unshare") or subprocess.run([*PRIVATE_MOUNTS, "true"]).returncode:
        go_without("a small disk needs Linux's user namespaces")
    port, disk = free_port(), tmp_path / "disk"
    disk.mkdir()
    ini = write_ini(tmp_path / "node.ini", {"identity.data_dir": disk}, port)
    arguments = [disk, store.settings["identity.data_dir"], BIN / "pserve", ini]
    process = stack.enter_context(running([*PRIVATE_MOUNTS, "sh", "-c", ON_A_SMALL_DISK, "sh", *arguments], port))
    disk, url = Path(f"/proc/{process.pid}/root{disk}"), f"http://127.0.0.1:{port}"
    (disk / "ballast").write_bytes(bytes(3 << 20))
    cloud = Cloud(TestApp(url))
    admin, reader = cloud.admin, cloud.persona("reader")

    def write():
        return call(url, "POST", "/v3/groups", admin.token, {"group": {"name": unique("g"), "description": "x" * 250}})

    answers = [write() for _ in range(200)]
    acknowledged = {answer.body["group"]["id"] for answer in answers if answer.status == 201}
    report(f"{len(acknowledged)} writes were acknowledged, and {len(answers) - len(acknowledged)} got 503")
    assert {answer.status for answer in answers} == {201, 503}
    assert shutil.disk_usage(disk).free < 1 << 16
    assert "disk is full" in process.output()
    assert admin.accepts(reader)
    refused = admin.revoke(reader, status=[204, 503]).status_int == 503  # a small write may still fit
    assert admin.accepts(reader) == refused

    (disk / "ballast").unlink()
    acknowledged.add(write().body["group"]["id"])
    assert {group["id"] for group in admin.get("/v3/groups").json["groups"]} == acknowledged
    shutil.copytree(disk, tmp_path / "copy")
    with closing(sqlite3.connect(tmp_path / "copy/identity.db")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert {id for (id,) in connection.execute("SELECT id FROM identity_group")} == acknowledged


def copy_database(server, source, target):
    """A server's files while it is stopped; SQLite's pages while it is in use, as `.backup` and `.restore` do."""
    if server:
        server.stop()
        shutil.rmtree(target, ignore_errors=True)
        subprocess.run(["cp", "-a", source, target], check=True)
        server.start()
    else:
        with closing(sqlite3.connect(source)) as one, closing(sqlite3.connect(target)) as other:
            one.backup(other)


def test_older_backup_restored(server, store, start_node, tmp_path, report):
    """One node looks straight after the restore. The other looks only once writing has passed the lost revision."""
    live = server.home if server else Path(store.settings["identity.data_dir"], "identity.db")
    nodes = prompt, late = start_node(), start_node()
    admin = prompt.admin
    project, old_user = admin.create("project"), admin.create("user", name="before")
    admin.grant("reader", user=old_user, project=project)
    old_token = prompt.login(old_user, project=project)

    def copy(source, target):
        copy_database(server, source, target)
        eventually(lambda: admin.validate(admin, status=[200, 503]).status_int == 200)

    copy(live, tmp_path / "backup")
    admin.update("user", old_user, name="after")
    admin.grant("member", user=old_user, project=project)
    lost_token, later_token = prompt.persona("admin"), prompt.login(old_user, project=project)

    def seen_by(node):
        name = node.admin.get(f"/v3/users/{old_user['id']}").json["user"]["name"]
        return name, node.admin.roles_of(old_token), node.admin.accepts(lost_token)

    assert [seen_by(node) for node in nodes] == [("after", {"member", "reader"}, True)] * 2
    copy(tmp_path / "backup", live)
    assert seen_by(prompt) == ("before", {"reader"}, False)
    for _ in range(20):
        admin.create("group")
    eventually(lambda: late.admin.validate(late.admin, status=[200, 503]).status_int == 200)
    assert seen_by(late) == ("before", {"reader"}, False)

    # This token carries a revision that the store has lost, and must end like any other.
    assert late.admin.accepts(later_token)
    admin.update("user", old_user, password="another-password-9")
    assert not late.admin.accepts(later_token)
    report("both nodes answered from the backup, with no restart")
