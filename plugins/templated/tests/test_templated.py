"""A catalog from a template, over whichever store the tests run on."""

from contextlib import closing

import pyramid_identity_templated
import pytest
from pyramid_identity_templated import TemplatedDriver
from webtest import TestApp

import pyramid_identity
from pyramid_identity.drivers import DriverConfig, Query, SetupError
from pyramid_identity.drivers.contract import ReadOnlyContract
from pyramid_identity.model.catalog import Endpoint, Region, Service
from tests.support.client import Cloud
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini

TEMPLATE = """\
catalog.RegionOne.identity.publicURL = http://identity.example:$(public_port)s/v3
catalog.RegionOne.identity.adminURL = http://identity.example:$(admin_port)s/v3
catalog.RegionOne.identity.name = 'Identité #1'
catalog.RegionOne.identity.id = 1
catalog.RegionOne.object_store.publicURL = http://swift.example/v1/AUTH_$(tenant_id)s
catalog.RegionOne.object_store.name = Swift
catalog.eu.west.object_store.internalURL = http://swift.internal/v1/AUTH_%(project_id)s?a=b
"""
URLS = {"identity.public_url": "https://identity.example", "identity.admin_url": "http://identity.example:35357"}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("templated") / "catalog.templates"


@pytest.fixture
def file(path):
    path.write_text(TEMPLATE, encoding="utf-8")
    return path


@pytest.fixture
def settings(file):
    return {"identity.driver.catalog": "templated", "identity.templated.file": str(file), **URLS}


@pytest.fixture
def cloud(deploy, settings):
    return deploy(settings)


def open_driver(file):
    return TemplatedDriver(DriverConfig(options={"file": file}, data_dir=file.parent))


def contents(driver):
    return [driver.find(cls.kind, Query()) for cls in (Region, Service, Endpoint)]


def urls(client):
    catalog = client.validate(client).json["token"]["catalog"]
    return {(s["type"], e["region_id"], e["interface"]): e["url"] for s in catalog for e in s["endpoints"]}


class TestContract(ReadOnlyContract):
    @pytest.fixture
    def driver(self, file):
        return open_driver(file)


def test_it_serves_over_mongodb(new_store, settings, file, tmp_path):
    settings = CHEAP_HASHES | new_store("mongodb") | settings
    command_here("init", write_ini(tmp_path / "node.ini", settings))
    app = pyramid_identity.main({}, **settings)
    with closing(app.registry.identity):
        cloud = Cloud(TestApp(app))
        project = cloud.admin.create("project")
        member = cloud.persona("member", project=project)
        assert urls(member)["object-store", "RegionOne", "public"].endswith(project["id"])
        file.write_text("catalog.R.image.publicURL = http://glance.example")
        assert urls(member) == {("image", "R", "public"): "http://glance.example"}
        cloud.admin.delete(f"/v3/projects/{project['id']}", status=204)
        assert not cloud.admin.accepts(member)


def test_a_token_carries_the_catalog_with_its_placeholders_filled(admin):
    project_id = admin.body["project"]["id"]
    assert urls(admin) == {
        ("identity", "RegionOne", "public"): "http://identity.example:443/v3",
        ("identity", "RegionOne", "admin"): "http://identity.example:35357/v3",
        ("object-store", "RegionOne", "public"): f"http://swift.example/v1/AUTH_{project_id}",
        ("object-store", "eu.west", "internal"): f"http://swift.internal/v1/AUTH_{project_id}?a=b",
    }


def test_it_lists_as_any_catalog_does(admin):
    assert [region["id"] for region in admin.get("/v3/regions").json["regions"]] == ["RegionOne", "eu.west"]
    assert admin.get("/v3/services/1").json["service"]["name"] == "Identité #1"
    (swift,) = admin.get("/v3/services?type=object-store").json["services"]
    (endpoint,) = admin.get(f"/v3/endpoints?service_id={swift['id']}&interface=public").json["endpoints"]
    assert endpoint["url"] == "http://swift.example/v1/AUTH_$(tenant_id)s"
    # Others keep these ids, so no release may derive them differently.
    assert (swift["id"], endpoint["id"]) == ("b97f95e5929f055347bc896b8018e1bf", "80b040a1720ed9fd8febb643244ef291")


