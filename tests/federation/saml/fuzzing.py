"""Targets for SAML. They call the checks directly, so that each input is read against the same request."""

import io
import json
import ssl
from base64 import b64encode
from contextlib import suppress

import xmlsec
from lxml import etree

from pyramid_identity.features.federation.connectors.saml import answers, attributes, entities
from pyramid_identity.features.federation.connectors.saml.documents import Flaw, parse
from pyramid_identity.features.federation.connectors.saml.entities import NEVER, Entity
from pyramid_identity.features.federation.connectors.saml.keys import KeyPair
from tests.support import saml_messages as paper

EXPECTED = answers.Expected("urn:cloud", ["https://cloud.example/acs"], "_request")


def _reader():
    own = KeyPair(*paper.keys_of("cloud"))
    certificate = b64encode(ssl.PEM_cert_to_DER_cert(paper.keys_of(paper.CAMPUS)[1])).decode()
    entity = Entity(paper.CAMPUS, NEVER, [certificate], None, False, [("campus.example", False)])

    def read(envelope):
        response = answers.relayed(envelope).response
        assertion, _ = answers.signed_assertion(response, lambda issuer: entity, own.decrypt)
        assert 0 < answers.check(response, assertion, EXPECTED).seconds < 2 * answers.LONGEST_LIFE
        return attributes.of(assertion, entity, EXPECTED.audience, own.decrypt)

    return read, own.certificate


def _assertion(**content):
    return paper.assertion(EXPECTED.audience, *EXPECTED.recipients, EXPECTED.request_id, **content)


def saml_answers(service):
    """Whatever is done to a signed answer, it is refused or says what it said."""
    read, certificate = _reader()
    signed = paper.signed(_assertion())
    responses = [signed, paper.encrypted(signed, certificate)]
    seeds = [
        paper.envelope(each) for each in (*map(paper.response, responses), paper.signed(paper.response(_assertion())))
    ]
    said = read(seeds[0].encode())

    def check(data):
        with suppress(Flaw):
            assert read(data) == said

    return check, seeds


def saml_assertions(service):
    """Signed rightly, so that what it says is read."""
    read, certificate = _reader()

    def check(data):
        try:
            signed = paper.signed(etree.tostring(parse(data)))
        except (Flaw, xmlsec.Error, IndexError, AttributeError):
            return
        with suppress(Flaw):
            json.dumps(read(paper.envelope(paper.response(signed)).encode()), ensure_ascii=False).encode()

    scoped = paper.attribute("urn:oid:1.3.6.1.4.1.5923.1.1.1.6", "a@campus.example", friendly="b")
    return check, [_assertion(attributes=each) for each in (scoped, paper.encrypted(scoped, certificate, "Attribute"))]


def saml_metadata(service):
    def check(data):
        with suppress(Flaw):
            entities.extract(io.BytesIO(data), None, lines := io.BytesIO(), 60)
            for line in lines.getvalue().splitlines():
                list(Entity(*json.loads(line)).signing_certificates())

    entity = paper.entity(extensions="<shibmd:Scope>a</shibmd:Scope>")
    return check, [entity, paper.aggregate(paper.aggregate(entity), about=f'validUntil="{paper.at(0)}"')]
