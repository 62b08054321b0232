"""A browser login ends in the browser that began it, on any node, and its token goes only to a listed dashboard."""

import hashlib
import re
from base64 import urlsafe_b64encode
from pathlib import Path
from urllib.parse import quote

import pytest

from pyramid_identity.core.encryption import sealed
from pyramid_identity.features.federation import login
from pyramid_identity.model.errors import Contention
from pyramid_identity.model.record import SECOND, now
from tests.federation.oidc.conftest import DASHBOARD, WEBSSO, Party
from tests.support.browser import Form
from tests.support.federated import BASE, register

MANUAL = Path(__file__).parents[3] / "docs/federation.md"
CALLBACK = "/v3/auth/OS-FEDERATION/oidc/callback"
BY_PROTOCOL = "/v3/auth/OS-FEDERATION/websso/openid"


def answer_to(issuer, asked, **claims):
    """The provider logs ann in, and sends the browser back with this query."""
    issuer.answers["/token"] = {
        "id_token": issuer.token(**{"nonce": asked["nonce"]} | claims),
        "access_token": "opaque",
    }
    return {"state": asked["state"], "code": "the-code"}


def user_of(party, page):
    form = Form(page.text)
    assert (form.action, list(form.fields), page.headers["Cache-Control"]) == (DASHBOARD, ["token"], "no-store")
    return party.cloud.admin.validate(form.fields["token"]).json["token"]["user"]["name"]


def refusal(party, path, query=None, status=401):
    page = party.cloud.app.get(path, query, status=status)
    assert page.content_type == "text/html" and page.headers["X-OpenStack-Request-ID"] in page.text
    assert Form(page.text).action is None
    return party.reason(page)


def test_a_login_stores_nothing_until_it_ends_and_then_works_once(issuer, party, store):
    before, asked = store.contents(), party.begin()
    assert store.contents() == before
    assert (asked["redirect_uri"], asked["scope"]) == (f"http://localhost{CALLBACK}", "openid profile email")
    assert user_of(party, party.cloud.app.get(CALLBACK, answer := answer_to(issuer, asked))) == "ann"
    assert "no cookie" in refusal(party, CALLBACK, answer)
    (redeemed,) = issuer.calls("/token")
    digest = hashlib.sha256(redeemed.form["code_verifier"].encode()).digest()
    assert urlsafe_b64encode(digest).decode().rstrip("=") == asked["code_challenge"]


def test_another_node_ends_it_at_the_path_that_apache_had(issuer, party, usual, deploy, caplog):
    old = usual | {"callback_path": WEBSSO, "scopes": "groups", "login_parameters": "prompt=login"}
    lines = {f"identity.federation.acme.{name}": value for name, value in old.items()}
    other = Party(deploy(lines | {"identity.federation.dashboards": DASHBOARD}), caplog)
    assert other.begin()["redirect_uri"] == f"http://localhost{WEBSSO}"
    asked = party.trust(old).begin()
    assert (asked["scope"], asked["prompt"]) == ("openid groups", "login")
    other.cloud.app.cookiejar = party.cloud.app.cookiejar
    assert user_of(other, other.cloud.app.get(WEBSSO, answer_to(issuer, asked))) == "ann"


def test_an_answer_is_no_good_in_another_browser_or_with_another_logins_cookie(issuer, party):
    answer = answer_to(issuer, party.begin())
    party.cloud.app.reset()
    party.begin()
    assert "no cookie" in refusal(party, CALLBACK, answer)
    (value,) = party.cloud.app.cookies.values()
    party.cloud.app.reset()
    page = party.cloud.app.get(CALLBACK, answer, {"Cookie": f"identity-login-{answer['state']}={value}"}, status=401)
    assert "not this login's" in party.reason(page)
    assert not issuer.calls("/token")


def test_a_login_runs_out(issuer, party, monkeypatch):
    answer = answer_to(issuer, party.begin())
    monkeypatch.setattr(sealed, "now", lambda: now() + 15 * 60 * SECOND)
    assert "older than 15 minutes" in refusal(party, CALLBACK, answer)


def test_id_tokens_and_answers_that_refuse(issuer, party):
    for claims, query, reason in (
        ({"nonce": "another"}, {}, "nonce differs"),
        ({"nonce": None}, {}, "nonce differs"),
        ({"aud": "other"}, {}, "meant for 'other'"),
        ({"aud": ["cloud", "other"], "azp": "other"}, {}, "meant for 'other'"),
        ({"exp": 1}, {}, "expired"),
        ({"sub": None}, {}, "no subject"),
        ({}, {"iss": "https://other.example"}, "The issuer is 'https://other.example'"),
        ({}, {"error": "access_denied", "error_description": "<b>\n"}, r"'access_denied': '<b>\n'"),
    ):
        assert reason in refusal(party, CALLBACK, answer_to(issuer, party.begin(), **claims) | query)
    assert len(issuer.calls("/token")) == 6


def test_a_provider_that_promises_to_name_itself_must(issuer, party):
    issuer.description["authorization_response_iss_parameter_supported"] = True
    assert "The issuer is None" in refusal(party, CALLBACK, answer_to(issuer, party.begin()))


def test_the_page_keeps_the_reason_to_the_log_and_a_client_gets_json(issuer, party):
    answer = answer_to(issuer, party.begin())
    party.cloud.admin.patch(f"{BASE}/identity_providers/acme", {"identity_provider": {"enabled": False}})
    page = party.cloud.app.get(CALLBACK, answer, status=401)
    assert "disabled" in party.reason(page) and "disabled" not in page.text
    assert party.cloud.app.get(CALLBACK, headers={"Accept": "application/json"}, status=401).json["error"]


