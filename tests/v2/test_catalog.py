"""Services, endpoints, base URLs and the references to them."""

import pytest

KEY = "OS-KSADM:service"


def test_shipped_services(v2, admin):
    made = v2("POST /OS-KSADM/services", {KEY: {"name": "nova", "type": "compute"}}).one(KEY)
    assert made == {"id": admin.named("service", "nova")["id"], "name": "nova", "type": "compute"}
    assert v2(f"GET /OS-KSADM/services/{made['id']}").one(KEY) == made
    assert made in v2("GET /OS-KSADM/services").many(f"{KEY}s", "flat")
    v2(f"DELETE /OS-KSADM/services/{made['id']}", status=204)
    v2(f"GET /OS-KSADM/services/{made['id']}", status=404)


def test_draft_services(draft, admin):
    given = {"id": "nova", "type": "compute", "description": "OpenStack Compute Service"}
    made = draft("PUT /OS-KSADM/services", {KEY: given}, 201).one(KEY)
    assert made == {**given, "name": "nova"} == draft("GET /OS-KSADM/services/nova").one(KEY)
    draft("PUT /OS-KSADM/services", {KEY: given}, 409)
    assert draft("GET /OS-KSADM/services?serviceId=nova").many(f"{KEY}s", "values") == [made]
    assert draft("GET /OS-KSADM/services/keystone").one(KEY)["type"] == "identity"
    page = draft("GET /OS-KSADM/services?limit=1")
    if page.is_xml:
        assert len(page.root(f"{KEY}s")) == 2
    else:
        assert page.response.json["links"] == page.response.json[f"{KEY}s"]["links"] != []
    draft("DELETE /OS-KSADM/services/nova", status=204)
    admin.get("/v3/services/nova", status=404)


def test_a_name_that_several_services_share_means_none(draft, admin, swift):
    admin.create("service", type="object-store", name="swift")
    draft("DELETE /OS-KSADM/services/swift", status=409)


def test_endpoints(v2, admin, swift):
    given = {
        "service_id": swift["id"],
        "region": "ORD",
        "publicurl": "http://ord/$(tenant_id)s",
        "adminurl": "http://a",
    }
    made = v2("POST /endpoints", {"endpoint": {**given, "internalurl": None}}).one("endpoint")
    assert made == {**given, "id": made["id"], "enabled": True}
    assert made in v2("GET /endpoints").many("endpoints", "flat")
    stored = admin.get("/v3/endpoints?region_id=ORD").json["endpoints"]
    assert {each["interface"]: each["id"] == made["id"] for each in stored} == {"public": True, "admin": False}
    v2("POST /endpoints", {"endpoint": given}, 409)
    v2("POST /endpoints", {"endpoint": {**given, "service_id": "unknown"}}, 404)
    v2("POST /endpoints", {"endpoint": {**given, "region": "new", "adminurl": "http://a/$(secret)s"}}, 400)
    admin.get("/v3/regions/new", status=404)
    v2(f"DELETE /endpoints/{swift['internal']['id']}", status=404)
    v2(f"DELETE /endpoints/{made['id']}", status=204)
    assert admin.get("/v3/endpoints?region_id=ORD").json["endpoints"] == []


def test_base_urls(v2, admin, swift):
    admin.create("endpoint", service_id=swift["id"], interface="admin", url="http://alone", region="ORD")
    second = admin.create("endpoint", service_id=swift["id"], interface="internal", url="http://two", region="DFW")
    (found,) = v2("GET /baseURLs?serviceName=swift").many("baseURLs", "bare")
    assert found == {
        "id": str(int(found["id"])),
        "region": "DFW",
        "serviceName": "swift",
        "enabled": True,
        "default": True,
        "publicURL": swift["public"]["url"],
        "internalURL": min(second, swift["internal"], key=lambda each: each["id"])["url"],
    }
    assert v2(f"GET /baseURLs/{found['id']}").one("baseURL") == found
    assert v2("GET /baseURLs/enabled?serviceName=swift").many("baseURLs", "bare") == [found]
    admin.update("endpoint", swift["public"], enabled=False)
    assert [each["serviceName"] for each in v2("GET /baseURLs/enabled").many("baseURLs", "bare")] == ["keystone"]
    assert {**found, "enabled": False, "default": False} in v2("GET /baseURLs").many("baseURLs", "bare")


@pytest.mark.parametrize("tenants", ["tenants", "tenant"])
def test_base_url_refs_decide_a_tenants_catalog(v2, admin, tenant, member, swift, tenants):
    def catalog():
        return {each["name"] for each in v2(f"GET /tokens/{member.token}/endpoints").many("endpoints", "flat")}

    path = f"/{tenants}/{tenant['id']}/baseURLRefs"
    (base_url,) = v2("GET /baseURLs?serviceName=swift").many("baseURLs", "bare")
    body = {"baseURL": {**base_url, "id": int(base_url["id"])}}
    assert v2(f"GET {path}").many("baseURLRefs", "bare") == []
    assert catalog() == {"keystone", "swift"}

    made = v2(f"POST {path}", body, 201).one("baseURLRef")
    assert made == {"id": base_url["id"], "href": f"http://localhost/v2.0/baseURLs/{base_url['id']}"}
    assert v2(f"GET {path}").many("baseURLRefs", "bare") == [made]
    assert catalog() == {"swift"}
    assert len(admin.get(f"/v3/OS-EP-FILTER/projects/{tenant['id']}/endpoints").json["endpoints"]) == 2
    v2(f"POST {path}", body, 400)
    v2(f"POST {path}", {"baseURL": {"id": 1}}, 404)

    v2(f"DELETE {path}/{made['id']}", status=204)
    v2(f"DELETE {path}/{made['id']}", status=404)
    assert catalog() == {"keystone", "swift"}
    admin.update("endpoint", swift["public"], enabled=False)
    v2(f"POST {path}", body, 400)
