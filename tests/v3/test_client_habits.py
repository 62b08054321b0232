"""What clients and load balancers do because Keystone lets them, as the comparison with it shows."""

import pytest

from pyramid_identity.model.users import User
from tests.support.client import PASSWORD, collection
from tests.v3.entities import KINDS, listed, required, url

GROUPS = "/v3/OS-EP-FILTER/endpoint_groups"


def test_options_needs_no_token_and_lists_the_methods_of_every_route(cloud):
    routes = [route for api in cloud.app.app.registry.identity_apis for route in api.routes]
    for route in routes:
        path = route.template.format(**dict.fromkeys(route.variables, "missing"))
        allowed = set(cloud.anonymous.request("OPTIONS", path, status=200).allow)
        assert allowed - {"HEAD"} == {*route.operations, "OPTIONS"}, path
    assert cloud.anonymous.request("OPTIONS", "/").allow == ("GET", "HEAD", "OPTIONS")
    cloud.anonymous.request("OPTIONS", "/v3/nothing", status=404)


def test_options_on_a_health_check_tells_the_health(cloud, monkeypatch):
    assert cloud.anonymous.request("OPTIONS", "/healthcheck", status=200).text == "OK"
    monkeypatch.setattr("pyramid_identity.core.upkeep.readiness.faults", lambda identity: ["The store is away."])
    for path in ("/healthcheck", "/health/ready"):
        assert "away" in cloud.anonymous.request("OPTIONS", path, status=503)


@pytest.mark.parametrize("blank", [None, ""])
def test_a_blank_id_counts_as_none(admin, blank):
    for kind in KINDS:
        entity = admin.create(kind, **required(admin, kind), id=blank)
        assert admin.update(kind, entity, id=blank)["id"] == entity["id"] != blank
    new = {"id": blank, "name": "new"}
    admin.post(GROUPS, {"endpoint_group": new | {"filters": {"interface": "public"}}}, status=201)
    path = f"/v3/users/{admin.body['user']['id']}/application_credentials"
    admin.post(path, {"application_credential": new | {"project_id": blank}}, status=201)


@pytest.mark.parametrize("kind", KINDS)
def test_the_answer_to_a_change_can_be_sent_back_with_another(admin, kind):
    entity = admin.create(kind, **required(admin, kind))
    answer = admin.update(kind, entity, **admin.update(kind, entity, email="first") | {"email": "second"})
    assert answer.get("extra") == ({"email": "second"} if kind in ("user", "project") else None)
    assert admin.get(url(entity)).json == {kind: entity | {"email": "second"}}


def test_an_extra_that_was_stored_earlier_is_not_shown(admin, store):
    user = admin.create("user")
    with store.identity.transaction() as unit:
        old = unit.need(User, user["id"])
        unit.replace(old, old.but(extra={"extra": {"email": "stale"}}))
    assert admin.get(url(user)).json == {"user": user}
    assert admin.update("user", user, email="new")["extra"] == {"email": "new"}


def test_a_group_from_a_users_list_can_be_sent_back(admin):
    group, user = admin.create("group"), admin.create("user")
    admin.put(f"{url(group)}/users/{user['id']}")
    (shown,) = admin.get(f"{url(user)}/groups").json["groups"]
    assert shown == group | {"membership_expires_at": None}
    assert admin.update("group", group, **shown) == group


@pytest.mark.parametrize(
    ("change", "region"), [({"region": "two"}, "two"), ({"region_id": "two"}, "two"), ({"region_id": None}, None)]
)
def test_an_endpoint_sent_back_moves_by_either_name_of_its_region(admin, change, region):
    admin.create("region", id="two")
    endpoint = admin.create("endpoint", **required(admin, "endpoint"), region="one")
    assert admin.update("endpoint", endpoint, region=None) == endpoint
    assert admin.update("endpoint", endpoint, **endpoint | change)["region_id"] == region


def test_an_endpoint_group_whose_filters_are_emptied_holds_every_endpoint(admin):
    body = {"endpoint_group": {"name": "some", "filters": {"interface": "public"}}}
    group = admin.post(GROUPS, body).json["endpoint_group"]
    assert admin.patch(url(group), {"endpoint_group": {"filters": {}}}).json["endpoint_group"]["filters"] == {}
    assert listed(admin, f"{url(group)}/endpoints") == listed(admin, "/v3/endpoints")