def test_a_provider_that_is_away_gives_a_page_too(issuer, party):
    issuer.answers.clear()
    assert "status 404" in refusal(party, WEBSSO, {"origin": DASHBOARD}, 503)


def test_only_a_listed_dashboard_will_do(party):
    near = [DASHBOARD[:-1], f"{DASHBOARD}x", f"{DASHBOARD}?x", DASHBOARD.replace("https", "http"), DASHBOARD.upper()]
    for path in (WEBSSO, BY_PROTOCOL):
        for origin in (*near, "https://dashboard.example.other.example/auth/websso/"):
            assert "not in identity.federation.dashboards" in refusal(party, path, {"origin": origin})
        assert "origin" in party.cloud.app.get(path, status=400).text
        party.cloud.app.get(path, {"origin": DASHBOARD.replace("dashboard", "DashBoard")}, status=302)


def test_several_tabs_work_and_abandoned_cookies_do_not_pile_up(issuer, party):
    tabs = [party.begin() for _ in range(8)]
    assert len(party.cloud.app.cookies) == 5
    assert user_of(party, party.cloud.app.get(CALLBACK, answer_to(issuer, tabs[-1]))) == "ann"
    assert len(party.cloud.app.cookies) == 4


def test_over_tls_no_other_host_can_set_the_cookie(party):
    cookie = party.cloud.app.get(f"https://localhost{WEBSSO}", {"origin": DASHBOARD}).headers["Set-Cookie"]
    assert cookie.startswith("__Host-") and cookie.endswith("; Path=/; HttpOnly; SameSite=Lax; Secure")


def test_a_person_chooses_among_the_providers_that_take_browsers(issuer, party, usual):
    admin = party.cloud.admin
    register(admin, "ci")
    register(admin, "untrusted")
    register(admin, "off", enabled=False)
    party.trust({"issuer": issuer.url, "audiences": "cloud"}, id="ci").trust(usual, id="off")
    assert party.begin(BY_PROTOCOL)["client_id"] == "cloud"

    register(admin, "second", description="<R&D>")
    party.trust(usual | {"client_id": "second"}, id="second")
    page = party.cloud.app.get(BY_PROTOCOL, {"origin": DASHBOARD})
    assert [link.text for link in page.html.find_all("a")] == ["<R&D>", "acme"]
    assert "client_id=second" in page.click("R&").location
    assert "has this protocol" in refusal(party, f"{BY_PROTOCOL}{quote('<')}", {"origin": DASHBOARD})


def test_a_proxy_logs_in_at_once_and_its_word_chooses_the_provider(party):
    for name in ("north", "south"):
        register(party.cloud.admin, name, remote_ids=[f"https://{name}.example"])
        party.trust({"trusted_proxies": "127.0.0.1", "remote_id_attribute": "Shib-Identity-Provider"}, id=name)
    told = {"REMOTE_ADDR": "127.0.0.1", "REMOTE_USER": "bob", "Shib-Identity-Provider": "https://south.example"}
    page = party.cloud.app.post(f"{BY_PROTOCOL}?origin={DASHBOARD}", extra_environ=told)
    user = party.cloud.admin.validate(Form(page.text).fields["token"]).json["token"]["user"]
    assert (user["name"], user["OS-FEDERATION"]["identity_provider"]["id"]) == ("bob", "south")


@pytest.mark.parametrize("races, status", [(2, 200), (3, 503)])
def test_a_lost_race_does_not_spend_the_code_again(issuer, party, monkeypatch, races, status):
    issue, lost = login._issue, []

    def losing(*arguments):
        token = issue(*arguments)
        if len(lost) < races:
            lost.append(token)
            raise Contention
        return token

    monkeypatch.setattr(login, "_issue", losing)
    party.cloud.app.get(CALLBACK, answer_to(issuer, party.begin()), status=status)
    assert len(issuer.calls("/token")) == 1


def test_a_redirect_uri_may_be_outside_the_service(issuer, trust):
    party = trust(callback_path="https://localhost/redirect_uri")
    asked = party.begin()
    party.cloud.app.get(CALLBACK, answer_to(issuer, asked))
    assert asked["redirect_uri"] == issuer.calls("/token")[0].form["redirect_uri"] == "https://localhost/redirect_uri"


def test_an_answer_that_another_site_posts_without_the_cookie_is_posted_again_once(party):
    consumer, origin = f"{BASE}/sp/acs", {"Origin": "https://provider.example"}
    answer = {"SAMLResponse": '"><script>', "RelayState": "key"}
    page = party.cloud.app.post(consumer, answer, origin)
    form = Form(page.text)
    assert form.action == "" and answer.items() <= form.fields.items() and len(page.html.find_all("script")) == 1
    assert "no cookie" in party.reason(party.cloud.app.post(consumer, form.fields, origin, status=401))


def test_the_manuals_lines_for_a_proxy(party):
    lines = re.findall(r"^identity\.federation\.campus\.(\w+) = (.*)", MANUAL.read_text(), re.MULTILINE)
    register(party.cloud.admin, "campus", remote_ids=["https://campus.example"])
    party.trust(dict(lines), id="campus")

    def visit(issuer, status):
        headers, proxy = {"Remote-User": "bob", "OIDC-iss": issuer}, {"REMOTE_ADDR": "10.0.0.5"}
        return party.cloud.app.get(WEBSSO.replace("acme", "campus"), {"origin": DASHBOARD}, headers, proxy, status)

    assert user_of(party, visit("https://campus.example", 200)) == "bob"
    assert "remote_ids" in party.reason(visit("https://other.example", 401))
