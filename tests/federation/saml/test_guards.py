"""Security rules 20, 21 and 23: which answers are refused. Each differs in one point from one that is accepted."""

import re

import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from xmlsec import constants

from tests.federation.saml.site import changed
from tests.support.saml_messages import CAMPUS, RIVAL, at, attribute, encrypted, entity, keys_of, response, signed
from tests.support.saml_provider import key_and_certificate


def signature_in(text):
    return re.search("<ds:Signature.*</ds:Signature>", text, re.DOTALL)[0]


def test_either_signature_is_enough(either_login):
    login = either_login
    for message in (
        response(signed(login.assertion())),
        signed(response(login.assertion())),
        signed(response(signed(login.assertion()))),
        signed(response(login.assertion()), uri=""),
        response(signed(login.assertion(), method=constants.TransformRsaSha1)),
    ):
        assert login.user(message) == "ann"


def test_an_elliptic_key_signs(metadata, site):
    keys = key_and_certificate(key=ec.generate_private_key(ec.SECP256R1()))
    metadata.write_text(entity(certificate=keys[1]))
    login = site.browser_login()
    assert login.user(response(signed(login.assertion(), keys, method=constants.TransformEcdsaSha256)))


def test_unsigned(either_login, site):
    login = either_login
    assert "Neither" in login.refusal(response(login.assertion()))
    assert "Neither" in login.refusal(response(encrypted(login.assertion(), site.certificate)))


def test_changed_after_signing(login):
    for message in (response(signed(login.assertion())), signed(response(login.assertion()))):
        assert "does not match" in login.refusal(message.replace(">ann<", ">bob<"))


def test_an_encrypted_assertion_cannot_borrow_the_signature_of_a_response(login, site):
    real, forged = (encrypted(login.assertion(user=user), site.certificate) for user in ("ann", "bob"))
    message = signed(response(real))
    assert login.user(message) == "ann"
    assert "Neither" in login.refusal(changed(message, "<saml:EncryptedAssertion>.*</saml:EncryptedAssertion>", forged))


def test_only_a_key_that_the_metadata_gives_the_issuer_counts(login):
    assert "not trusted" in login.refusal(response(signed(login.assertion(), keys_of("stranger"))))
    assert "not trusted" in login.refusal(response(signed(login.assertion(), keys_of(RIVAL))))
    public = (keys_of(CAMPUS)[1], None)
    assert "not trusted" in login.refusal(
        response(signed(login.assertion(), public, method=constants.TransformHmacSha256))
    )


def test_a_key_for_encryption_does_not_sign(metadata, site):
    metadata.write_text(entity(use="encryption"))
    assert not site.accepts()


def test_another_member_of_the_federation_is_not_the_provider(login):
    theirs = signed(login.assertion(issuer=RIVAL), keys_of(RIVAL))
    assert "remote ids" in login.refusal(response(theirs, issuer=RIVAL))
    assert "different issuers" in login.refusal(response(theirs))


def test_one_of_two_remote_ids_cannot_sign_for_the_other(site_with):
    login = site_with([CAMPUS, RIVAL]).browser_login()
    assert "different issuers" in login.refusal(signed(response(login.assertion(), issuer=RIVAL), keys_of(RIVAL)))


@pytest.mark.parametrize("same_id", [True, False])
def test_a_signed_assertion_lends_nothing_to_a_forged_one(login, same_id):
    real = signed(login.assertion())
    signature = signature_in(real)
    bare = real.replace(signature, "")
    forged = bare.replace(">ann<", ">bob<") if same_id else login.assertion(user="bob")
    holding = signature.replace("</ds:Signature>", f"<ds:Object>{bare}</ds:Object></ds:Signature>")

    def with_inside(content):
        return forged.replace("</saml:Issuer>", f"</saml:Issuer>{content}")

    for content in (
        forged + real,
        real + forged,
        f"<samlp:Extensions>{real}</samlp:Extensions>{forged}",
        with_inside(f"<saml:Advice>{real}</saml:Advice>"),
        with_inside(f"{signature}<saml:Advice>{bare}</saml:Advice>"),
        with_inside(holding),
        with_inside(signature) + f"<samlp:Extensions>{bare}</samlp:Extensions>",
        f"{signature}{forged}<samlp:Extensions>{bare}</samlp:Extensions>",
        with_inside(signature + signature),
    ):
        assert re.search("sign|one assertion|one ds:Signature", login.refusal(response(content)))


