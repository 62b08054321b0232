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