def test_the_catalog_shows_an_endpoints_added_attributes(admin):
    endpoint = admin.create("endpoint", **required(admin, "endpoint"), name="near", weights=[1, 2])
    for catalog in (admin.validate(admin).json["token"]["catalog"], admin.get("/v3/auth/catalog").json["catalog"]):
        (shown,) = (each for entry in catalog for each in entry["endpoints"] if each["id"] == endpoint["id"])
        assert shown == {name: endpoint[name] for name in endpoint.keys() - {"enabled", "service_id", "links"}}


def test_doubled_slashes_are_redirected(cloud, admin):
    assert admin.post("/v3//users?a=b", {}, status=308).location == "http://localhost/v3/users?a=b"
    assert cloud.anonymous.get("/v3/users///a%20b//groups", status=308).location.endswith("/v3/users/a%20b/groups")
    admin.get("/v3//nothing", status=404)


def test_every_value_of_a_repeated_filter_must_match(admin):
    for name in ("ab", "abc", "b", "a"):
        admin.create("group", name=name)
    assert listed(admin, "/v3/groups?name=a&name=A", "name") == ["a"]
    for query in ("name=a&name=b", "domain_id=x&domain_id=default", "domain_id=default&domain_id=x"):
        assert listed(admin, f"/v3/groups?{query}") == []
    first = admin.get("/v3/groups?name__contains=a&name__contains=b&limit=1").json
    second = admin.get(first["links"]["next"]).json
    assert sorted(page["groups"][0]["name"] for page in (first, second)) == ["ab", "abc"]
    assert second["links"]["next"] is None
    assert "at most" in admin.get("/v3/groups?" + "&".join(f"name={n}" for n in range(200)), status=400)


def test_flags_and_limits_in_any_spelling(admin):
    admin.create("user", name="idle", enabled=False)
    for words, name in ((("N", "f", "off"), "idle"), (("y", "T", "None"), "admin")):
        assert all(listed(admin, f"/v3/users?enabled={word}", "name") == [name] for word in words)
    for limit, size in (("", 2), ("0", 2), ("%2B1", 1), ("9" * 30, 2)):
        assert len(listed(admin, f"/v3/users?limit={limit}")) == size


def test_a_whole_number_may_have_a_point(admin):
    limit = {"service_id": admin.named("service", "keystone")["id"], "resource_name": "cores"}
    admin.post("/v3/registered_limits", {"registered_limits": [limit | {"default_limit": 2.5}]}, status=400)
    assert ":2," in admin.post("/v3/registered_limits", {"registered_limits": [limit | {"default_limit": 2.0}]})


def test_loose_scopes(cloud, admin):
    identity = {"password": {"user": {"id": admin.body["user"]["id"], "password": PASSWORD}}}
    assert "system" in cloud.authenticate(identity, scope={"system": {}}).body
    assert "roles" not in cloud.authenticate(identity, scope={"unscoped": None}).body
    assert "project" in cloud.authenticate(identity, scope={"project": admin.body["project"], "x": 1}).body
    cloud.authenticate(identity, scope={"tenant": admin.body["project"]}, status=400)


def test_errors_begin_with_the_words_that_clients_look_for(cloud, admin):
    user = admin.create("user")
    for words, answer in (
        ("The request you have made requires authentication.", cloud.login(user, "wrong", status=401)),
        ("The request you have made requires authentication.", cloud.login(user, system=True, status=401)),
        ("The request you have made requires authentication.", cloud.anonymous.get("/v3/users", status=401)),
        ("You are not authorized to perform the requested action", cloud.login(user).get("/v3/users", status=403)),
        ("Could not find project: x.", admin.get("/v3/OS-EP-FILTER/projects/x/endpoints/y", status=404)),
        (
            "Conflict occurred attempting to store user - Duplicate entry",
            admin.post(collection("user"), {"user": {"name": user["name"]}}, status=409),
        ),
    ):
        assert answer.json["error"]["message"].startswith(words)
