"""The nginx that holds writes and switches. Two more of its own servers stand for the services."""

import re
import ssl
from contextlib import closing
from http.client import HTTPSConnection

import pytest
import requests

from tests.keystone.proxy import Proxy
from tests.support.routes import V3_ROUTES

LOGINS = {
    "/v3/auth/tokens",
    "/v3/ec2tokens",
    "/v3/s3tokens",
    "/v3/OS-OAUTH2/token",
    "/v3/OS-FEDERATION/identity_providers/x/protocols/x/auth",
    "/v3/OS-FEDERATION/sp/acs",
    "/v3/auth/OS-FEDERATION/websso/x",
    "/v3/auth/OS-FEDERATION/identity_providers/x/protocols/x/websso",
    "/v3/auth/OS-FEDERATION/saml2",
    "/v3/auth/OS-FEDERATION/saml2/ecp",
    "/v2.0/tokens",
}


@pytest.fixture
def proxy(tmp_path):
    proxy = Proxy(tmp_path)
    ports = {"keystone": proxy.keystone_port, "ours": proxy.our_port}
    sites = (f"server {{ listen 127.0.0.1:{port}; return 200 '{name} $request_uri'; }}" for name, port in ports.items())
    tls = ssl.create_default_context(cafile=proxy.authority)
    proxy.connect = lambda: closing(HTTPSConnection("127.0.0.1", proxy.port, context=tls))
    with proxy.serving("".join(sites)):
        yield proxy


def send(connection, method, path):
    connection.request(method, path)
    response = connection.getresponse()
    response.text = response.read().decode()
    return response


def test_every_write_is_held_and_nothing_else(proxy):
    calls = {(method, re.sub(r"\{\w+\}", "x", route.template)) for route in V3_ROUTES for method in route.operations}
    calls |= {("POST", "/v2.0/tokens"), ("DELETE", "/v2.0/tokens/x"), ("POST", "/v2.0/users"), ("HEAD", "/v3/users")}
    proxy.hold()
    with proxy.connect() as connection:
        statuses = {call: send(connection, *call).status for call in calls}
    passing = {call for call in calls if call[0] in ("GET", "HEAD")} | {("POST", path) for path in LOGINS}
    assert statuses == dict.fromkeys(calls, 503) | dict.fromkeys(passing, 200)
    held = requests.post(f"{proxy.url}/v3/users", json={}, verify=proxy.authority)
    assert (held.json()["error"]["code"], held.headers["Retry-After"]) == (503, "5")


def test_an_open_connection_switches_at_once_and_paths_pass_unchanged(proxy):
    path = "/v3/regions/a%2Fb%20c?x=%26"
    with proxy.connect() as connection:
        assert send(connection, "PUT", path).text == f"keystone {path}"
        socket = connection.sock
        proxy.run("touch switched")
        assert send(connection, "PUT", path).text == f"ours {path}"
        proxy.run("rm switched")
        assert send(connection, "GET", path).text == f"keystone {path}"
        assert connection.sock is socket


def test_it_is_not_drained_while_a_write_is_under_way(proxy):
    assert requests.get(proxy.drained_url).status_code == 409
    with proxy.connect() as write, proxy.connect() as login:
        for connection, path in ((write, "/v3/users"), (login, "/v3/auth/tokens")):
            connection.request("POST", path, headers={"Content-Length": "2", "Expect": "100-continue"})
            assert b"100 Continue" in connection.sock.recv(100)
        proxy.run("touch hold")
        assert requests.get(proxy.drained_url).status_code == 503
        write.send(b"{}")
        assert write.getresponse().read() == b"keystone /v3/users"
        assert requests.get(proxy.drained_url).status_code == 200
