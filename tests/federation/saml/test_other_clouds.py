"""Keystone to Keystone. The cloud is its own partner."""

import pytest
from lxml import etree

from tests.federation.saml.site import AUTH, PAOS, WEBSSO, cookie_of
from tests.support.client import Client
from tests.support.federated import BASE, register
from tests.support.saml_messages import CAMPUS, entity, keys_of

ROOT = "http://localhost"
PARTNER = {"auth_url": ROOT + AUTH, "sp_url": f"{ROOT}/Shibboleth.sso/SAML2/ECP"}
PATH = f"{BASE}/service_providers/partner"


@pytest.fixture
def site(site_with, metadata):
    site = site_with([f"{ROOT}{BASE}/saml2/idp"])
    metadata.write_bytes(site.cloud.anonymous.get(f"{BASE}/saml2/metadata").body)
    site.cloud.admin.put(PATH, {"service_provider": {**PARTNER, "enabled": True}})
    return site


def ask(client, path="saml2/ecp", partner="partner", status=200):
    auth = {
        "identity": {"methods": ["token"], "token": {"id": client.token}},
        "scope": {"service_provider": {"id": partner}},
    }
    return Client(client.app).post(f"/v3/auth/OS-FEDERATION/{path}", {"auth": auth}, status=status)


def test_a_user_comes_with_its_groups(site):
    admin = site.cloud.admin
    member = site.cloud.persona("member", project=admin.create("project"))
    group = admin.create("group", name='Čaj; "<&>"')
    admin.put(f"/v3/groups/{group['id']}/users/{member.body['user']['id']}")
    remote = [{"type": "openstack_user"}, {"type": "openstack_groups"}]
    rules = [{"local": [{"user": {"name": "{0}"}}, {"groups": "{1}"}], "remote": remote}]
    admin.patch(f"{BASE}/mappings/campus", {"mapping": {"rules": rules}})
    given = ask(member)
    assert (given.headers["X-sp-url"], given.headers["X-auth-url"]) == (PARTNER["sp_url"], PARTNER["auth_url"])
    posted = site.call("POST", PARTNER["sp_url"], given.body, PAOS)
    user = site.call("GET", PARTNER["auth_url"], headers=cookie_of(posted)).json["token"]["user"]
    assert (user["name"], user["OS-FEDERATION"]["groups"]) == (member.body["user"]["name"], [{"id": group["id"]}])
    assert "used before" in site.reason(site.call("POST", PARTNER["sp_url"], given.body, PAOS))


def test_a_provider_without_remote_ids_is_found_by_its_metadata(site):
    site.cloud.admin.patch(f"{BASE}/identity_providers/campus", {"identity_provider": {"remote_ids": []}})
    body = ask(site.cloud.admin).body
    assert "No provider" in site.reason(site.call("POST", PARTNER["sp_url"], body.replace(b"/idp<", b"/x<"), PAOS))
    assert site.call("POST", PARTNER["sp_url"], body, PAOS).location == ROOT + AUTH


def test_an_assertion_for_another_cloud_is_refused(site):
    site.cloud.admin.patch(PATH, {"service_provider": {"sp_url": "https://third.example/acs"}})
    body = ask(site.cloud.admin).body.replace(b'Destination="https://third.example/acs"', b"")
    assert "recipient is" in site.reason(site.call("POST", PARTNER["sp_url"], body, PAOS))


def test_what_an_assertion_says_and_for_how_long(site, deploy, saml_settings):
    brief = deploy(saml_settings() | {"identity.token.lifetime": "90", "identity.federation.idp_entity_id": "urn:us"})
    project = brief.admin.create("project")
    member = brief.persona("member", project=project)
    root = etree.fromstring(ask(member, "saml2").body)
    assert {each.get("Name"): sorted(each.itertext()) for each in root.iter("{*}Attribute")} == {
        "openstack_user": [member.body["user"]["name"]],
        "openstack_user_domain": ["Default"],
        "openstack_project": [project["name"]],
        "openstack_project_domain": ["Default"],
        "openstack_roles": ["member", "reader"],
    }
    assert root.findtext("{*}Assertion/{*}Issuer") == "urn:us"
    assert root.find(".//{*}SubjectConfirmationData").get("NotOnOrAfter") == member.body["expires_at"][:19] + "Z"


def test_who_gets_none(site):
    cloud, admin = site.cloud, site.cloud.admin
    assert "project scoped token" in ask(cloud.rescope(admin, system=True), status=403).text
    ask(Client(cloud.app, "dead"), status=404)
    ask(admin, partner="unknown", status=404)
    home = f"/v3/users/{admin.body['user']['id']}/application_credentials"
    made = admin.post(home, {"application_credential": {"name": "a"}}).json["application_credential"]
    ask(cloud.authenticate({"application_credential": {"id": made["id"], "secret": made["secret"]}}), status=403)
    odd = cloud.persona("member", project=admin.create("project", name="a\x01b"))
    assert "control character" in ask(odd, status=400).text
    admin.patch(PATH, {"service_provider": {"enabled": False}})
    ask(admin, status=403)


def test_tokens_list_the_enabled_clouds_at_no_cost(cloud, admin, store_calls):
    def listed():
        return admin.validate(admin).json["token"].get("service_providers")

    admin.put(PATH, {"service_provider": PARTNER})
    assert listed() is None
    admin.patch(PATH, {"service_provider": {"enabled": True}})
    assert listed() == cloud.rescope(admin).body["service_providers"] == [{"id": "partner", **PARTNER}]
    listed()
    store_calls.clear()
    listed()
    assert store_calls == ["revision"]
    admin.delete(PATH)
    assert listed() is None


def test_a_browser_is_not_offered_another_cloud(site, deploy, saml_settings, metadata):
    metadata.write_text(entity(f"{ROOT}{BASE}/saml2/idp", keys_of(CAMPUS)[1]))
    site.cloud = deploy(
        saml_settings() | {"identity.federation.home.metadata": f"{metadata.parent}{BASE}/saml2/metadata"}
    )
    register(site.cloud.admin, "home", protocol="saml2")
    assert site.call("GET", WEBSSO).status_int == 302
