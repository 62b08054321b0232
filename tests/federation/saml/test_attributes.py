"""What a mapping sees, read where the assertion waits for the last step of an ECP login."""

import pytest

from pyramid_identity.features.federation import ecp
from tests.federation.saml.site import cookie_of
from tests.support.saml_messages import CAMPUS, attribute, encrypted, entity, response, signed

EPPN = "urn:oid:1.3.6.1.4.1.5923.1.1.1.6"


@pytest.fixture
def seen(store):
    def seen(site, attributes):
        login = site.ecp_login()
        ticket = cookie_of(login.post(response(signed(login.assertion(attributes=attributes)))))["Cookie"]
        with store.identity.transaction() as unit:
            return ecp.claim(unit, "campus", ticket.partition("=")[2]).attributes

    return seen


def test_every_name_of_an_attribute(site, seen):
    found = seen(site, attribute(EPPN, "ann@campus.example", friendly="principal"))
    for name in (EPPN, "principal", f"MELLON_{EPPN}", "MELLON_principal", "eppn"):
        assert found[name] == ["ann@campus.example"]
    assert found["REMOTE_USER"] == found["MELLON_NAME_ID"] == ["ann"]
    assert found["Shib-Identity-Provider"] == found["MELLON_IDP"] == [CAMPUS]


def test_values_are_lists_of_text(site, seen):
    sent = attribute("groups", "a;b", "{0} &lt;é&gt;", "") + attribute("groups", "c") + attribute("empty")
    found = seen(site, sent)
    assert found["groups"] == ["a;b", "{0} <é>", "c"]
    assert "empty" not in found


def test_no_attribute_poses_as_the_subject_or_the_issuer(site, seen):
    names = ("REMOTE_USER", "NAME_ID", "IDP", "Shib-Identity-Provider", "persistent-id")
    found = seen(site, "".join(attribute(name, "root") for name in names))
    assert found["REMOTE_USER"] == found["MELLON_NAME_ID"] == ["ann"]
    assert found["Shib-Identity-Provider"] == found["MELLON_IDP"] == [CAMPUS]
    assert "persistent-id" not in found


def test_a_targeted_id_is_spelled_as_shibboleth_does(site, seen):
    sent = attribute("urn:oid:1.3.6.1.4.1.5923.1.1.1.10", "<saml:NameID>x7</saml:NameID>", friendly="targeted")
    found = seen(site, sent)
    assert (found["targeted"], found["persistent-id"]) == (
        ["x7"],
        [f"{CAMPUS}!http://localhost/v3/OS-FEDERATION/sp/metadata!x7"],
    )


def test_an_encrypted_attribute(site, seen):
    sent = encrypted(attribute("mail", "ann@campus.example"), site.certificate, "Attribute")
    assert seen(site, sent)["mail"] == ["ann@campus.example"]


def test_renaming(site_with, seen):
    site = site_with(attributes=f"REMOTE_USER={EPPN} uid=absent")
    found = seen(site, attribute(EPPN, "ann@campus.example"))
    assert found["REMOTE_USER"] == ["ann@campus.example"]
    assert "uid" not in found


def test_a_provider_names_only_people_of_its_scopes(metadata, site, seen):
    scopes = r'<shibmd:Scope>campus.example</shibmd:Scope><shibmd:Scope regexp="true">\w+\.lab\.example</shibmd:Scope>'
    metadata.write_text(entity(extensions=scopes))
    own, foreign = (
        ["a@campus.example", "b@x.lab.example"],
        ["c@rival.example", "d@campusxexample", "e@x@campus.example"],
    )
    for sent in (attribute(EPPN, *own, *foreign), attribute("other", *own, *foreign, friendly=EPPN)):
        assert seen(site, sent)[EPPN] == own