def test_writes_are_not_implemented(admin):
    admin.post("/v3/services", {"service": {"type": "compute"}}, status=501)
    admin.patch("/v3/services/1", {"service": {"name": "other"}}, status=501)
    admin.delete("/v3/regions/RegionOne", status=501)


def test_the_next_request_sees_an_edit_even_of_the_same_size(admin, file):
    for host in ("swif1", "swif2", "swif3"):
        file.write_text(TEMPLATE.replace("swift.example", f"{host}.example"), encoding="utf-8")
        assert urls(admin)["object-store", "RegionOne", "public"].startswith(f"http://{host}.")


def test_a_file_that_has_settled_is_read_again_only_after_an_edit(file, monkeypatch):
    monkeypatch.setattr(pyramid_identity_templated, "SETTLING_SECONDS", -1)
    driver = open_driver(file)
    before = driver.revision()
    with monkeypatch.context() as patch:
        patch.setattr(type(file), "read_bytes", lambda path: pytest.fail("read again"))
        assert driver.revision() == before
    file.write_text(TEMPLATE + "catalog.RegionOne.image.id = 9", encoding="utf-8")
    assert driver.revision() != before


@pytest.mark.parametrize(
    ("content", "logged"), [(TEMPLATE + "oops", "line 8"), ("", "no catalog entry"), (None, "Cannot read")]
)
def test_a_broken_edit_keeps_the_last_good_catalog_and_is_logged_once(admin, file, caplog, content, logged):
    before = urls(admin)
    file.unlink()
    if content is not None:
        file.write_text(content, encoding="utf-8")
    assert urls(admin) == urls(admin) == before
    assert caplog.text.count(logged) == 1
    file.write_text("catalog.R.image.publicURL = http://glance.example")
    assert urls(admin) == {("image", "R", "public"): "http://glance.example"}


@pytest.mark.parametrize(
    "content",
    [
        *(TEMPLATE.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        TEMPLATE.replace("\n", "\r\n").encode(),
        TEMPLATE.replace("\n", "\r").encode(),
        TEMPLATE.replace(" = ", "=").encode(),
        TEMPLATE.replace(" = ", "\t =\xa0 ").replace("\n", " \n\n  ").encode(),
        TEMPLATE.replace("\n", "  # why\n; more\n").encode(),
        b"# caf\xe9\n" + TEMPLATE.encode(),
        TEMPLATE.replace("publicURL", "PUBLICurl").replace(".name", ".Name").encode(),
        TEMPLATE.replace("'", '"').replace("= 1", "= '1'").encode(),
        TEMPLATE.replace("'", "").encode(),
    ],
    ids=lambda content: str(len(content)),
)
def test_the_file_reads_the_same_however_it_was_saved(file, content):
    clean = contents(open_driver(file))
    file.write_bytes(content)
    assert contents(open_driver(file)) == clean


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"catalog.R.compute.publicURL = http://nova:$(compute_port)s/v2", r"placeholder '\$\(compute_port\)s'"),
        (b"catalog.R.compute.publicURL = http://nova/$(tenant_id)", "placeholder"),
        (b"catalog.R.compute.publicURL = nova.example", "full URL"),
        (b"catalog.R.compute.pubilcURL = http://nova", "'pubilcURL' is not one of publicURL"),
        (b"catalog.compute.publicURL = http://nova", "expected catalog.REGION"),
        (b"catalog.R.compute.id = 1", "already that of 'identity'"),
        (b"catalog.R.compute.name = caf\xe9", "UTF-8"),
        (b"catalog.R.compute.name = " + b"n" * 256, "at most 255"),
    ],
)
def test_a_mistake_stops_the_start_and_names_its_line(file, line, cause):
    file.write_bytes(TEMPLATE.encode() + line)
    with pytest.raises(SetupError, match=f"catalog.templates, line 8: .*{cause}"):
        open_driver(file)


def test_regions_that_give_different_ids_have_their_own_services(file):
    file.write_text("catalog.A.image.id = a\ncatalog.B.image.id = b\ncatalog.C.image.publicURL = http://c")
    _, services, (endpoint,) = contents(open_driver(file))
    assert [service["id"] for service in services] == ["a", "b"]
    assert endpoint["service_id"] == "a"
