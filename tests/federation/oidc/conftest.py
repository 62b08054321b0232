import pytest

from pyramid_identity.core.configuration import Configuration
from pyramid_identity.features.federation.connectors.fetching import Away
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.connectors.oidc import OidcConnector, kept
from tests.support.client import PASSWORD
from tests.support.scripted_issuer import scripted_issuer


class Party:
    """The service, trusting one provider."""

    def __init__(self, settings, folder):
        values = {f"identity.federation.acme.{name}": value for name, value in settings.items()}
        self.connector = OidcConnector(
            "acme", Configuration(values, folder).options("federation.acme", OidcConnector.options)
        )

    def attributes(self, token):
        return self.connector.vouch({"HTTP_AUTHORIZATION": f"Bearer {token}"}, []).attributes

    def user(self, token):
        (name,) = self.attributes(token)["REMOTE_USER"]
        return name

    def refusal(self, token, error=Refused):
        """What the log says."""
        with pytest.raises(error) as caught:
            self.attributes(token)
        return caught.value.reason

    def outage(self, token):
        return self.refusal(token, Away)


@pytest.fixture
def issuer():
    with scripted_issuer() as started:
        yield started


@pytest.fixture
def trust(issuer, tmp_path):
    usual = {"issuer": issuer.url, "client_id": "cloud", "client_secret": PASSWORD}
    return lambda **settings: Party(usual | settings, tmp_path)


@pytest.fixture
def party(trust):
    return trust()


@pytest.fixture
def wait(monkeypatch):
    """Lets seconds pass for what is kept of a provider, and no others."""
    now = [0]
    monkeypatch.setattr(kept, "monotonic", lambda: now[0])
    return lambda seconds: now.append(now.pop() + seconds)
