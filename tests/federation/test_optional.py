"""A cloud without federation does not pay for it."""

import subprocess
import sys

import pytest

from tests.support.deployments import write_ini

LIBRARIES = {"joserfc", "regex", "lxml", "xmlsec"}
PROGRAM = """
import sys, plaster, webob
app = plaster.get_loader("identity:" + sys.argv[1], protocols=["wsgi"]).get_wsgi_app()
webob.Request.blank("/v3/OS-FEDERATION/identity_providers/uni/protocols/openid/auth").get_response(app)
print(*sys.modules)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, set()),
        (
            {"identity.federation.uni.issuer": "http://127.0.0.1:1", "identity.federation.uni.client_id": "cloud"},
            {"joserfc"},
        ),
    ],
)
def test_only_the_libraries_of_the_providers_in_the_ini_are_imported(store, tmp_path, settings, expected):
    ini = write_ini(tmp_path / "node.ini", store.settings | settings)
    assert (
        LIBRARIES.intersection(subprocess.check_output([sys.executable, "-c", PROGRAM, ini], text=True).split())
        == expected
    )
