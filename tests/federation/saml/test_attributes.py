"""What a mapping sees."""

from tests.federation.saml.site import Site
from tests.support.saml_messages import CAMPUS, attribute, encrypted, entity

EPPN = "urn:oid:1.3.6.1.4.1.5923.1.1.1.6"


def test_every_name_of_an_attribute(site):
    found = site.log_in(attributes=attribute(EPPN, "ann@campus.example", friendly="principal")).attributes
    for name in (EPPN, "principal", f"MELLON_{EPPN}", "MELLON_principal", "eppn"):
        assert found[name] == ["ann@campus.example"]
    assert found["REMOTE_USER"] == found["MELLON_NAME_ID"] == ["ann"]
    assert found["Shib-Identity-Provider"] == found["MELLON_IDP"] == [CAMPUS]


def test_values_are_lists_of_text(site):
    sent = attribute("groups", "a;b", "{0} &lt;é&gt;", "") + attribute("groups", "c") + attribute("empty")
    found = site.log_in(attributes=sent).attributes
    assert found["groups"] == ["a;b", "{0} <é>", "c"]
    assert "empty" not in found


def test_no_attribute_poses_as_the_subject_or_the_issuer(site):
    names = ("REMOTE_USER", "NAME_ID", "IDP", "Shib-Identity-Provider", "persistent-id")
    found = site.log_in(attributes="".join(attribute(name, "root") for name in names)).attributes
    assert found["REMOTE_USER"] == found["MELLON_NAME_ID"] == ["ann"]
    assert found["Shib-Identity-Provider"] == found["MELLON_IDP"] == [CAMPUS]
    assert "persistent-id" not in found


def test_a_targeted_id_is_spelled_as_shibboleth_does(site):
    sent = attribute("urn:oid:1.3.6.1.4.1.5923.1.1.1.10", "<saml:NameID>x7</saml:NameID>", friendly="targeted")
    found = site.log_in(attributes=sent).attributes
    assert (found["targeted"], found["persistent-id"]) == (["x7"], [f"{CAMPUS}!{site.service.entity_id}!x7"])


def test_an_encrypted_attribute(site):
    sent = encrypted(attribute("mail", "ann@campus.example"), site.keys.certificate, "Attribute")
    assert site.log_in(attributes=sent).attributes["mail"] == ["ann@campus.example"]


def test_renaming(metadata):
    site = Site(metadata, attributes=f"REMOTE_USER={EPPN} uid=absent")
    found = site.log_in(attributes=attribute(EPPN, "ann@campus.example")).attributes
    assert found["REMOTE_USER"] == ["ann@campus.example"]
    assert "uid" not in found


def test_a_provider_names_only_people_of_its_scopes(metadata):
    scopes = r'<shibmd:Scope>campus.example</shibmd:Scope><shibmd:Scope regexp="true">\w+\.lab\.example</shibmd:Scope>'
    metadata.write_text(entity(extensions=scopes))
    own, foreign = (
        ["a@campus.example", "b@x.lab.example"],
        ["c@rival.example", "d@campusxexample", "e@x@campus.example"],
    )
    for sent in (attribute(EPPN, *own, *foreign), attribute("other", *own, *foreign, friendly=EPPN)):
        assert Site(metadata).log_in(attributes=sent).attributes[EPPN] == own
