"""Each target returns a check of one input, which raises on a finding, and the inputs to start from."""

import base64
import hmac
import json
from contextlib import suppress
from dataclasses import replace
from xml.etree import ElementTree

from pyramid_identity_templated import catalog, template
from webob import Request
from webtest import TestApp

import pyramid_identity
from pyramid_identity.api.http import bodies
from pyramid_identity.api.v2 import xml_reading, xml_writing
from pyramid_identity.core.delegation import aws_signatures
from pyramid_identity.core.tokens import codec
from pyramid_identity.drivers import DriverConfig
from pyramid_identity.features.federation import mapping
from pyramid_identity.model.errors import Invalid, Unauthorized
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import Delegation
from tests.delegation.scene import OAUTH1, Scene, ec2_request, oauth1_headers
from tests.federation.oidc.fuzzing import browser_logins, jwts, oidc_answers
from tests.federation.saml.fuzzing import saml_answers, saml_assertions, saml_metadata
from tests.support.client import Cloud
from tests.support.fixtures import SharedStore


class Service:
    """The application on SQLite, in this process."""

    def __init__(self, folder):
        self.folder, self.store = folder, SharedStore({"identity.data_dir": str(folder)})
        self.app = self.store.app({"identity.token.lifetime": "2592000"})
        self.cloud = Cloud(TestApp(self.app))

    def answer(self, method, path, **environ):
        """No answer may be a server's error, XML that does not parse, or outside the OpenAPI document."""
        environ = {"REQUEST_METHOD": method, "PATH_INFO": path, "HTTP_X_AUTH_TOKEN": self.cloud.admin.token, **environ}
        request = Request.blank("/")
        request.environ.update(environ)
        response = request.get_response(self.app)
        assert response.status_int < 500, environ
        if response.body and (response.content_type or "").endswith("xml") and not response.content_encoding:
            ElementTree.fromstring(response.body)
        return response


def lines(data, count, encoding="latin-1"):
    return (data.decode(encoding, "replace").split("\n") + [""] * count)[:count]


def tokens(service):
    """Only a token's own text opens, and any ids come back as they went in."""
    real = service.cloud.admin.token

    def check(data):
        with service.store.identity.transaction() as unit:
            text = data.decode(errors="replace")
            assert (codec.decode(unit, text) is not None) == (text == real)
            user, place, method, *delegation = lines(data, 5, "utf-8")
            parts = {"scope": Scope("project", place), "methods": (method,), "delegation": Delegation(*delegation)}
            claims = replace(codec.decode(unit, real), user_id=user, **parts)
            assert codec.decode(unit, codec.encode(unit, claims)) == claims

    return check, [real, "00ff\nsystem\npassword\ntrust\n0A"]


def xml_in(service):
    """What is read from XML could have come as JSON."""

    def check(data):
        try:
            content = xml_reading.parse(data, "UTF-8")
        except Invalid:
            return
        bodies.check_storable(content)

    return check, [
        '<?xml version="1.0" encoding="ISO-8859-1"?><tenant enabled="1"><description>a&amp;b</description></tenant>',
        '<auth xmlns="http://docs.openstack.org/identity/api/v2.0"><passwordCredentials username="a"/></auth>',
        '<x:ec2Credentials xmlns:x="urn:x" x:a="&#233;"><roles><role id="1"/><role><![CDATA[2]]></role></roles>'
        "</x:ec2Credentials>",
    ]


def xml_out(service):
    """Whatever attributes a client added to a record, its XML is well-formed."""

    def check(data):
        with suppress(Invalid):
            ElementTree.fromstring(xml_writing.document({"tenant": bodies.parse_json(data)}))

    return check, [
        '{"name": "a\\r\\u0001<", "description": "é", "größe": 1.5, "a b": [1, {"xmlns": null}], "x:y": true}',
        '{"links": [{"href": "h", "rel": "r"}], "roles": {"values": [{"aCredentials": {}}], "links": []}}',
        '{"serviceCatalog": {"nova": [{"id": 1}]}, "service": {"endpoints": [{}]}, "groups": {"group": [2]}}',
    ]


def filters(service):
    paths = ["/v3/users", "/v3/projects", "/v3/role_assignments", "/v3/endpoints", "/v3/limits", "/v3/OS-REVOKE/events"]
    paths += ["/v2.0/tenants.xml", "/v2.0/users", "/v2.0/OS-KSADM/roles"]

    def check(data):
        if data:
            service.answer("GET", paths[data[0] % len(paths)], QUERY_STRING=data[1:].decode("latin-1"))

    queries = [
        "name__icontains=%C3%A9&enabled=true&limit=1&marker=a&domain_id=default",
        "password_expires_at=lt:2030-01-01T00:00:00Z&since=2020-01-01T00:00:00%2B01:00",
        "tags=a,b&not-tags-any=c&is_domain&parent_id=default",
        "effective&include_names=1&user.id=a&scope.project.id=b&include_subtree&scope.OS-INHERIT:inherited_to=projects",
    ]
    return check, [chr(number) + query for number in range(len(paths)) for query in queries]


