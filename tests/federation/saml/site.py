"""A cloud that trusts a SAML provider, and the steps of a login there."""

import logging
import re
import zlib
from base64 import b64decode, b64encode
from urllib.parse import parse_qsl, urlencode, urlsplit

from lxml import etree
from webtest import TestApp

from tests.support import saml_messages as paper
from tests.support.browser import Form
from tests.support.client import Client
from tests.support.federated import BASE, register

DASHBOARD = "https://dashboard.example/auth/websso/"
AUTH = f"{BASE}/identity_providers/campus/protocols/saml2/auth"
WEBSSO = f"/v3/auth/OS-FEDERATION/websso/saml2?origin={DASHBOARD}"
PAOS = {"Content-Type": "application/vnd.paos+xml"}
ASKS_FOR_ECP = {"PAOS": f'ver="urn:liberty:paos:2003-08";"{paper.SAML}:profiles:SSO:ecp"'}


def cookie_of(response):
    return {"Cookie": response.headers["Set-Cookie"].partition(";")[0]}


class Site:
    """Cookies are carried by hand, so that each step may go to another node."""

    def __init__(self, cloud, caplog, remote_ids=(paper.CAMPUS,)):
        self.cloud, self.caplog, self.certificate = cloud, caplog, paper.keys_of("cloud")[1]
        register(cloud.admin, "campus", protocol="saml2", remote_ids=list(remote_ids))

    def call(self, method, url, body=None, headers=None, node=None):
        without_cookies = TestApp((node or self.cloud).app.app)
        return Client(without_cookies).request(method, url, body, headers=headers, status="*")

    def browser_login(self):
        return BrowserLogin(self)

    def ecp_login(self):
        return EcpLogin(self)

    def answer(self, keys=None, issuer=paper.CAMPUS, **content):
        """To a whole login by ECP."""
        if (login := self.ecp_login()).begun.status_int != 200:
            return login.begun
        assertion = paper.signed(login.assertion(issuer=issuer, **content), keys or paper.keys_of(issuer))
        return login.finish(paper.response(assertion, issuer=issuer))

    def accepts(self, keys=None):
        status = self.answer(keys).status_int
        assert status in (201, 401)
        return status == 201

    def reason(self, response):
        """What the caller or else the log is told of a refusal."""
        assert response.status_int in (400, 401), response
        if response.status_int == 400:
            return response.text
        id = response.headers["X-OpenStack-Request-ID"]
        (line,) = (r.message for r in self.caplog.records if r.levelno == logging.WARNING and id in r.message)
        return line


class Login:
    def assertion(self, **content):
        return paper.assertion(self.request[0].text, self.consumer, self.request.get("ID"), **content)

    @property
    def consumer(self):
        return self.request.get("AssertionConsumerServiceURL")

    def user(self, response, **options):
        """Whom the answer logs in."""
        token = self.token_in(self.finish(response, **options))
        return Client(self.site.cloud.app, token).validate(token).json["token"]["user"]["name"]

    def refusal(self, response, **options):
        return self.site.reason(self.finish(response, **options))


class BrowserLogin(Login):
    def __init__(self, site):
        self.site, self.begun = site, site.call("GET", WEBSSO)
        self.query = dict(parse_qsl(urlsplit(self.begun.location).query))
        self.request = etree.fromstring(zlib.decompress(b64decode(self.query["SAMLRequest"]), -15))

    def finish(self, response, node=None):
        form = urlencode({"SAMLResponse": b64encode(response.encode()), "RelayState": self.query["RelayState"]})
        headers = {"Content-Type": "application/x-www-form-urlencoded", **cookie_of(self.begun)}
        return self.site.call("POST", self.consumer, form.encode(), headers, node)

    def token_in(self, response):
        form = Form(response.text)
        assert (response.status_int, form.action) == (200, DASHBOARD), self.site.reason(response)
        return form.fields["token"]


class EcpLogin(Login):
    def __init__(self, site):
        self.site, self.begun = site, site.call("GET", AUTH, headers=ASKS_FOR_ECP)
        if self.begun.status_int == 200:
            header, (self.request,) = etree.fromstring(self.begun.body)
            self.relay_state = header.findtext("{*}RelayState")

    def post(self, response, node=None):
        return self.site.call("POST", self.consumer, paper.envelope(response, self.relay_state).encode(), PAOS, node)

    def finish(self, response, node=None):
        if (posted := self.post(response, node)).status_int != 302:
            return posted
        return self.site.call("GET", posted.location, headers=cookie_of(posted))

    def token_in(self, response):
        assert response.status_int == 201, self.site.reason(response)
        return response.headers["X-Subject-Token"]


def changed(text, pattern, replacement):
    result, count = re.subn(pattern, replacement, text, count=1, flags=re.DOTALL)
    assert count
    return result
