"""Choosing a format, XML as people really send it, and gzip."""

import gzip
import json
from xml.etree import ElementTree

import pytest
from webob import Request

from pyramid_identity.core.tenancy import projects
from pyramid_identity.model.errors import Contention
from tests.v2.speaker import IDENTITY, KSADM, NAMESPACES, Answer, Speaker

XML = {"Content-Type": "application/xml"}
TENANT = f'<tenant xmlns="{IDENTITY}" id="t" enabled="false"><description>{{}}</description></tenant>'
MIB = 1 << 20


@pytest.mark.parametrize(
    ("path", "accept", "expected"),
    [
        ("/users", "", "json"),
        ("/users", "text/html", "json"),
        ("/users", "application/atom+xml", "json"),
        ("/users", "not a media type", "json"),
        ("/users", "Application/XML; charset=utf-8", "xml"),
        ("/users", "*/*, application/xml", "xml"),
        ("/users", "application/xml;q=0.5, application/json", "json"),
        ("/users", "application/vnd.openstack.identity-v2.0+xml", "xml"),
        ("/users.xml", "application/json", "xml"),
        ("/users/.xml", "", "xml"),
        ("/users.json/", "application/xml", "json"),
        ("/.xml", "", "xml"),
        ("/users/unknown.xml", "", "xml"),
        ("/%ff.xml", "", "xml"),
    ],
)
def test_the_suffix_else_accept_else_json(admin, path, accept, expected):
    response = admin.get(f"/v2.0{path}", headers={"Accept": accept} if accept else {}, status=[200, 400, 404])
    assert response.headers["Content-Type"] == f"application/{expected}"
    assert response.body[:1] == {"json": b"{", "xml": b"<"}[expected]


@pytest.mark.parametrize(
    ("declared", "encoding", "text"),
    [
        ("UTF-8", "utf-8-sig", "größe 日本"),
        ("utf-16", "utf-16", "größe 日本"),
        ("UTF-16BE", "utf-16-be", "größe 日本"),
        ("UTF-32", "utf-32", "größe 日本"),
        ("UTF-16", "utf-8", "größe 日本"),
        ("ISO-8859-1", "latin-1", "größe"),
        ("windows-1252", "cp1252", "5 €"),
        ("Shift_JIS", "shift_jis", "日本"),
        ("IBM037", "cp037", "größe"),
    ],
)
def test_xml_in_any_encoding(admin, declared, encoding, text):
    body = f"<?xml version='1.0' encoding='{declared}'?>\r\n{TENANT.format(text)}\r\n".encode(encoding)
    made = admin.put("/v2.0/tenants", body, headers=XML, status=201).json["tenant"]
    assert made == {"id": "t", "name": "t", "description": text, "enabled": False}


@pytest.mark.parametrize(
    "body",
    [
        f'<k:tenant xmlns:k="{IDENTITY}" id="t" enabled="0"><k:description>a&amp;b</k:description></k:tenant>',
        '\n <tenant id="t" enabled="False">\n <!-- c --> <description><![CDATA[a&b]]></description>\n</tenant>',
        '<tenant xmlns:x="urn:x" x:a="1" id="t" enabled="false" description="a&amp;b"><x:b/></tenant>',
    ],
)
def test_xml_in_any_spelling(admin, body):
    made = admin.put("/v2.0/tenants", body.encode(), headers={"Content-Type": "text/xml; charset=utf-8"}).json
    assert made == {"tenant": {"id": "t", "name": "t", "description": "a&b", "enabled": False}}


def test_where_a_description_goes_in_xml(cloud, admin):
    v2 = Speaker(cloud.app, "xml", admin.token)
    for path, key in (("/tenants", "tenant"), ("/groups", "group")):
        root = v2(f"PUT {path}", {key: {"id": "x", "description": "text"}}, 201).root(key)
        assert (root.get("description"), root.findtext("description", namespaces=NAMESPACES)) == (None, "text")
    role = v2("PUT /OS-KSADM/roles", {"role": {"id": "x", "description": "text"}}, 201).root("role")
    assert (role.get("description"), len(role)) == ("text", 0)
    service = v2("GET /OS-KSADM/services").root("OS-KSADM:services").find(f"{{{KSADM}}}service")
    assert service.get("description") == "Identity service"


def test_users_text_stays_text_in_xml(admin):
    text = " <a b='c'>\"&amp;]]>\r\n\t"
    added = {"note": text, "a b": 1, "xmlns": "urn:x", "größe": 2.5, "1:": True, "": "e", "bell": "\x07", "x_links": 1}
    nested = {"sizes": [1, {"a": None}], "map": {"values": 1}, "serviceCatalog": {"a": 1}, "y_links": [{"href": {}}]}
    project = admin.create("project", description=text, **added, **nested)
    root = ElementTree.fromstring(admin.get(f"/v2.0/tenants/{project['id']}.xml").body)
    assert root.findtext("description", namespaces=NAMESPACES) == root.get("note") == text
    expected = {"a_x0020_b": "1", "_x0078_mlns": "urn:x", "größe": "2.5", "_x0031__x003A_": "true", "bell": "\ufffd"}
    assert expected.items() <= root.attrib.items()
    assert root.findtext("sizes/size", namespaces=NAMESPACES) == "1"
    fault = admin.get("/v2.0/roles/%3Cb%3E%01.xml", status=404)
    assert "<b>" in Answer(fault, is_xml=True).one("itemNotFound")["message"]