def headers(service):
    """The path and the headers that choose a version and a format."""
    names = ["HTTP_ACCEPT", "CONTENT_TYPE", "HTTP_ACCEPT_ENCODING", "HTTP_HOST", "HTTP_X_SUBJECT_TOKEN"]
    # Not held to the OpenAPI document, since links repeat a malformed Host.
    service.app = pyramid_identity.main({}, **service.store.settings)

    def check(data):
        path, *values = lines(data, 1 + len(names))
        service.answer("GET", f"/{path}", **dict(zip(names, values, strict=True)))

    rest = "\napplication/xml;q=0.5, */*\napplication/vnd.openstack.identity-v2.0+xml; charset=utf-8\ngzip\na:1\nt"
    return check, [path + rest for path in ("", ".atom", "v2.0/tenants/a", "tenants", "v3/auth/tokens", "v3/roles")]


def catalog_template(service):
    config = DriverConfig(options={}, data_dir=service.folder)

    def check(data):
        with suppress(template.Mistake):
            bodies.check_storable(catalog.rows(template.parse(data), config))

    return check, [
        "# a comment\r\ncatalog.North.compute.publicURL = http://nova:$(public_port)s/%(tenant_id)s ; why\n"
        "catalog.North.compute.name = 'Compute #2'\ncatalog.a.b.object_store.id = “x”\n"
    ]


def ec2_signatures(service):
    """Nothing passes without the secret."""

    def check(data):
        service.cloud.admin.post("/v3/ec2tokens", b'{"credentials": %s}' % data, status=[400, 401, 404])

    key = Scene(service.cloud).ec2_key() | {"secret": "another"}
    v2 = {"SignatureVersion": "2", "SignatureMethod": "HmacSHA1", "Timestamp": "2030-01-01T00:00:00Z"}
    v4 = ec2_request(key)
    return check, [json.dumps(v4), json.dumps(v4 | {"params": v2, "headers": {}})]


def s3_signatures(service):
    """Signed rightly, so that the dates in it are read."""

    def check(data):
        with suppress(Unauthorized):
            aws_signatures.check_s3("secret", data, base64.b64encode(hmac.digest(b"secret", data, "sha1")).decode())

    return check, [
        "GET\n\n\nTue, 27 Mar 2007 19:36:42 +0000\n/bucket",
        "GET\n\n\n1175139620\n/bucket",
        "PUT\n\n\n\nx-amz-date:2030-01-01T00:00:00+01:00\n/bucket",
        "AWS4-HMAC-SHA256\n20300101T000000Z\n20300101/north/s3/aws4_request\n00",
    ]


def oauth1_signatures(service):
    path = f"{OAUTH1}/request_token"
    scene = Scene(service.cloud)

    def check(data):
        environ = dict(zip(("HTTP_AUTHORIZATION", "QUERY_STRING", "HTTP_HOST"), lines(data, 3), strict=True))
        response = service.answer("POST", path, HTTP_REQUESTED_PROJECT_ID=scene.project["id"], **environ)
        assert response.status_int in (400, 401)

    signed = oauth1_headers(path, scene.consumer | {"secret": "another"}, callback_uri="oob", realm="r")
    return check, [f"{signed['Authorization']}\na=%20b\nlocalhost:80"]


def mappings(service):
    """Any text, in each place where a mapping's author or a provider may put it, is refused or gives plain data."""

    def check(data):
        text, pattern, value = lines(data, 3, "utf-8")
        remotes = [{"type": "openstack_groups"}, {"type": "a", "whitelist": [pattern], "regex": True}]
        entries = [{"user": {"name": text}}, {"group_ids": text}, {"groups": text}, {"projects_json": text}]
        candidates = [[{"remote": remotes, "local": [local]}] for local in entries]
        with suppress(ValueError, RecursionError):
            candidates.append(json.loads(text))
        for rules in candidates:
            with suppress(Invalid, Unauthorized):
                mapping.check(rules, "3.0")
                if mapped := mapping.apply(rules, "3.0", dict.fromkeys(("a", "openstack_groups"), value.split(";"))):
                    json.dumps(json.loads(mapped.to_json()), ensure_ascii=False).encode()

    group = {"name": "g", "domain": {"id": "d"}}
    rule = {"remote": [{"type": "a"}, {"type": "a", "not_any_of": ["b"]}], "local": [{"group": group}]}
    return check, [
        "{0[0]!s:.3}-{1}\n^(?!x)(\\w{1,3}|[b-d])+$\nab;cd",
        "['a', \"{1}\"]\n(?i)A\na",
        f"{{0}}\n.\nJSON:{json.dumps(group)}",
        f"{{0}}\n.\n{json.dumps([group | {'roles': [{'name': 'r'}]}])}",
        f"{json.dumps([rule])}\n\na",
    ]


ALL = {
    target.__name__: target
    for target in (
        *(tokens, xml_in, xml_out, filters, headers, catalog_template),
        *(ec2_signatures, s3_signatures, oauth1_signatures),
        *(mappings, jwts, oidc_answers, browser_logins),
        *(saml_answers, saml_assertions, saml_metadata),
    )
}
