"""Keys: rotation under load, and a master key that is wrong or missing."""

import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from cryptography.fernet import Fernet
from webtest import TestApp

import pyramid_identity
from pyramid_identity.drivers import SetupError
from pyramid_identity.model.bookkeeping import Key
from tests.support.client import Cloud
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini


class Deployment:
    """A store of its own, since these tests change its keys."""

    def __init__(self, settings, folder):
        self.settings = CHEAP_HASHES | settings
        self.ini = write_ini(folder / "node.ini", self.settings)
        self.master = Path(settings["identity.data_dir"]) / "master.key"
        command_here("init", self.ini)

    def start(self, master=None):
        own = {"identity.master_key_file": master} if master else {}
        return Cloud(TestApp(pyramid_identity.main({}, **self.settings, **own)))


@pytest.fixture
def deployment(new_store, tmp_path):
    return Deployment(new_store(), tmp_path)


def keys_of(cloud):
    with cloud.app.app.registry.identity.transaction() as unit:
        return unit.find(Key)


def test_rotation_fails_no_request_and_loses_no_token(deployment, tmp_path):
    copy = shutil.copy(deployment.master, tmp_path / "copy.key")
    nodes = [deployment.start(), deployment.start(copy)]
    admin = nodes[0].admin
    live, revoked = nodes[0].persona("reader"), nodes[0].persona("reader")
    admin.revoke(revoked)
    stored = admin.create("credential", user_id=live.body["user"]["id"], type="cert", blob="first secret")
    before = keys_of(nodes[0])
    done = threading.Event()

    def work(node, other):
        blobs = {}
        while not (done.is_set() and blobs):
            assert other.admin.accepts(node.rescope(live))
            assert not node.admin.accepts(revoked)
            assert node.admin.get(f"/v3/credentials/{stored['id']}").json["credential"] == stored
            made = node.admin.create("credential", user_id=stored["user_id"], type="cert", blob=f"s{len(blobs)}")
            blobs[made["id"]] = made["blob"]
        return blobs

    with ThreadPoolExecutor() as pool:
        loads = [pool.submit(work, *nodes), pool.submit(work, *reversed(nodes))]
        try:
            command_here("keys", "rotate", deployment.ini)
            command_here("keys", "stage", deployment.ini)
            command_here("keys", "rotate", deployment.ini)  # must not use the staged key, which one node lacks
            assert nodes[1].admin.accepts(nodes[0].rescope(live))
            with Path(copy).open("ab") as file:
                file.write(deployment.master.read_bytes())
            command_here("keys", "rotate", deployment.ini, "--master", "--token", "--credential")
        finally:
            done.set()
        written = {stored["id"]: "first secret", **loads[0].result(), **loads[1].result()}

    # The first master key and the first credential key are needed no longer.
    deployment.master.write_bytes(deployment.master.read_bytes().split()[-1])
    restarted = deployment.start()
    assert {key.purpose for key in before if key.id in {kept.id for kept in keys_of(restarted)}} == {"token"}
    assert restarted.admin.accepts(live)
    assert not restarted.admin.accepts(revoked)
    assert {each["id"]: each["blob"] for each in restarted.admin.get("/v3/credentials").json["credentials"]} == written


def test_a_node_whose_master_key_fell_behind_serves_on(deployment, tmp_path):
    node = deployment.start(shutil.copy(deployment.master, tmp_path / "copy.key"))
    assert "to every other node" in command_here("keys", "rotate", "--master", deployment.ini).output
    assert node.admin.accepts(node.persona("reader"))


def test_after_a_leak_every_token_can_be_ended(deployment):
    node = deployment.start()
    command_here("keys", "rotate", "--end-tokens", deployment.ini)
    node.admin.get("/v3/users", status=401)
    Cloud(node.app).admin.get("/v3/users", status=200)


def test_a_wrong_or_missing_master_key_is_refused_and_nothing_is_overwritten(deployment):
    node, right = deployment.start(), deployment.master.read_bytes()
    before = keys_of(node)
    assert deployment.master.stat().st_mode & 0o777 == 0o600
    for content, message in [(Fernet.generate_key(), "is not the one"), (b"?", "holds no"), (None, "Cannot read")]:
        deployment.master.write_bytes(content) if content else deployment.master.unlink()
        with pytest.raises(SetupError, match=message):
            deployment.start()
        for arguments in (["init"], ["keys", "rotate"], ["keys", "rotate", "--master"]):
            refusal = command_here(*arguments, deployment.ini, check=False)
            assert refusal.exit_code == 1
            assert message in refusal.output
        assert (deployment.master.read_bytes() if deployment.master.exists() else None) == content
    assert keys_of(node) == before

    deployment.master.write_bytes(right.decode().replace("\n", " \r\n").encode("utf-16"))
    assert deployment.start().admin.accepts(node.admin)