GZIP = {**XML, "Content-Encoding": "gzip"}
REFUSED = {
    "malformed": (b"<tenant id='t'>", XML, 400, "well-formed"),
    "empty": (b"", XML, 400, "must be an object"),
    "labelled as JSON": (TENANT.encode(), {}, 400, "not JSON"),
    "DTD": (b"<!DOCTYPE tenant><tenant id='t'/>", XML, 400, "DTD"),
    "entity": (b"<!DOCTYPE t [<!ENTITY e 't'>]><tenant id='&e;'/>", XML, 400, "DTD"),
    "DTD in UTF-16": ("<!DOCTYPE tenant><tenant id='t'/>".encode("utf-16"), XML, 400, "DTD"),
    "bad UTF-8": (b"<tenant id='t' a='\xff'/>", XML, 400, "UTF-8"),
    "no charset": (b"<?xml version='1.0' encoding='punycode'?><tenant id='t'/>-", XML, 400, "charset"),
    "surrogate": (b"<?xml version='1.0' encoding='utf-7'?><tenant id='t' a='+2AA-'/>", XML, 400, "surrogate"),
    "NUL": (b"<tenant id='t' a='&#0;'/>", XML, 400, "well-formed"),
    "deep": (b"<tenant id='t'>" + b"<a>" * 50_000 + b"</a>" * 50_000 + b"</tenant>", XML, 400, "nests"),
    "namespace": (b"<tenant xmlns='urn:other' id='t'/>", XML, 400, "namespace"),
    "twice": (b"<tenant id='t'><id>u</id></tenant>", XML, 400, "tenant.id"),
    "not a boolean": (b"<tenant name='t' enabled='no'/>", XML, 400, "tenant.enabled"),
    "form": (b"id=t", {"Content-Type": "application/x-www-form-urlencoded"}, 415, "Content-Type"),
    "coding": (TENANT.encode(), {**XML, "Content-Encoding": "br"}, 415, "Content-Encoding"),
    "not gzip": (TENANT.encode(), GZIP, 400, "gzip"),
    "gzip members": (gzip.compress(b"") * (MIB // 20), GZIP, 400, "more than 32 gzip members"),
    "cut gzip": (gzip.compress(TENANT.encode())[:-4], GZIP, 400, "gzip"),
    "large": (TENANT.format("x" * MIB).encode(), XML, 413, "larger"),
    "large once inflated": (gzip.compress(TENANT.format("x" * MIB).encode()), GZIP, 413, "larger"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_body_gets_the_dialects_fault_and_writes_nothing(admin, store, case):
    body, headers, status, cause = REFUSED[case]
    before = store.contents()
    named = admin.put("/v2.0/tenants", body, headers=headers, status=status).json
    assert cause in named[{400: "badRequest", 413: "overLimit", 415: "badMediaType"}[status]]["message"]
    assert cause in admin.post("/v2.0/tenants", body, headers=headers, status=status).json["error"]["message"]
    assert store.contents() == before


def test_the_token_is_checked_before_the_body(cloud, member):
    cloud.anonymous.post("/v2.0/tenants", b"<", headers=XML, status=401)
    member.post("/v2.0/tenants", b"<", headers={"Content-Type": "text/plain"}, status=403)


def test_gzip_in_several_members_with_padding(admin):
    body = TENANT.encode()
    admin.post("/v2.0/tenants", gzip.compress(body[:9]) + gzip.compress(body[9:]) + bytes(9), headers=GZIP, status=201)


def test_gzip_in(admin):
    admin.post("/v2.0/tenants", gzip.compress(TENANT.encode()), headers=GZIP, status=201)


@pytest.mark.parametrize(
    ("accepted", "compressed"), [("gzip", True), ("br, *", True), ("gzip;q=0", False), ("br", False), (None, False)]
)
@pytest.mark.parametrize("path", ["/v2.0", "/v2.0/users"])
def test_gzip_out(cloud, path, accepted, compressed):
    # WebTest would inflate the answer.
    response = Request.blank(path, headers={"Accept-Encoding": accepted} if accepted else {}).get_response(
        cloud.app.app
    )
    assert response.content_encoding == ("gzip" if compressed else None)
    assert json.loads(gzip.decompress(response.body) if compressed else response.body).keys() <= {"version", "error"}
    assert response.content_length == len(response.body)
    assert {"Accept", "Accept-Encoding", "X-Auth-Token"} <= set(response.vary)


def test_a_request_that_is_run_again_is_read_alike(deploy, monkeypatch):
    admin = deploy({"identity.admin_url": "http://localhost/admin", "identity.public_url": "http://localhost"}).admin
    create, races = projects.create, [Contention("Lost a race.")]

    def create_at_the_second_attempt(unit, attributes):
        if races:
            raise races.pop()
        return create(unit, attributes)

    monkeypatch.setattr(projects, "create", create_at_the_second_attempt)
    response = admin.post("/admin/v2.0/tenants.xml", gzip.compress(TENANT.encode()), headers=GZIP, status=201)
    assert (Answer(response, is_xml=True).one("tenant")["id"], races) == ("t", [])
