"""Keys, on real servers: rotated under load, and a master key that is wrong or missing."""

import subprocess
from itertools import chain
from pathlib import Path

from cryptography.fernet import Fernet

from tests.faults.load import call, repeating
from tests.support.client import PASSWORD, login_body
from tests.support.deployments import command, write_ini
from tests.support.processes import BIN, free_port

ROTATIONS = 3


def test_rotation_under_load(start_node, report):
    nodes = start_node(), start_node()
    admin, live = nodes[0].admin, nodes[0].persona("reader")
    user_id = live.body["user"]["id"]
    credential = {"credential": {"user_id": user_id, "type": "cert", "blob": "a secret"}}
    login = login_body({"password": {"user": {"id": user_id, "password": PASSWORD}}})

    def steps(one, other):
        def write_and_read():
            made = call(one.url, "POST", "/v3/credentials", admin.token, credential)
            return call(other.url, "GET", f"/v3/credentials/{made.body['credential']['id']}", admin.token)

        yield write_and_read
        yield lambda: call(one.url, "POST", "/v3/auth/tokens", body=login)
        yield lambda: call(one.url, "GET", "/v3/auth/tokens", admin.token, subject=live.token)

    with repeating(*steps(*nodes), *steps(*reversed(nodes))) as results:
        for _ in range(ROTATIONS):
            command("keys", "rotate", "--token", "--credential", "--master", nodes[0].process.ini)
    answers = list(chain(*results))
    report(f"{ROTATIONS} rotations of all three keys during {len(answers)} operations, none failed")
    assert {answer.status for answer in answers} == {200, 201}
    restarted = start_node().admin
    assert restarted.accepts(live)
    assert {each["blob"] for each in restarted.get("/v3/credentials").json["credentials"]} == {"a secret"}


def test_wrong_or_missing_master_key(store, start_node, tmp_path, report):
    ini = write_ini(tmp_path / "refused.ini", store.settings, free_port())
    master = Path(store.settings["identity.data_dir"], "master.key")
    right, before = master.read_bytes(), store.contents()
    for content, cause in ((Fernet.generate_key(), "is not the one"), (None, "Cannot read the master key")):
        master.write_bytes(content) if content else master.unlink()
        server = subprocess.run([BIN / "pserve", ini], capture_output=True, text=True, timeout=120)
        for refusal in (server, command("init", ini, check=False)):
            assert refusal.returncode == 1
            assert cause in refusal.stderr and "Traceback" not in refusal.stderr
        assert (master.read_bytes() if master.exists() else None) == content
    master.write_bytes(right)
    assert store.contents() == before
    admin = start_node().admin
    assert admin.accepts(admin)
    report("the server and init refused, and wrote nothing")
