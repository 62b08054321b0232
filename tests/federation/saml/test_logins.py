"""The steps of a SAML login, and this service's own metadata and key."""

import importlib.util
import re
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from lxml import etree
from webtest import TestApp

import pyramid_identity
from tests.federation.saml.site import ASKS_FOR_ECP, AUTH, PAOS, Site, changed, cookie_of
from tests.support import saml_messages as paper
from tests.support.client import Cloud
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini
from tests.support.federated import BASE, register
from tests.support.saml_messages import attribute, encrypted, response, signed


def test_an_answer_works_once_on_all_nodes_together(either_login, deploy, saml_settings):
    login, other = either_login, deploy(saml_settings(timeout=9))
    assertion = signed(login.assertion())
    assert login.user(response(assertion), node=other) == "ann"
    for node in (other, login.site.cloud):
        assert "used before" in login.refusal(response(assertion), node=node)


def test_an_answer_is_remembered_for_as_long_as_any_confirmation_lasts(site, monkeypatch):
    login = site.browser_login()
    soon = re.search("<saml:SubjectConfirmationData.*?/>", assertion := login.assertion())[0]
    later = changed(soon, 'NotOnOrAfter=".*?"', f'NotBefore="{paper.at(400)}" NotOnOrAfter="{paper.at(1800)}"')
    message = response(
        signed(changed(assertion, "<saml:Conditions .*?>", "<saml:Conditions>").replace(soon, soon + later))
    )
    assert login.user(message) == "ann"
    for name, per_second in (("time", 1), ("time_ns", 10**9)):
        real = getattr(paper.time, name)
        monkeypatch.setattr(paper.time, name, lambda real=real, unit=per_second: real() + 550 * unit)
    assert "used before" in login.refusal(message)


def test_an_answer_to_one_login_does_not_end_another(site):
    for begin in (site.browser_login, site.ecp_login):
        assert "another request" in begin().refusal(response(signed(begin().assertion())))


def test_a_ticket_works_once_and_with_its_own_provider(site, login, deploy, saml_settings, metadata):
    both = deploy(saml_settings() | {"identity.federation.rival.metadata": str(metadata)})
    register(both.admin, "rival", protocol="saml2", remote_ids=[paper.RIVAL])
    ticket = cookie_of(posted := login.post(response(signed(login.assertion()))))
    assert "HttpOnly" in posted.headers["Set-Cookie"]
    assert site.call("GET", AUTH.replace("campus", "rival"), headers=ticket, node=both).status_int == 401
    assert site.call("GET", AUTH, headers={"Cookie": ticket["Cookie"] + "x"}).status_int == 401
    assert site.call("GET", AUTH, headers={"Cookie": f"odd=\xff; {ticket['Cookie']}"}, node=both).status_int == 201
    assert "used before" in site.reason(site.call("GET", AUTH, headers=ticket))


def test_beginning_and_a_refusal_store_nothing(site, store):
    before = store.contents()
    for login in (site.browser_login(), site.ecp_login()):
        login.refusal(response(login.assertion()))
    assert store.contents() == before


def test_a_provider_that_is_disabled_meanwhile_logs_nobody_in(site, login):
    posted = login.post(response(signed(login.assertion())))
    site.cloud.admin.patch(f"{BASE}/identity_providers/campus", {"identity_provider": {"enabled": False}})
    assert "disabled" in site.reason(site.call("GET", AUTH, headers=cookie_of(posted)))
    assert "disabled" in site.reason(site.call("GET", AUTH, headers=ASKS_FOR_ECP))
    assert "disabled" in login.refusal(response(signed(login.assertion())))


def test_requests_are_signed_if_the_metadata_asks(site, metadata):
    for wanted in (False, True):
        metadata.write_text(
            changed(paper.entity(), "<IDPSSODescriptor", rf'\g<0> WantAuthnRequestsSigned="{wanted:d}"')
        )
        assert ("Signature" in site.browser_login().query) == wanted
        assert (site.ecp_login().request.find("{*}Signature") is not None) == wanted


def test_of_nodes_that_get_one_answer_at_once_one_accepts(site, deploy, saml_settings):
    nodes = [site.cloud, deploy(saml_settings(timeout=9))] * 3
    for login, accepted in ((site.browser_login(), 200), (site.ecp_login(), 201)):
        with ThreadPoolExecutor(len(nodes)) as threads:
            answers = list(threads.map(partial(login.finish, response(signed(login.assertion()))), nodes))
        assert sorted(answer.status_int for answer in answers) == [accepted, *[401] * 5]


def test_a_client_that_speaks_no_ecp_is_refused(site):
    assert "speaks ECP" in site.reason(site.call("GET", AUTH))
    assert "not a SAML response" in site.reason(site.call("POST", f"{BASE}/sp/acs", b"<a/>", PAOS))


