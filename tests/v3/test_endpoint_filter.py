"""OS-EP-FILTER and OS-ENDPOINT-POLICY."""

import pytest

FILTER = "/v3/OS-EP-FILTER"


@pytest.fixture
def endpoints(admin):
    """A compute service, with a public endpoint in `north` and an internal one in `north/1` below it."""
    admin.create("region", id="north")
    admin.create("region", id="north/1", parent_region_id="north")
    service = admin.create("service", type="compute")
    return [
        admin.create("endpoint", service_id=service["id"], interface=interface, region_id=region, url="http://nova/")
        for interface, region in (("public", "north"), ("internal", "north/1"))
    ]


def ids(client, path):
    return {each["id"] for each in client.get(path).json[path.rpartition("/")[2]]}


def catalog_of(client):
    catalog = client.validate(client).json["token"]["catalog"]
    return {service["type"]: {each["id"] for each in service["endpoints"]} for service in catalog}


def new_group(admin, status=201, **filters):
    body = {"endpoint_group": {"name": "chosen", "filters": filters}}
    return admin.post(f"{FILTER}/endpoint_groups", body, status=status).json.get("endpoint_group")


def test_a_project_with_chosen_endpoints_gets_those_alone(cloud, admin, endpoints):
    project, public = admin.create("project"), endpoints[0]
    member = cloud.persona("member", project=project)
    whole = catalog_of(member)
    path = f"{FILTER}/projects/{project['id']}/endpoints/{public['id']}"
    member.put(path, status=403)
    admin.head(path, status=404)

    admin.put(path, status=204)
    admin.head(path, status=204)
    assert catalog_of(member) == {"compute": {public["id"]}}
    assert catalog_of(admin) == whole
    assert ids(admin, f"{FILTER}/endpoints/{public['id']}/projects") == {project["id"]}

    admin.update("endpoint", public, enabled=False)
    assert catalog_of(member) == {}
    admin.update("endpoint", public, enabled=True)
    admin.delete(path, status=204)
    admin.delete(path, status=404)
    assert catalog_of(member) == whole


def test_a_group_follows_its_filters_and_the_endpoints(cloud, admin, endpoints):
    project, (public, internal) = admin.create("project"), endpoints
    member = cloud.persona("member", project=project)
    group = new_group(admin, service_id=public["service_id"], interface="public")
    path = f"{FILTER}/endpoint_groups/{group['id']}"
    admin.put(f"{path}/projects/{project['id']}", status=204)
    assert catalog_of(member) == {"compute": {public["id"]}}
    assert admin.get(f"{path}/projects/{project['id']}").json["project_endpoint_group"]["project_id"] == project["id"]
    assert ids(admin, f"{path}/projects") == {project["id"]}
    assert ids(admin, f"{FILTER}/projects/{project['id']}/endpoint_groups") == {group["id"]}

    admin.update("endpoint", internal, interface="public")
    assert catalog_of(member) == {"compute": {public["id"], internal["id"]}}
    admin.patch(path, {"endpoint_group": {"filters": {"region_id": "north/1"}}})
    assert catalog_of(member) == {"compute": {internal["id"]}}
    assert ids(admin, f"{path}/endpoints") == ids(admin, f"{FILTER}/projects/{project['id']}/endpoints")

    admin.delete(path, status=204)
    assert "identity" in catalog_of(member)


@pytest.mark.parametrize("filters", [{}, {"url": "x"}, {"interface": "secret"}, {"service_id": {"$ne": ""}}])
def test_bad_filters_are_refused(admin, filters):
    new_group(admin, status=400, **filters)


def test_a_link_needs_both_its_ends_and_goes_with_either(admin, endpoints):
    project, endpoint = admin.create("project"), endpoints[0]
    admin.put(f"{FILTER}/projects/nowhere/endpoints/{endpoint['id']}", status=404)
    admin.put(f"{FILTER}/projects/{project['id']}/endpoints/nothing", status=404)
    path = f"{FILTER}/projects/{project['id']}/endpoints/{endpoint['id']}"
    admin.put(path)
    admin.delete(f"/v3/services/{endpoint['service_id']}")
    admin.head(path, status=404)


def test_the_most_specific_policy_applies(admin, endpoints):
    public, internal = endpoints
    service = f"services/{public['service_id']}"
    applying = f"/v3/endpoints/{internal['id']}/OS-ENDPOINT-POLICY/policy"
    admin.get(applying, status=404)
    both, one = {public["id"], internal["id"]}, {internal["id"]}
    for target, covered in (
        (service, both),
        (f"{service}/regions/north", both),
        (f"{service}/regions/north%2F1", one),
        (f"endpoints/{internal['id']}", one),
    ):
        policy = admin.create("policy", type="application/json", blob=target)
        path = f"/v3/policies/{policy['id']}/OS-ENDPOINT-POLICY"
        admin.put(f"{path}/{target}", status=204)
        assert admin.get(applying).json["policy"]["blob"] == target
        assert ids(admin, f"{path}/endpoints") == covered


def test_a_target_has_one_policy(admin, endpoints):
    target = f"OS-ENDPOINT-POLICY/endpoints/{endpoints[0]['id']}"
    first, second = (f"/v3/policies/{admin.create('policy', type='t', blob='')['id']}/{target}" for _ in range(2))
    admin.put(first)
    admin.put(second)
    admin.get(first, status=404)
    admin.delete(first, status=204)
    admin.get(second, status=204)
    admin.delete(second, status=204)
    admin.get(second, status=404)
