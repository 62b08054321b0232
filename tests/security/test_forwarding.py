"""Only the request speaks for the request: neither forwarded headers nor the server's own environment do."""

import pytest

from tests.support.client import login_body

FORWARDED = {
    "Forwarded": "for=10.9.9.9;host=forged.example;proto=https",
    "X-Forwarded-For": "10.9.9.9",
    "X-Forwarded-Host": "forged.example",
    "X-Forwarded-Proto": "https",
    "X-Forwarded-Prefix": "/forged",
    "Remote-User": "admin",
    "Remote-Addr": "10.9.9.9",
    "Script-Name": "/forged",
}
EXTERNAL = {"identity.auth.methods": "password external"}


@pytest.mark.slow
@pytest.mark.parametrize("server", ["main", "granian"])
def test_forwarded_headers_count_for_nothing(serve, server):
    by_proxy = {"identity.external.trusted_proxies": "10.9.9.9", "identity.external.header": "Remote-User"}
    cloud = serve(EXTERNAL | by_proxy, server)
    cloud.anonymous.post("/v3/auth/tokens", login_body({"external": {}}), headers=FORWARDED, status=401)
    (link,) = cloud.anonymous.get("/v3", headers=FORWARDED).json["version"]["links"]
    assert link["href"] == f"{cloud.url}/v3/"


@pytest.mark.slow
def test_a_variable_of_the_process_is_no_part_of_a_request(serve, monkeypatch):
    """granian begins each request's WSGI environment with a copy of the process's."""
    monkeypatch.setenv("REMOTE_USER", "admin")
    monkeypatch.setenv("HTTP_X_AUTH_TOKEN", serve().admin.token)
    cloud = serve(EXTERNAL | {"identity.external.trusted_proxies": "127.0.0.1"}, "granian")
    cloud.anonymous.post("/v3/auth/tokens", login_body({"external": {}}), status=401)
    cloud.anonymous.get("/v3/users", status=401)
