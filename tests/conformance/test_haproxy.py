"""The real HAProxy before two nodes."""

import csv
import os
import shutil
from contextlib import ExitStack

import pytest
import requests
from webtest import TestApp

from tests.conformance.development import development_cloud, from_the_manual
from tests.support.backends import go_without
from tests.support.client import Client
from tests.support.processes import free_port, running
from tests.support.servers import eventually

FRONT = """\
defaults
    mode http
    timeout connect 10s
    timeout client 30s
    timeout server 30s
frontend front
    bind 127.0.0.1:{port}
    stats uri /balancer
    default_backend identity
"""


@pytest.mark.parametrize("check", ["option httpchk OPTIONS /healthcheck", "option httpchk"])
def test_nodes_pass_the_check_and_one_serves_when_the_other_is_gone(tmp_path, check):
    haproxy = shutil.which("haproxy", path=f"{os.environ['PATH']}:/usr/sbin") or go_without("haproxy is not installed")
    port, config = free_port(), tmp_path / "haproxy.cfg"
    url = f"http://127.0.0.1:{port}"

    def states():
        rows = csv.DictReader(requests.get(f"{url}/balancer;csv").text.splitlines())
        return {row["svname"]: (row["status"], row["check_code"]) for row in rows if row["check_status"]}

    with development_cloud(tmp_path) as one, ExitStack() as second:
        two = second.enter_context(development_cloud(tmp_path))
        backend = from_the_manual("HAProxy", "text", one).replace("option httpchk OPTIONS /healthcheck", check)
        for address, node in (("10.0.0.11:5000", one), ("10.0.0.12:5000", two)):
            assert address in backend
            backend = backend.replace(address, node.url.removeprefix("http://"))
        config.write_text(FRONT.format(port=port) + backend)
        with running([haproxy, "-db", "-f", config], port):
            eventually(lambda: states() == {"one": ("UP", "200"), "two": ("UP", "200")}, seconds=30)
            client = Client(TestApp(url), two.admin.token)
            second.close()
            eventually(lambda: states()["two"][0] == "DOWN", seconds=30)
            assert all(client.accepts(one.admin) for _ in range(4))