def test_a_signed_response_lends_nothing_to_a_forged_one(login):
    real, forged = signed(response(login.assertion())), login.assertion(user="bob")
    signature = signature_in(real)
    bare = real.replace(signature, "")
    holding = signature.replace("</ds:Signature>", f"<ds:Object>{bare}</ds:Object></ds:Signature>")
    posing = changed(bare, "<saml:Assertion.*</saml:Assertion>", "{}")
    for content in (real + forged, signature + bare + forged, holding + forged):
        for message in (response(content), posing.format(content)):
            assert "sign" in login.refusal(message)


def test_what_stands_inside_a_signature_is_not_read(login):
    extra = "<saml:Subject><saml:NameID>bob</saml:NameID></saml:Subject>"
    message = response(signed(login.assertion())).replace("</ds:Signature>", f"{extra}</ds:Signature>")
    assert login.user(message) == "ann"


def test_a_signature_must_cover_the_whole(login):
    path = '<XPath xmlns="http://www.w3.org/2000/09/xmldsig#">not(ancestor-or-self::*[local-name()="NameID"])</XPath>'
    partial = signed(login.assertion(), transforms=[(constants.TransformXPath, path)])
    assert "plain one" in login.refusal(response(partial))
    of_a_part = signed(login.assertion().replace("<saml:Conditions", '<saml:Conditions ID="part"'), uri="#part")
    assert "plain one" in login.refusal(response(of_a_part))


def test_a_comment_does_not_cut_a_name_short(login):
    message = response(signed(login.assertion(user="admin.evil"))).replace("admin.evil", "admin<!---->.evil")
    assert login.user(message) == "admin.evil"


NOT_FOR_THIS_LOGIN = [
    ("<saml:Audience>", "<saml:Audience>x", "audience is"),
    ("<saml:AudienceRestriction>.*</saml:AudienceRestriction>", "", "no audience"),
    ("</saml:Conditions>", "<saml:AudienceRestriction/></saml:Conditions>", "audience is"),
    ("</saml:Conditions>", "<saml:Condition/></saml:Conditions>", "not known"),
    ('Recipient="', 'Recipient="x', "recipient is"),
    ('Recipient=".*?"', "", "recipient is"),
    ('InResponseTo="', 'InResponseTo="x', "another request"),
    ('InResponseTo=".*?"', "", "another request"),
    ("cm:bearer", "cm:holder-of-key", "no bearer"),
    ('Data NotOnOrAfter=".*?"', "Data", "no bearer"),
    ('Data NotOnOrAfter=".*?"', 'Data NotOnOrAfter="{past}"', "expired"),
    ('Data NotOnOrAfter=".*?"', 'Data NotOnOrAfter="soon"', "not a time"),
    ("<saml:Conditions .*?>", '<saml:Conditions NotOnOrAfter="{past}">', "expired"),
    ('NotBefore=".*?"', 'NotBefore="{future}"', "not good before"),
    ("AuthnInstant", 'SessionNotOnOrAfter="{past}" AuthnInstant', "expired"),
    ('IssueInstant=".*?"', 'IssueInstant="{future}"', "issued at"),
    ('IssueInstant=".*?"', 'IssueInstant="0001-01-01T00:00:00+10:00"', "issued at"),
    ("<saml:AuthnStatement.*?/>", "", "logged in"),
    ('Version="2.0"', 'Version="1.1"', "no SAML 2 assertion"),
]


def test_signed_but_not_for_this_login(either_login):
    for pattern, replacement, reason in NOT_FOR_THIS_LOGIN:
        assertion = changed(either_login.assertion(), pattern, replacement.format(past=at(-90), future=at(200)))
        assert reason in either_login.refusal(response(signed(assertion))), pattern


def test_clocks_may_differ_a_little(login):
    assertion = changed(login.assertion(), 'NotBefore=".*?"', f'NotBefore="{at(30)}"')
    assert login.user(response(signed(assertion))) == "ann"


