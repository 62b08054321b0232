"""Regions, services, endpoints, and the catalog that they make."""

from urllib.parse import quote

import pytest

from tests.v3.entities import ids, listed, url


@pytest.fixture
def service(admin):
    return admin.create("service", type="a-future-project", name="Nova")


@pytest.fixture
def endpoint(admin, service):
    """Call it for a new endpoint of `service`; or, when another status is expected, the error."""

    def create(status=201, **attributes):
        body = {"endpoint": {"service_id": service["id"], "interface": "public", "url": "https://nova/"} | attributes}
        return admin.post("/v3/endpoints", body, status=status).json["endpoint" if status == 201 else "error"]

    return create


def entry(client, service):
    catalog = client.validate(client).json["token"]["catalog"]
    return next((entry for entry in catalog if entry["id"] == service["id"]), None)


def test_regions_form_a_tree(admin):
    east = admin.create("region", description="US East", url="http://example.com/auth")
    child = admin.create("region", parent_region_id=east["id"])
    assert (east["url"], east["parent_region_id"]) == ("http://example.com/auth", None)
    assert admin.get(east["links"]["child_regions"]).json["regions"] == [child]

    orphan = {"region": {"parent_region_id": "missing"}}
    admin.post("/v3/regions", orphan, status=404)
    admin.put("/v3/regions/new", orphan, status=404)
    admin.patch(url(child), orphan, status=404)
    admin.put("/v3/regions/new", {"region": {"parent_region_id": "new"}}, status=409)
    admin.patch(url(east), {"region": {"parent_region_id": child["id"]}}, status=409)

    admin.delete(url(east), status=409)
    admin.update("region", child, parent_region_id=None)
    admin.delete(url(east), status=204)


@pytest.mark.parametrize("id", ["us-southwest-1", "Zürich West", "a/b?c#d&e%20", "@@x", "regionone"])
def test_a_client_may_choose_the_id_of_a_region(admin, id):
    path = f"/v3/regions/{quote(id, safe='')}"
    region = admin.put(path, {"region": {}}, status=201).json["region"]
    assert (region["id"], url(region)) == (id, f"http://localhost{path}")
    assert admin.get(path).json["region"] == region
    child = admin.create("region", parent_region_id=id)
    assert listed(admin, region["links"]["child_regions"]) == ids(child)
    admin.put(path, {"region": {}}, status=409)
    admin.post("/v3/regions", {"region": {"id": id}}, status=409)
    admin.put("/v3/regions/other", {"region": {"id": id}}, status=400)


@pytest.mark.parametrize("blank", [None, ""])
def test_a_blank_id_of_a_region_chooses_none(admin, blank):
    assert len(admin.create("region", id=blank)["id"]) == 32
    assert admin.put("/v3/regions/west", {"region": {"id": blank}}, status=201).json["region"]["id"] == "west"


def test_the_id_of_a_region_must_fit_in_a_url(admin, endpoint):
    for id in ("RegionOne/", ".", "..", "Region\nOne"):
        admin.post("/v3/regions", {"region": {"id": id}}, status=400)
        endpoint(400, region=id)


def test_services_and_endpoints_are_filtered(admin, service, endpoint):
    public, internal = endpoint(region_id="RegionOne"), endpoint(interface="internal")
    assert (
        listed(admin, "/v3/services?type=a-future-project") == listed(admin, "/v3/services?name=Nova") == ids(service)
    )
    path = f"/v3/endpoints?service_id={service['id']}"
    assert listed(admin, path) == ids(public, internal)
    assert listed(admin, f"{path}&interface=internal") == ids(internal)
    assert listed(admin, f"{path}&region_id=RegionOne") == ids(public)


def test_what_an_endpoint_must_be(endpoint):
    assert "public, internal, admin" in endpoint(400, interface="private")["message"]
    assert "endpoint.url" in endpoint(400, url="nova.example")["message"]
    assert "service" in endpoint(404, service_id="missing")["message"]
    assert "region" in endpoint(404, region_id="missing")["message"]


def test_the_deprecated_region_attribute_makes_its_region(admin, endpoint):
    created = endpoint(region="north")
    assert created["region"] == created["region_id"] == "north"
    admin.delete("/v3/regions/north", status=403)
    assert admin.update("endpoint", created, region_id="RegionOne")["region"] == "RegionOne"
    admin.delete("/v3/regions/north", status=204)


def test_the_catalog_shows_what_is_enabled_now(admin, service, endpoint):
    shown, hidden = endpoint(region_id="RegionOne"), endpoint(enabled=False)
    assert entry(admin, service) == {
        "id": service["id"],
        "type": "a-future-project",
        "name": "Nova",
        "endpoints": [{key: shown[key] for key in ("id", "interface", "region", "region_id", "url")}],
    }
    admin.update("endpoint", hidden, enabled=True)
    assert ids(*entry(admin, service)["endpoints"]) == ids(shown, hidden)
    admin.update("service", service, enabled=False)
    assert entry(admin, service) is None


def test_deleting_a_service_deletes_its_endpoints(admin, service, endpoint):
    created = endpoint()
    admin.delete(url(service))
    admin.get(url(created), status=404)


def test_placeholders_are_filled_in_for_each_token(cloud, admin, service, endpoint):
    endpoint(url="https://nova/$(project_id)s/%(tenant_id)s/100%25/{user_id}/$HOME")
    endpoint(url="https://nova/~$(user_id)s")
    project = admin.create("project")
    member, operator = cloud.persona("member", project=project), cloud.persona("reader")
    assert {each["url"] for each in entry(member, service)["endpoints"]} == {
        f"https://nova/{project['id']}/{project['id']}/100%25/{{user_id}}/$HOME",
        f"https://nova/~{member.body['user']['id']}",
    }
    # Without a project, an endpoint that needs one is left out.
    assert [each["url"] for each in entry(operator, service)["endpoints"]] == [
        f"https://nova/~{operator.body['user']['id']}"
    ]


def test_a_url_takes_only_the_listed_placeholders(admin, endpoint):
    existing = endpoint()
    for wrong in ("$(admin_token)s", "%(master_key)s", "$(project_id)", "$(project_id)d", "$(user_id.__class__)s"):
        assert "placeholder" in endpoint(400, url=f"https://nova/{wrong}")["message"]
        admin.patch(url(existing), {"endpoint": {"url": f"https://nova/{wrong}"}}, status=400)
