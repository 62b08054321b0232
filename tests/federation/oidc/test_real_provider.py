"""Against oidc-provider."""

import pytest

from pyramid_identity.features.federation.connectors.interface import Refused
from tests.support.backends import go_without
from tests.support.browser import Browser
from tests.support.oidc_provider import oidc_provider
from tests.support.servers import Missing

ROOT = "http://127.0.0.1:1"
CALLBACK = f"{ROOT}/v3/auth/OS-FEDERATION/oidc/callback"


@pytest.fixture(scope="module")
def provider():
    try:
        with oidc_provider([CALLBACK, f"{ROOT}/v3/redirect_uri"]) as started:
            yield started
    except Missing as reason:
        go_without(reason)


@pytest.mark.parametrize("client, kind", [("cloud", "access_token"), ("jwt", "access_token"), ("cloud", "id_token")])
def test_bearer_tokens(provider, trust, client, kind):
    attributes = trust(**provider.settings).attributes(provider.tokens("ann", client)[kind])
    assert (attributes["REMOTE_USER"], attributes["OIDC-groups"]) == (["ann"], ["staff", "cloud-admins"])


@pytest.mark.parametrize("client", ["cloud", "jwt"])
def test_a_clients_own_token(provider, trust, client):
    token = provider.post("/token", client, grant_type="client_credentials").json()["access_token"]
    assert trust(**provider.settings).user(token) == client


def test_tokens_that_do_not_count(provider, trust):
    party, token = trust(**provider.settings), provider.tokens("ann")["access_token"]
    assert "meant for 'elsewhere'" in party.refusal(provider.tokens("ann", "stranger")["access_token"])
    provider.post("/token/revocation", "cloud", token=token)
    assert "not active" in party.refusal(token)


@pytest.mark.parametrize(
    "settings", [{}, {"client_id": "public", "client_secret": ""}, {"callback_path": "/v3/redirect_uri"}]
)
def test_a_browser(provider, trust, settings):
    departure = trust(**provider.settings | settings).connector.begin(ROOT, "key", [])
    _, answer = Browser().log_in(departure.url, "ann", ROOT)
    other_node = trust(**provider.settings | settings).connector
    assert other_node.finish(ROOT, departure.state, answer, []).attributes["name"] == ["Ann Ångström"]
    with pytest.raises(Refused):
        other_node.finish(ROOT, departure.state, answer, [])


def test_doctor(provider, trust):
    assert not list(trust(**provider.settings).connector.faults([provider.issuer]))
    faults = list(trust(**provider.settings | {"client_secret": "wrong"}).connector.faults(["other"]))
    assert "remote ids" in faults[0][1] and "client_secret" in faults[1][1]
