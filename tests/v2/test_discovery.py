"""Versions, extensions and the WADL."""

from xml.etree import ElementTree

import pytest

from pyramid_identity.api.v2 import V2
from tests.v2.speaker import ATOM, COMMON

VENDOR = "application/vnd.openstack.identity-v2.0"
WADL = "application/vnd.sun.wadl+xml"


def test_the_root_lists_both_versions(cloud):
    v3, v2 = cloud.anonymous.get("/", status=300).json["versions"]["values"]
    assert v3 == cloud.anonymous.get("/v3").json["version"]
    assert v2 == cloud.anonymous.get("/v2.0").json["version"] == cloud.anonymous.get("/v2.0/").json["version"]
    assert (v2["id"], v2["status"], v2["updated"]) == ("v2.0", "stable", "2014-04-17T00:00:00Z")
    assert v2["media-types"] == [
        {"base": f"application/{name}", "type": f"{VENDOR}+{name}"} for name in ("json", "xml")
    ]
    links = [(link["rel"], link.get("type")) for link in v2["links"]]
    assert links == [("self", None), ("describedby", "text/html"), ("describedby", WADL)]


def test_versions_in_xml(cloud):
    namespaces = {"": COMMON, "atom": ATOM}
    listed = ElementTree.fromstring(cloud.anonymous.get("/.xml", status=300).body).findall("version", namespaces)[1]
    for version in (listed, ElementTree.fromstring(cloud.anonymous.get("/v2.0/.xml").body)):
        assert (version.tag, version.get("id")) == (f"{{{COMMON}}}version", "v2.0")
        assert len(version.findall("media-types/media-type", namespaces)) == 2
        assert version.find("atom:link[@rel='self']", namespaces).get("href") == "http://localhost/v2.0/"


@pytest.mark.parametrize(("path", "versions"), [("/", ["v3", "v2.0"]), ("/v2.0/", ["v2.0"])])
def test_versions_in_atom(cloud, path, versions):
    response = cloud.anonymous.get(f"{path}.atom", status=200)
    assert response.content_type == "application/atom+xml"
    assert response.body == cloud.anonymous.get(path, headers={"Accept": response.content_type}, status=200).body
    feed = ElementTree.fromstring(response.body)
    assert feed.tag == f"{{{ATOM}}}feed"
    assert [id.text for id in feed.iterfind("entry/id", {"": ATOM})] == [f"http://localhost/{v}/" for v in versions]
    cloud.admin.get("/v2.0/users.atom", status=404)


def test_a_version_by_media_type(admin):
    assert admin.get("/tenants", headers={"Accept": f"{VENDOR}+xml"}, status=200).content_type == "application/xml"
    admin.post("/tenants", {"tenant": {"name": "t"}}, headers={"Content-Type": f"{VENDOR}+json"}, status=200)
    assert "projects" in admin.get("/v3/projects", headers={"Accept": f"{VENDOR}+json"}).json
    v3 = {"Accept": "application/vnd.openstack.identity-v3+json"}
    assert "projects" in admin.get("/projects", headers=v3).json
    assert "tenants" in admin.get("/v2.0/tenants", headers=v3).json


def test_without_a_version_there_are_choices(cloud):
    v3, v2 = cloud.anonymous.get("/tenants/1234", status=300).json["choices"]["values"]
    assert v3.keys() == v2.keys() == {"id", "status", "links", "media-types"}
    assert v2["media-types"]["values"][1] == {"base": "application/xml", "type": f"{VENDOR}+xml"}
    choices = ElementTree.fromstring(cloud.anonymous.post("/tokens.xml", status=300).body)
    namespaces = {"": "http://docs.openstack.org/common/api/v2.0"}
    assert len(choices.findall("version[@id='v2.0']/media-types/media-type", namespaces)) == 2
    for path in ("/nothing", "/v1.1/tenants", "/v2.0x"):
        cloud.anonymous.get(path, status=404)


def test_extensions(v2, draft):
    anonymous = v2.using(None)
    listed = anonymous("GET /extensions/").many("extensions", "values")
    assert [each["alias"] for each in listed] == ["OS-KSADM", "OS-KSCRUD", "OS-EC2", "RAX-GRP"]
    one = anonymous("GET /extensions/OS-KSADM").one("extension")
    assert one.keys() == {"name", "alias", "namespace", "updated", "description"}
    assert one.items() <= listed[0].items()
    anonymous("GET /extensions/RS-META", status=404)
    assert draft("GET /extensions").many("extensions", "values") == listed
    assert draft("GET /extensions/OS-KSADM").one("extension") == one
    assert draft("GET /extensions/RS-META", status=404).fault == "itemNotFound"


def test_the_wadl_describes_every_operation(cloud):
    (link,) = [link for link in cloud.anonymous.get("/v2.0").json["version"]["links"] if link.get("type") == WADL]
    response = cloud.anonymous.get(link["href"], status=200)
    application, namespaces = ElementTree.fromstring(response.body), {"": "http://wadl.dev.java.net/2009/02"}
    assert (response.content_type, application.tag) == (WADL, f"{{{namespaces['']}}}application")
    described = {
        (method.get("name"), resource.get("path")): method
        for resource in application.iterfind("resources/resource", namespaces)
        for method in resource.iterfind("method", namespaces)
    }
    assert described.keys() == {(method, route.path[1:]) for route in V2.routes for method in route.operations}
    assert described["POST", "tenants"].find("response", namespaces).get("status") == "200 201"
    parameters = [each.get("name") for each in described["GET", "baseURLs"].iterfind("request/param", namespaces)]
    assert parameters == ["X-Auth-Token", "limit", "marker", "serviceName"]
    assert described["DELETE", "tenants/{tenant_id}"].find("response/representation", namespaces) is None