def test_a_response_for_another_place_or_request_or_with_a_refusal(login):
    assertion = signed(login.assertion())
    assert "destination" in login.refusal(response(assertion, about='Destination="https://other.example/acs"'))
    assert "another request" in login.refusal(response(assertion, about='InResponseTo="_other"'))
    assert "Responder" in login.refusal(response(assertion, status="Responder"))


def test_an_answer_that_nobody_asked_for_must_be_a_clouds(site):
    login = site.ecp_login()
    login.relay_state = "ss:mem:1"
    of_a_cloud = login.assertion(attributes=attribute("openstack_user", "ann"))
    assert "another request" in login.refusal(response(signed(of_a_cloud)))
    assert "Nobody asked" in login.refusal(response(signed(changed(login.assertion(), 'InResponseTo=".*?"', ""))))
    unasked = changed(of_a_cloud, 'InResponseTo=".*?"', "")
    assert login.user(response(signed(unasked))) == "ann"
    assert "recipient is" in login.refusal(response(signed(changed(unasked, 'Recipient="', 'Recipient="x'))))
    assert "audience is" in login.refusal(response(signed(changed(unasked, "<saml:Audience>", "<saml:Audience>x"))))


@pytest.mark.parametrize("cipher", [constants.TransformAes128Gcm, constants.TransformAes256Cbc], ids=lambda c: c.name)
def test_encryption(login, site, cipher):
    assert login.user(response(encrypted(signed(login.assertion()), site.certificate, cipher=cipher))) == "ann"
    inside = encrypted(signed(login.assertion()), site.certificate, cipher=cipher)
    key = re.search("<xenc:EncryptedKey>.*</xenc:EncryptedKey>", inside, re.DOTALL)[0]
    declared = key.replace(">", ' xmlns:xenc="http://www.w3.org/2001/04/xmlenc#">', 1)
    beside = inside.replace(key, "").replace("</xenc:EncryptedData>", f"</xenc:EncryptedData>{declared}")
    assert login.user(response(beside)) == "ann"
    newer = encrypted(signed(login.assertion()), site.certificate, cipher=cipher)
    assert login.user(response(changed(newer, "2001/04/xmlenc#rsa-oaep-mgf1p", "2009/xmlenc11#rsa-oaep"))) == "ann"


def test_encryption_that_is_refused(login, site, tmp_path):
    assertion, certificate = signed(login.assertion()), site.certificate
    assert "does not decrypt" in login.refusal(response(encrypted(assertion, keys_of("stranger")[1])))
    assert "rsa-1_5" in login.refusal(response(encrypted(assertion, certificate, wrap=constants.TransformRsaPkcs1)))
    assert "well-formed" in login.refusal(response(encrypted(f"<!DOCTYPE a>{assertion}", certificate)))
    reference = f'<xenc:CipherReference URI="{(tmp_path / "cipher").as_uri()}"/>'
    referring = changed(encrypted(assertion, certificate), "<xenc:CipherValue>.*?</xenc:CipherValue>", reference)
    assert "one xenc:CipherData/xenc:CipherValue" in login.refusal(response(referring))


def test_bounds(either_login):
    for filling, reason in [
        ("<a>" * 33 + "</a>" * 33, "too deeply"),
        ("<a/>" * 10_000, "too many elements"),
        ("<a {}/>".format(" ".join(f'a{n}=""' for n in range(33))), "attributes"),
        ("<a {}/>".format(" ".join(f'xmlns:a{n}="urn:a"' for n in range(21))), "namespaces"),
        ("&unknown;", "well-formed"),
        ("\0", "well-formed"),
        ("<unknown:a/>", "well-formed"),
    ]:
        assert reason in either_login.refusal(response(signed(either_login.assertion()), filling))


def test_a_dtd_is_refused(site):
    assert "DTD" in site.call("POST", "/v3/OS-FEDERATION/sp/acs", b"<!DOCTYPE a><a/>").json["error"]["message"]
    login = site.browser_login()
    assert "DTD" in login.refusal('<!DOCTYPE a [<!ENTITY e "x">]>' + response(signed(login.assertion())))


def test_the_log_gets_one_short_line(login):
    reason = login.refusal(signed(response(issuer="a\nb" * 9999)))
    assert "\n" not in reason and len(reason) < 500
