"""The manual's deployment: two nodes on PostgreSQL behind a real nginx, then backup, restore and upgrade."""

import configparser
import json
import re
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
import requests
from keystoneauth1.identity import Password
from keystoneauth1.session import Session

from tests.support.backends import go_without
from tests.support.client import PASSWORD
from tests.support.deployments import command, command_here
from tests.support.nginx import nginx, replaced
from tests.support.processes import BIN, free_port, running
from tests.support.servers import Missing, postgres_program

ROOT = Path(__file__).parents[2]
MANUAL = (ROOT / "docs/deploy.md").read_text()


def run_from_manual(tool, url, folder):
    (line,) = re.findall(rf"`{tool} ([^`]+)`", MANUAL)
    try:
        found = postgres_program(tool)
    except Missing as reason:
        go_without(reason)
    subprocess.run([found, *line.replace("URL", url).split()], cwd=folder, check=True)


def start_node(stack, folder, port, public_url, database, key_of=None):
    """production.ini with the manual's settings, started by the systemd unit's command."""
    folder.mkdir(mode=0o700)
    (settings,) = re.findall(r"```ini\n(.*?)```", MANUAL, re.DOTALL)
    own = {"/var/lib/pyramid-identity": folder, "https://identity.example/identity": public_url}
    settings = replaced(settings, {**own, "postgresql://identity:PASSWORD@db.example/identity": database})
    ini = folder / "production.ini"
    ini.touch(0o640)
    changes = {"[app:main]\n": f"[app:main]\n{settings}", "5000": port, "formatter = plain": "formatter = json"}
    ini.write_text(replaced((ROOT / "production.ini").read_text(), changes))
    shutil.copy(key_of / "master.key", folder) if key_of else command("init", ini)
    assert command_here("doctor", ini).output == "All is well.\n"
    unit = configparser.ConfigParser()
    unit.read(ROOT / "deploy/pyramid-identity.service")
    start = replaced(unit["Service"]["ExecStart"], {"/opt/pyramid-identity/bin": BIN, "/etc/pyramid-identity": folder})
    return stack.enter_context(running(start.split(), port))


def start_nginx(stack, folder, port, node_ports):
    certificate, key = folder / "tls.pem", folder / "tls.key"
    request = (
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=x -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(["openssl", *request.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    stack.enter_context(nginx(folder, port, node_ports, certificate, key))
    return str(certificate)


@pytest.mark.slow
def test_two_nodes_behind_nginx(new_store, tmp_path):
    database, port, node_ports = new_store("postgresql")["identity.sql.url"], free_port(), (free_port(), free_port())
    url, ini = f"https://127.0.0.1:{port}/identity", tmp_path / "first/production.ini"
    with ExitStack() as stack:
        first = start_node(stack, ini.parent, node_ports[0], url, database)
        second = start_node(stack, tmp_path / "second", node_ports[1], url, database, key_of=ini.parent)
        certificate = start_nginx(stack, tmp_path, port, node_ports)

        # A real client finds its way by discovery, the catalog and links alone.
        names = {
            "username": "admin",
            "project_name": "admin",
            "user_domain_id": "default",
            "project_domain_id": "default",
        }
        session = Session(Password(url, password=PASSWORD, **names), verify=certificate)
        assert session.get_endpoint(service_type="identity") == f"{url}/v3"
        roles, link = [], f"{url}/v3/roles?limit=2"
        while link:
            page = session.get(link).json()
            roles, link = roles + page["roles"], page["links"]["next"]
        assert [session.get(role["links"]["self"]).json()["role"] for role in roles] == roles
        assert len(roles) == 5
        assert session.get(f"{url}/v2.0").json()["version"]["links"][0]["href"] == f"{url}/v2.0/"

        for node_port in node_ports:
            node = f"http://127.0.0.1:{node_port}"
            metrics = requests.get(f"{node}/metrics", headers={"Authorization": "Bearer A-LONG-RANDOM-STRING"}).text
            assert 'route="/v3/roles/{role_id}"' in metrics
            # A proxy may also pass the prefix on.
            assert requests.get(f"{node}/identity/v3").json()["version"]["links"][0]["href"] == f"{url}/v3/"

        def status(path):
            return session.get(url + path, raise_exc=False, allow_reauth=False).status_code

        session.put(f"{url}/v3/regions/before", json={"region": {}})
        run_from_manual("pg_dump", database, tmp_path)
        session.put(f"{url}/v3/regions/after", json={"region": {}})
        assert [status("/v3/regions/after") for _ in range(4)] == [200] * 4
        run_from_manual("pg_restore", database, tmp_path)
        assert [status(f"/v3/regions/{id}") for id in ("before", "before", "after", "after")] == [200, 200, 404, 404]

        # An upgrade: init again, and one node down at a time.
        assert command_here("init", ini, OS_BOOTSTRAP_PASSWORD=None).output == "Ready.\n"
        first.terminate()
        assert first.wait(60) == 0
        assert [status("/v3/regions/before") for _ in range(4)] == [200] * 4

        entries = [json.loads(line) for line in (first.output() + second.output()).splitlines() if line[:1] == "{"]
        assert {"identity.authenticate", "identity.region.created"} <= {entry.get("event_type") for entry in entries}
