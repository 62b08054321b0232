"""Registered limits and limits, under both enforcement models."""

import pytest

STRICT = {"identity.limits.model": "strict_two_level"}


@pytest.fixture
def cores(admin):
    """What names the resource."""
    return {"service_id": admin.create("service", type="compute")["id"], "resource_name": "cores"}


@pytest.fixture
def registered(admin, cores):
    return post(admin, "registered_limits", cores | {"default_limit": 10})[0]


def post(client, plural, *members, status=201):
    return client.post(f"/v3/{plural}", {plural: members}, status=status).json.get(plural)


def amounts(client, query=""):
    return sorted(limit["resource_limit"] for limit in client.get(f"/v3/limits{query}").json["limits"])


def test_a_resource_is_registered_once_in_each_region(admin, cores, registered):
    regional = cores | {"default_limit": -1, "region_id": "RegionOne"}
    post(admin, "registered_limits", regional, cores | {"default_limit": 5}, status=409)
    assert admin.get("/v3/registered_limits").json["registered_limits"] == [registered], "all or nothing"
    (second,) = post(admin, "registered_limits", regional)
    admin.patch(f"/v3/registered_limits/{second['id']}", {"registered_limit": {"region_id": None}}, status=409)
    assert admin.get("/v3/registered_limits?region_id=RegionOne").json["registered_limits"] == [second]


def test_a_limit_overrides_a_registered_one_and_keeps_it_in_place(admin, cores, registered):
    project, path = admin.create("project"), f"/v3/registered_limits/{registered['id']}"
    asked = cores | {"project_id": project["id"], "resource_limit": 20}
    post(admin, "limits", asked | {"resource_name": "ram"}, status=403)
    (limit,) = post(admin, "limits", asked)
    blanks = {"domain_id": None, "region_id": None, "description": None}
    assert limit == asked | blanks | {"id": limit["id"], "links": {"self": f"http://localhost/v3/limits/{limit['id']}"}}
    post(admin, "limits", asked, status=409)
    assert admin.update("limit", limit, resource_limit=0)["resource_limit"] == 0
    admin.patch(f"/v3/limits/{limit['id']}", {"limit": {"project_id": "default"}}, status=400)

    admin.delete(path, status=403)
    admin.patch(path, {"registered_limit": {"resource_name": "cpus"}}, status=403)
    admin.update("registered_limit", registered, default_limit=11)
    admin.delete(f"/v3/projects/{project['id']}")
    admin.delete(path, status=204)


@pytest.mark.parametrize(
    "fault",
    [
        {"resource_limit": -2},
        {"resource_limit": "5"},
        {"service_id": "unknown"},
        {"region_id": "unknown"},
        {"domain_id": "unknown"},
        {"domain_id": None},
        {"project_id": "default"},
    ],
)
def test_a_bad_limit_is_refused(admin, cores, registered, fault):
    body = {"limits": [cores | {"domain_id": "default", "resource_limit": 1} | fault]}
    assert next(iter(fault)) in admin.post("/v3/limits", body, status=400)


def test_each_caller_sees_the_limits_of_its_scope(cloud, admin, cores, registered):
    domain = admin.create("domain")
    inside, outside = admin.create("project", domain_id=domain["id"]), admin.create("project")
    owners = enumerate((domain, inside, outside))
    limits = post(admin, "limits", *(cores | {"project_id": each["id"], "resource_limit": n} for n, each in owners))
    assert (limits[0]["domain_id"], limits[0]["project_id"]) == (domain["id"], None)
    for caller, seen in (
        (cloud.persona("reader"), [0, 1, 2]),
        (cloud.persona("service", project=outside), [0, 1, 2]),
        (cloud.persona("admin", domain=domain), [0, 1]),
        (cloud.persona("admin", project=inside), [1]),
        (cloud.login(admin.create("user")), []),
    ):
        assert amounts(caller) == seen
        assert amounts(caller, f"?project_id={outside['id']}") == seen[2:]
        caller.get(f"/v3/registered_limits/{registered['id']}", status=200)
        for limit in limits:
            caller.get(f"/v3/limits/{limit['id']}", status=200 if limit["resource_limit"] in seen else 403)
            caller.patch(f"/v3/limits/{limit['id']}", {"limit": {"resource_limit": 99}}, status=403)


def test_under_the_strict_model_no_project_exceeds_its_domain(deploy, cores, registered):
    assert deploy().admin.get("/v3/limits/model").json["model"]["name"] == "flat"
    admin = deploy(STRICT).admin
    assert admin.get("/v3/limits/model").json["model"]["name"] == "strict_two_level"
    project = admin.create("project")
    admin.post("/v3/projects", {"project": {"name": "nested", "parent_id": project["id"]}}, status=403)

    of_project = cores | {"project_id": project["id"], "resource_limit": 20}
    post(admin, "limits", of_project, status=403)
    child, parent = post(admin, "limits", of_project, cores | {"domain_id": "default", "resource_limit": 30})
    for limit, amount in ((child, 31), (child, -1), (parent, 19), (parent, 0)):
        admin.patch(f"/v3/limits/{limit['id']}", {"limit": {"resource_limit": amount}}, status=403)
    admin.delete(f"/v3/limits/{parent['id']}", status=403)
    admin.update("limit", parent, resource_limit=-1)
    admin.update("limit", child, resource_limit=1000)