def test_a_thousand_groups_need_no_large_cookie(login):
    groups = attribute("groups", *(f"{number:032x}" for number in range(1000)))
    assert len(login.post(response(signed(login.assertion(attributes=groups)))).headers["Set-Cookie"]) < 400


def test_a_host_header_does_not_make_this_cloud_another(site):
    """Or a service that the user logs in to could bring its own assertion here."""
    root = "http://other.example"
    message = paper.assertion(
        f"{root}{BASE}/sp/metadata", f"{root}{BASE}/sp/acs", None, attributes=attribute("openstack_user", "a")
    )
    body, host = paper.envelope(response(signed(message))).encode(), {"Host": "other.example"}
    assert "public_url" in site.reason(site.call("POST", f"{BASE}/sp/acs", body, PAOS | host))
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert "public_url" in site.reason(site.call("POST", f"{BASE}/sp/acs", b"SAMLResponse=", form | host))
    admin = site.cloud.admin
    admin.create(
        "endpoint",
        service_id=admin.get("/v3/services").json["services"][0]["id"],
        interface="public",
        url=f"{root}/v3/",
    )
    assert site.call("POST", f"{BASE}/sp/acs", body, PAOS | host).status_int == 302


def addresses(site, query=""):
    root = etree.fromstring(site.call("GET", f"{BASE}/sp/metadata{query}").body)
    return [root.get("entityID"), *(each.get("Location") for each in root.iter("{*}AssertionConsumerService"))]


def test_a_provider_keeps_the_names_that_it_knew_apache_by(site_with):
    site = site_with(entity_id="urn:old", callback_path="/mellon/postResponse", ecp_path="/mellon/paosResponse")
    old = ["urn:old", "http://localhost/mellon/postResponse", "http://localhost/mellon/paosResponse"]
    assert addresses(site, "?idp_id=campus") == old
    assert addresses(site) == [f"http://localhost{BASE}/sp/{name}" for name in ("metadata", "acs", "acs")]
    for login, consumer in ((site.browser_login(), old[1]), (site.ecp_login(), old[2])):
        assert (login.request[0].text, login.consumer) == (old[0], consumer)
        assert login.user(response(signed(login.assertion()))) == "ann"


def published_certificate(cloud):
    text = etree.fromstring(cloud.anonymous.get(f"{BASE}/sp/metadata").body).findtext(".//{*}X509Certificate")
    return f"-----BEGIN CERTIFICATE-----\n{text}\n-----END CERTIFICATE-----\n"


@pytest.mark.slow
def test_the_key_that_is_made_outlasts_a_rotation_and_a_copy(tmp_path, metadata, caplog):
    def cloud_of(name):
        settings = {"identity.data_dir": str(tmp_path / name), "identity.federation.campus.metadata": str(metadata)}
        ini = write_ini(tmp_path / f"{name}.ini", settings)
        return ini, lambda: Cloud(TestApp(pyramid_identity.main({}, **CHEAP_HASHES, **settings)))

    (old_ini, old), (new_ini, new) = cloud_of("old"), cloud_of("new")
    command_here("init", old_ini)
    site = Site(old(), caplog)
    certificate = published_certificate(site.cloud)
    command_here("keys", "rotate", old_ini)
    command_here("copy", old_ini, new_ini)
    site.cloud = new()
    login = site.ecp_login()
    assert published_certificate(site.cloud) == certificate
    assert login.user(response(encrypted(signed(login.assertion()), certificate))) == "ann"


@pytest.mark.slow
def test_settings_that_cannot_work_stop_the_start(deploy, saml_settings, tmp_path, metadata, monkeypatch):
    (other := tmp_path / "other.pem").write_text(paper.keys_of(paper.CAMPUS)[1])
    for name, value, cause in [
        ("service_certificate", "", "set together"),
        ("service_certificate", other, "the certificate of that key"),
        ("service_key", other, "PEM files"),
        ("service_key", tmp_path / "absent", "readable"),
        ("campus.metadata_certificate", metadata, "certificates in PEM"),
        ("campus.metadata", "http://campus.example/metadata", "https://"),
    ]:
        with pytest.raises(SystemExit, match=cause):
            deploy(saml_settings() | {f"identity.federation.{name}": str(value)})
    cloud, find = deploy(), importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name, *rest: None if name == "xmlsec" else find(name, *rest)
    )
    with pytest.raises(SystemExit, match=re.escape("pip install '.[saml]'")):
        deploy(saml_settings(timeout=8))
    assert ".[saml]" in cloud.anonymous.get(f"{BASE}/saml2/metadata", status=404).text
