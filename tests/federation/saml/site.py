"""The service's side of a SAML login."""

import zlib
from base64 import b64decode, b64encode
from urllib.parse import parse_qsl, urlsplit

import pytest
from lxml import etree

from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.connectors.saml import answers
from pyramid_identity.features.federation.connectors.saml.connector import SamlConnector, refusing
from pyramid_identity.features.federation.connectors.saml.keys import KeyPair
from tests.support import saml_messages as paper

ROOT = "http://127.0.0.1:5000"


class Site:
    def __init__(self, metadata, remote_ids=(paper.CAMPUS,), **options):
        given = {name: str(value) for name, value in {"metadata": metadata, **options}.items()}
        texts = ((option, given.get(option.name, option.default)) for option in SamlConnector.options)
        settings = {option.name: None if text is None else option.parse(text) for option, text in texts}
        self.keys, self.remote_ids = KeyPair(*paper.keys_of("cloud")), remote_ids
        self.connector = SamlConnector("campus", settings, lambda: self.keys)
        self.service = self.connector.service(ROOT)

    def browser_login(self):
        return BrowserLogin(self)

    def ecp_login(self):
        return EcpLogin(self)

    def log_in(self, keys=None, issuer=paper.CAMPUS, **content):
        login = self.browser_login()
        assertion = paper.signed(login.assertion(issuer=issuer, **content), keys or paper.keys_of(issuer))
        return login.finish(paper.response(assertion, issuer=issuer))


class Login:
    def assertion(self, **content):
        recipient = self.request.get("AssertionConsumerServiceURL")
        return paper.assertion(self.request[0].text, recipient, self.request.get("ID"), **content)

    def refusal(self, response):
        with pytest.raises(Refused) as refused:
            self.finish(response)
        return refused.value.reason


class BrowserLogin(Login):
    def __init__(self, site):
        self.site, (self.url, self.state) = site, site.connector.begin(ROOT, "key", site.remote_ids)
        query = dict(parse_qsl(urlsplit(self.url).query))
        self.request = etree.fromstring(zlib.decompress(b64decode(query["SAMLRequest"]), -15))

    def finish(self, response):
        return self.post({"SAMLResponse": b64encode(response.encode()).decode()})

    def post(self, form):
        return self.site.connector.finish(ROOT, self.state, form, self.site.remote_ids)


class EcpLogin(Login):
    def __init__(self, site):
        def seal(state):
            self.state = state
            return "sealed"

        self.site = site
        self.envelope = etree.fromstring(site.connector.begin_ecp(ROOT, seal, site.remote_ids))
        self.request = self.envelope[1][0]

    def finish(self, response):
        return self.post(paper.envelope(response).encode())

    def post(self, body):
        with refusing():
            response = answers.relayed(body).response
        return self.site.connector.finish_ecp(ROOT, self.state, response, self.site.remote_ids)
