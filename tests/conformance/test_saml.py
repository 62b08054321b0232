"""Logins at a real provider."""

import pytest
import requests
from lxml import etree

from tests.federation.saml.site import ROOT, Site
from tests.support.browser import Browser
from tests.support.client import PASSWORD
from tests.support.saml_provider import saml_provider
from tests.support.servers import Missing

ENCRYPTED = {"assertion.encryption": True}
WAYS = {
    "both signed": {},
    "response signed": {"saml20.sign.assertion": False},
    "assertion signed": {"saml20.sign.response": False},
    "encrypted": ENCRYPTED,
    "encrypted, response unsigned": ENCRYPTED | {"saml20.sign.response": False},
    "subject encrypted too": ENCRYPTED | {"nameid.encryption": True},
    "requests signed": {"validate.authnrequest": True, "redirect.validate": True},
}


@pytest.fixture(scope="module")
def provider():
    try:
        with saml_provider() as started:
            yield started
    except Missing as missing:
        pytest.skip(str(missing))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("paths", [{}, {"entity_id": "urn:old", "callback_path": "/a/POST", "ecp_path": "/a/ECP"}])
def test_by_browser_and_by_ecp(provider, way, paths, tmp_path):
    provider.configure(WAYS[way])
    (file := tmp_path / "idp.xml").write_bytes(requests.get(provider.metadata_url).content)
    site = Site(file, [provider.entity_id], **paths)
    provider.trust(site.service.metadata(site.keys))

    login = site.browser_login()
    url, form = Browser().log_in(login.url, "ann", until=ROOT)
    assert (url, form["RelayState"]) == (ROOT + paths.get("callback_path", "/v3/OS-FEDERATION/sp/acs"), "key")
    found = login.post(form).attributes
    assert (found["name"], found["MELLON_groups"]) == (["Ann Ångström"], ["staff", "cloud-admins"])
    assert found["REMOTE_USER"]

    login = site.ecp_login()
    del login.envelope[0]
    answer = requests.post(
        provider.login_url, etree.tostring(login.envelope), auth=("bob", PASSWORD), headers={"Content-Type": "text/xml"}
    )
    assert login.post(answer.content).attributes["uid"] == ["bob"]
