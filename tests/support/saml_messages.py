"""A SAML provider on paper: its metadata, and messages that a test may bend before or after they are signed."""

import re
import secrets
import time
from functools import cache

import xmlsec
from lxml import etree
from xmlsec import constants

from tests.support.saml_provider import key_and_certificate

SAML = "urn:oasis:names:tc:SAML:2.0"
PREFIXES = f'xmlns:samlp="{SAML}:protocol" xmlns:saml="{SAML}:assertion"'
SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
CAMPUS, RIVAL = "https://campus.example/idp", "https://rival.example/idp"


@cache
def keys_of(name, days=365):
    return key_and_certificate(days)


def at(seconds):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time() + seconds))


def entity(entity_id=CAMPUS, certificate=None, *, about="", extensions="", use="signing", login_url=None):
    text = re.sub("-----.*?-----", "", certificate or keys_of(entity_id)[1])
    return f"""<EntityDescriptor xmlns="{SAML}:metadata" entityID="{entity_id}" {about}>
      <IDPSSODescriptor protocolSupportEnumeration="{SAML}:protocol">
        <Extensions xmlns:shibmd="urn:mace:shibboleth:metadata:1.0">{extensions}</Extensions>
        <KeyDescriptor use="{use}"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
          <X509Data><X509Certificate>{text}</X509Certificate></X509Data></KeyInfo></KeyDescriptor>
        <SingleSignOnService Binding="{SAML}:bindings:HTTP-Redirect" Location="{login_url or entity_id + "/login"}"/>
      </IDPSSODescriptor>
    </EntityDescriptor>"""


def aggregate(*entities, about=""):
    return f'<EntitiesDescriptor xmlns="{SAML}:metadata" ID="all" {about}>{"".join(entities)}</EntitiesDescriptor>'


def federation(count):
    """Entities of the size that eduGAIN's have, about 8 kB, with CAMPUS as the last."""
    names = "".join(
        f'<ui:{kind} xml:lang="{language}">{"The University of Somewhere " * 4}</ui:{kind}>\n'
        for kind in ("DisplayName", "Description", "InformationURL", "PrivacyStatementURL", "Keywords")
        for language in ("en", "de", "fr", "it", "es", "sv", "nl", "pl")
    )
    extensions = f'<ui:UIInfo xmlns:ui="urn:oasis:names:tc:SAML:metadata:ui">{names}</ui:UIInfo>'
    others = (entity(f"https://{n}.example/idp", keys_of("other")[1], extensions=extensions) for n in range(count - 1))
    return aggregate(*others, entity(), about=f'validUntil="{at(7 * 86400)}"')


def attribute(name, *values, friendly=None):
    listed = "".join(f"<saml:AttributeValue>{value}</saml:AttributeValue>" for value in values)
    also = f'FriendlyName="{friendly}"' if friendly else ""
    return f'<saml:Attribute Name="{name}" {also}>{listed}</saml:Attribute>'


def assertion(audience, recipient, request_id, *, user="ann", issuer=CAMPUS, attributes=""):
    answers = f'InResponseTo="{request_id}"' if request_id else ""
    return f"""<saml:Assertion {PREFIXES} ID="_{secrets.token_hex(8)}" Version="2.0" IssueInstant="{at(0)}">
      <saml:Issuer>{issuer}</saml:Issuer>
      <saml:Subject><saml:NameID>{user}</saml:NameID>
        <saml:SubjectConfirmation Method="{SAML}:cm:bearer">
          <saml:SubjectConfirmationData NotOnOrAfter="{at(300)}" Recipient="{recipient}" {answers}/>
        </saml:SubjectConfirmation></saml:Subject>
      <saml:Conditions NotBefore="{at(0)}" NotOnOrAfter="{at(300)}">
        <saml:AudienceRestriction><saml:Audience>{audience}</saml:Audience></saml:AudienceRestriction>
      </saml:Conditions>
      <saml:AuthnStatement AuthnInstant="{at(0)}"/>
      <saml:AttributeStatement>{attribute("uid", user)}{attributes}</saml:AttributeStatement>
    </saml:Assertion>"""


def response(*content, issuer=CAMPUS, about="", status="Success"):
    return f"""<samlp:Response {PREFIXES} ID="_{secrets.token_hex(8)}" Version="2.0" IssueInstant="{at(0)}" {about}>
      <saml:Issuer>{issuer}</saml:Issuer>
      <samlp:Status><samlp:StatusCode Value="{SAML}:status:{status}"/></samlp:Status>{"".join(content)}
    </samlp:Response>"""


def envelope(body, relay_state=""):
    header = f'<RelayState xmlns="{SAML}:profiles:SSO:ecp">{relay_state}</RelayState>'
    return f'<S:Envelope xmlns:S="{SOAP}"><S:Header>{header}</S:Header><S:Body>{body}</S:Body></S:Envelope>'


def signed(text, keys=None, *, method=constants.TransformRsaSha256, uri=None, transforms=()):
    """With the certificate inside, as providers do."""
    root, (key, certificate) = etree.fromstring(text), keys or keys_of(CAMPUS)
    signature = xmlsec.template.create(root, constants.TransformExclC14N, method, ns="ds")
    root.insert(int(root[0].tag.endswith("Issuer")), signature)
    uri = f"#{root.get('ID')}" if uri is None else uri
    reference = xmlsec.template.add_reference(signature, constants.TransformSha256, uri=uri)
    xmlsec.template.add_transform(reference, constants.TransformEnveloped)
    for transform, content in transforms:
        xmlsec.template.add_transform(reference, transform).append(etree.fromstring(content))
    xmlsec.template.add_transform(reference, constants.TransformExclC14N)
    context = xmlsec.SignatureContext()
    if method == constants.TransformHmacSha256:
        context.key = xmlsec.Key.from_binary_data(constants.KeyDataHmac, key)
    else:
        xmlsec.template.add_x509_data(xmlsec.template.ensure_key_info(signature))
        context.key = xmlsec.Key.from_memory(key, constants.KeyDataFormatPem)
        context.key.load_cert_from_memory(certificate, constants.KeyDataFormatCertPem)
    xmlsec.tree.add_ids(root, ["ID"])
    context.sign(signature)
    return etree.tostring(root, encoding="unicode")


def encrypted(
    text, certificate, name="Assertion", cipher=constants.TransformAes256Gcm, wrap=constants.TransformRsaOaep
):
    data = xmlsec.template.encrypted_data_create(etree.Element("a"), cipher, ns="xenc")
    xmlsec.template.encrypted_data_ensure_cipher_value(data)
    key_info = xmlsec.template.encrypted_data_ensure_key_info(data, ns="ds")
    xmlsec.template.encrypted_data_ensure_cipher_value(xmlsec.template.add_encrypted_key(key_info, wrap))
    manager = xmlsec.KeysManager()
    manager.add_key(xmlsec.Key.from_memory(certificate, constants.KeyDataFormatCertPem))
    context = xmlsec.EncryptionContext(manager)
    context.key = xmlsec.Key.generate(constants.KeyDataAes, int(cipher.name[3:6]), constants.KeyDataTypeSession)
    sealed = etree.tostring(context.encrypt_binary(data, text.encode()), encoding="unicode")
    return f"<saml:Encrypted{name}>{sealed}</saml:Encrypted{name}>"
