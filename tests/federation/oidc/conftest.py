from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.features.federation import settings
from pyramid_identity.features.federation.connectors.oidc import kept
from tests.support.client import PASSWORD
from tests.support.federated import log_in, register
from tests.support.scripted_issuer import scripted_issuer

DASHBOARD = "https://dashboard.example/auth/websso/"
WEBSSO = "/v3/auth/OS-FEDERATION/identity_providers/acme/protocols/openid/websso"


class Party:
    """A cloud that trusts the provider `acme`."""

    def __init__(self, cloud, caplog):
        self.cloud, self._log = cloud, caplog
        self.connectors = cloud.app.app.registry.identity.features["federation"].connectors

    def trust(self, values, folder=Path(), id="acme"):
        """As a restart with other lines in the .ini would, which takes longer than most tests."""
        lines = {f"identity.federation.{id}.{name}": value for name, value in values.items()}
        self.connectors |= settings.read(Configuration(lines, folder)).connectors
        return self

    def log_in(self, token, status=201):
        return log_in(self.cloud, "acme", {"Authorization": f"Bearer {token}"}, status=status)

    def user(self, token):
        return self.log_in(token).body["user"]["name"]

    def attributes(self, token):
        """All that a mapping would see, which no route shows."""
        return self.connectors["acme"].vouch({"HTTP_AUTHORIZATION": f"Bearer {token}"}, []).attributes

    def reason(self, response):
        """What the log says under the answer's request id."""
        (line,) = [line for line in self._log.messages if line.startswith(response.headers["X-OpenStack-Request-ID"])]
        return line

    def refusal(self, token):
        return self.reason(self.log_in(token, 401))

    def outage(self, token):
        return self.reason(self.log_in(token, 503))

    def begin(self, path=WEBSSO):
        """The query that a browser takes to the provider."""
        response = self.cloud.app.get(path, {"origin": DASHBOARD}, status=302)
        return dict(parse_qsl(urlsplit(response.location).query))


@pytest.fixture
def issuer():
    with scripted_issuer() as started:
        yield started


@pytest.fixture
def usual(issuer):
    return {"issuer": issuer.url, "client_id": "cloud", "client_secret": PASSWORD}


@pytest.fixture
def party(deploy, usual, caplog):
    party = Party(deploy({"identity.federation.dashboards": DASHBOARD}), caplog)
    party.connectors.clear()
    register(party.cloud.admin, "acme")
    return party.trust(usual)


@pytest.fixture
def trust(party, usual, tmp_path):
    return lambda **changes: party.trust(usual | changes, tmp_path)


@pytest.fixture
def wait(monkeypatch):
    """Lets seconds pass for what is kept of a provider, and no others."""
    now = [0]
    monkeypatch.setattr(kept, "monotonic", lambda: now[0])
    return lambda seconds: now.append(now.pop() + seconds)
