"""The route picks the dialect; else the body, else the caller's token, else the setting."""

from tests.v2.speaker import Speaker


def test_a_route_of_one_document_is_answered_in_its_dialect(v2, draft):
    assert v2("GET /baseURLs/1", status=404).fault == "itemNotFound"
    assert v2.using(None)("PUT /tenants", {"tenant": {"id": "t"}}, 401).fault == "unauthorized"
    assert draft("DELETE /endpoints/1", status=404).fault == "error"


def test_the_body_decides_before_the_token(v2, draft):
    v2("POST /tenants", {"tenant": {"id": "one"}}, 201)
    v2("POST /tenants", {"tenant": {"id": "two", "name": "two"}}, 200)
    draft("POST /tenants", {"tenant": {"name": "three"}}, 201)
    assert "name" not in v2("POST /users", {"user": {"username": "ann"}}, 201).one("user")
    bob = draft("POST /users", {"user": {"name": "bob"}}, 200).one("user")
    assert "name" in draft(f"PUT /users/{bob['id']}", {"user": {"name": "bo"}}).one("user")
    assert "name" not in v2(f"PUT /users/{bob['id']}", {"user": {"username": "b"}}).one("user")
    assert v2.using(None)("POST /tenants", {"tenant": {"id": "t"}}, 401).fault == "unauthorized"


def test_the_draft_bit_is_the_callers_alone_and_is_not_passed_on(v2, draft, cloud, admin):
    assert v2(f"GET /tokens/{draft.token}").one("access", "token")
    assert draft(f"GET /tokens/{v2.token}").one("auth", "token")
    by_v2 = v2("POST /tokens", {"auth": {"token": {"id": draft.token}}}).one("access", "token")["id"]
    for token in (by_v2, cloud.rescope(draft, system=True).token):
        assert v2.using(token)("GET /users/none", status=404).fault == "error"
    assert admin.validate(draft).json["token"].keys() == admin.validate(by_v2).json["token"].keys()
    draft(f"DELETE /tokens/{draft.token}", status=204)
    assert draft("GET /users/none", status=401).fault == "error"


def test_the_setting_decides_last(deploy, format):
    cloud = deploy({"identity.v2.dialect": "draft"})
    v2 = Speaker(cloud.app, format, cloud.admin.token)
    assert v2("GET /users").many("users", "values")
    assert v2("GET /").one("version")["status"] == "CURRENT"
    cloud.anonymous.get("/", status=200)
    assert v2.shipped_login("admin").one("access", "token")
    unreadable = cloud.anonymous.post("/v2.0/tokens", b'{"auth": ', status=400)
    assert unreadable.json.keys() == {"badRequest"}


def test_named_faults(v2, draft, member, user):
    draft("PUT /tenants", {"tenant": {"id": "one"}}, 201)
    assert draft("PUT /tenants", {"tenant": {"id": "one"}}, 409).fault == "tenantConflict"
    assert draft("PUT /tenants/one", {"tenant": {"name": "admin"}}, 409).fault == "tenantConflict"
    assert draft("PUT /users", {"user": {"username": "admin"}}, 409).fault == "identityFault"
    assert draft("PUT /tenants", {"tenant": {"id": "t", "enabled": 3}}, 400).fault == "badRequest"
    assert v2.using(member)("GET /roles", status=403).fault == "forbidden"
    assert draft("GET /nothing", status=404).fault == "itemNotFound"
    assert draft("GET /users?limit=1001", status=413).fault == "overLimit"
    refused = draft("PATCH /users", status=405)
    assert refused.fault == "badMethod"
    assert "PUT" in refused.response.headers["Allow"]


def test_the_shape_of_faults_in_xml(cloud):
    v2 = Speaker(cloud.app, "xml")
    named = v2("GET /roles", status=401).root("unauthorized")
    assert (named.attrib, [child.tag.rpartition("}")[2] for child in named]) == ({"code": "401"}, ["message"])
    assert v2("GET /users", status=401).root("error").attrib.keys() == {"code", "title", "message"}


def test_v2_can_be_turned_off(deploy):
    cloud = deploy({"identity.v2.enabled": "false"})
    assert [each["id"][:2] for each in cloud.anonymous.get("/", status=300).json["versions"]["values"]] == ["v3"]
    for path in ("/v2.0", "/v2.0/tenants", "/tenants", "/.xml"):
        cloud.admin.get(path, status=404, headers={"Accept": "application/vnd.openstack.identity-v2.0+json"})
