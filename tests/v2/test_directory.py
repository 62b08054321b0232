"""Tenants, users and groups."""

import pytest

from tests.support.client import PASSWORD
from tests.v2.speaker import Speaker


def test_shipped_tenants(v2, admin):
    given = {"name": "ACME", "description": "Anvils", "colour": "red"}
    made = v2("POST /tenants", {"tenant": given}).one("tenant")
    assert made == {**given, "id": made["id"], "enabled": True}
    path = f"/tenants/{made['id']}"
    assert v2(f"GET {path}").one("tenant") == v2("GET /tenants?name=acme").one("tenant") == made
    assert made in v2("GET /tenants").many("tenants", "flat")
    assert admin.named("project", "ACME")["colour"] == "red"
    assert v2(f"POST {path}", {"tenant": {"id": made["id"], "enabled": False}}).one("tenant") == {
        **made,
        "enabled": False,
    }
    v2(f"POST {path}", {"tenant": {"id": "other"}}, 400)
    v2("POST /tenants", {"tenant": {"name": "acme"}}, 409)
    v2(f"DELETE {path}", status=204)
    for line in (f"GET {path}", f"DELETE {path}", "GET /tenants?name=ACME"):
        v2(line, status=404)


@pytest.mark.parametrize("method", ["PUT", "POST"])
def test_draft_tenants(draft, admin, method):
    given = {"id": "1234", "description": "A description ...", "enabled": True}
    made = draft(f"{method} /tenants", {"tenant": given}, 201).one("tenant")
    assert made == {**given, "name": "1234"} == draft("GET /tenants/1234").one("tenant")
    assert admin.get("/v3/projects/1234").json["project"]["name"] == "1234"
    assert made in draft("GET /tenants").many("tenants", "values")
    changed = draft(f"{method} /tenants/1234", {"tenant": {"description": "A NEW description..."}}).one("tenant")
    assert changed == {**made, "description": "A NEW description..."}
    draft("DELETE /tenants/1234", status=204)
    draft("GET /tenants/1234", status=404)


def test_bad_bodies_write_nothing(cloud, store):
    v2, before = Speaker(cloud.app, "json", cloud.admin.token), store.contents()
    for id in ("", "x" * 65, ".hidden", "a b", "a/b", "é", "a.xml", "a.json", "a.atom", "a\n", 7):
        for path, key in (("tenants", "tenant"), ("users", "user"), ("groups", "group"), ("OS-KSADM/roles", "role")):
            assert f"{key}.id" in v2(f"PUT /{path}", {key: {"id": id}}, 400).one("badRequest")["message"]
    for given in (
        {},
        {"name": ""},
        {"name": "x" * 65},
        {"name": "t", "domain_id": "d"},
        {"name": "t", "is_domain": True},
    ):
        v2("POST /tenants", {"tenant": given}, 400)
    for given in (
        {"id": "u"},
        {"name": "x" * 256},
        {"name": "u", "enabled": 3},
        {"name": "u", "original_password": "p"},
    ):
        v2("POST /users", {"user": given}, 400)
    v2("POST /users", {"user": {"name": "u", "tenantId": "unknown"}}, 404)
    v2("PUT /tenants", {"tenant": {"id": "default"}}, 409)
    v2("POST /OS-KSADM/roles", {"role": {"name": "r", "domain_id": "default"}}, 400)
    v2("PUT /groups", {"group": {"id": "g", "domain_id": "other"}}, 400)
    assert store.contents() == before


def test_with_one_url_an_admin_lists_all_tenants_and_others_their_own(v2, admin, user, tenant, member):
    closed = admin.create("project", enabled=False)
    admin.grant("member", user=user, project=closed)
    assert v2.using(member)("GET /tenants").ids("tenants", "flat") == [tenant["id"]]
    assert v2.in_draft(user["name"])("GET /tenants").ids("tenants", "values") == [tenant["id"]]
    assert len(v2("GET /tenants").ids("tenants", "flat")) == 3
    v2.using(member)(f"GET /tenants/{tenant['id']}", status=403)


@pytest.mark.parametrize("admin_url", ["http://localhost:35357", "http://localhost/admin", "http://admin.example"])
def test_with_two_urls_the_url_decides(deploy, admin_url):
    cloud = deploy({"identity.admin_url": admin_url, "identity.public_url": "http://localhost"})
    tenant = cloud.admin.create("project")
    v2 = Speaker(cloud.app, "json", cloud.admin.token)
    member = v2.using(cloud.persona("member", project=tenant))
    assert member("GET /tenants").ids("tenants", "flat") == [tenant["id"]]
    member(f"GET {admin_url}/v2.0/tenants", status=403)
    assert len(v2("GET /tenants").ids("tenants", "flat")) == 1
    first, links = v2(f"GET {admin_url}/v2.0/tenants?limit=1").page("tenants", "flat")
    assert links == {"next": f"{admin_url}/v2.0/tenants?limit=1&marker={first[0]['id']}"}
    assert len(v2.in_draft()("GET /tenants").ids("tenants", "values")) == 2
    versions = cloud.anonymous.get(admin_url).json["versions"]["values"]
    assert [each["links"][0]["href"] for each in versions] == [f"{admin_url}/v3/", f"{admin_url}/v2.0/"]
    cloud.admin.get(f"{admin_url}/v3/projects", status=200)


def test_shipped_users(v2, admin, tenant):
    given = {"name": "joe", "email": "joe@example.org", "enabled": True, "tenantId": tenant["id"]}
    made = v2("POST /users", {"user": {**given, "id": "ignored", "OS-KSADM:password": PASSWORD}}).one("user")
    assert made == {**given, "id": admin.named("user", "joe")["id"], "username": "joe"}
    path = f"/users/{made['id']}"
    assert v2(f"GET {path}").one("user") == v2("GET /users?name=joe").one("user") == made
    assert made in v2("GET /users").many("users", "flat")
    assert v2(f"GET /tenants/{tenant['id']}/users").many("users", "flat") == [made]
    token = v2.shipped_login("joe", tenantId=tenant["id"]).one("access", "token")["id"]
    assert admin.roles_of(token) == {"_member_"}
    assert v2(f"PUT {path}", {"user": {"email": "", "password": None}}).one("user") == {**made, "email": ""}
    assert admin.accepts(token)
    v2(f"DELETE {path}", status=204)
    assert not admin.accepts(token)
    v2("GET /users?name=joe", status=404)


@pytest.mark.parametrize("method", ["PUT", "POST"])
def test_draft_users(draft, admin, tenant, method):
    given = {"id": "u1000", "username": "jqsmith", "email": "john.smith@example.org", "enabled": True}
    assert draft(f"{method} /users", {"user": given}, 201).one("user") == given
    assert draft("GET /users/u1000").one("user") == given
    assert given in draft("GET /users").many("users", "values")
    changed = {**given, "username": "jq", "tenantId": tenant["id"]}
    assert draft(f"{method} /users/u1000", {"user": changed}).one("user") == changed
    assert draft(f"GET /tenants/{tenant['id']}/users").many("users", "values") == [changed]
    assert admin.get("/v3/users/u1000").json["user"]["default_project_id"] == tenant["id"]
    draft(f"{method} /users/u1000", {"user": {"id": "u1001"}}, 400)
    draft("DELETE /users/u1000", status=204)
    admin.get("/v3/users/u1000", status=404)


@pytest.mark.parametrize("infix", ["", "/OS-KSADM"])
def test_changing_one_attribute_of_a_user(v2, admin, user, tenant, infix):
    path, other = f"/users/{user['id']}{infix}", admin.create("project")
    assert v2(f"PUT {path}/password", {"user": {"password": "changed-1", "name": "x"}}).one("user")["name"] != "x"
    v2(f"PUT {path}/tenant", {"user": {"tenantId": tenant["id"]}})
    token = v2.shipped_login(user["name"], "changed-1", tenantId=tenant["id"]).one("access", "token")["id"]

    assert v2(f"PUT {path}/tenant", {"user": {"tenantId": other["id"]}}).one("user")["tenantId"] == other["id"]
    assert not admin.accepts(token)
    v2.shipped_login(user["name"], "changed-1", tenantId=other["id"])
    assert "tenantId" not in v2(f"PUT {path}/tenant", {"user": {"tenantId": ""}}).one("user")
    assert v2(f"GET /tenants/{other['id']}/users").ids("users", "flat") == []

    assert v2(f"PUT {path}/enabled", {"user": {"enabled": False}}).one("user")["enabled"] is False
    v2.shipped_login(user["name"], "changed-1", 401)
    for part in ("password", "enabled", "tenant"):
        v2(f"PUT {path}/{part}", {"user": {"email": "x"}}, 400)


@pytest.mark.parametrize(
    ("part", "change"), [("password", {"password": "changed-1"}), ("enabled", {"enabled": False}), ("tenant", {})]
)
def test_changing_one_attribute_as_the_guide_does(draft, user, tenant, part, change):
    change = change or {"tenantId": tenant["id"]}
    shown = {name: value for name, value in change.items() if name != "password"}
    changed = draft(f"PUT /users/{user['id']}/{part}", {"user": change}).one("user")
    assert changed == {"id": user["id"], "username": user["name"], "enabled": True, **shown}
    status = 403 if part == "enabled" else 200
    draft.draft_login(user["name"], change.get("password", PASSWORD), status, tenantId=change.get("tenantId"))


def test_other_domains_are_out_of_sight(v2, admin, user, tenant):
    domain = admin.create("domain")
    hidden = {kind: admin.create(kind, domain_id=domain["id"]) for kind in ("project", "user", "group", "role")}
    admin.grant("member", user=hidden["user"], project=tenant)
    admin.grant("member", user=user, project=hidden["project"])
    admin.grant("member", user=user, domain={"id": "default"})
    admin.update("user", user, default_project_id=hidden["project"]["id"])
    for path, kind in (("tenants", "project"), ("users", "user"), ("groups", "group"), ("OS-KSADM/roles", "role")):
        assert hidden[kind]["id"] not in v2(f"GET /{path}").response.text
        for method in ("GET", "DELETE"):
            v2(f"{method} /{path}/{hidden[kind]['id']}", status=404)
    v2("GET /tenants/default", status=404)
    v2(f"PUT /users/{hidden['user']['id']}/enabled", {"user": {"enabled": False}}, 404)
    v2(f"PUT /users/{user['id']}/tenant", {"user": {"tenantId": hidden["project"]["id"]}}, 404)
    assert "tenantId" not in v2(f"GET /users/{user['id']}").one("user")
    assert v2(f"GET /tenants/{tenant['id']}/users").ids("users", "flat") == []
    assert v2(f"GET /users/{user['id']}/roleRefs").ids("roleRefs", "bare") == []


@pytest.mark.parametrize("doomed", ["/tenants/t", "/users/u", "/OS-KSADM/roles/r"])
def test_a_reused_id_revives_no_grant_or_token(cloud, admin, user, doomed):
    v2 = Speaker(cloud.app, "json", admin.token)
    bodies = {
        "/tenants/t": {"tenant": {"id": "t"}},
        "/users/u": {"user": {"id": "u", "password": PASSWORD}},
        "/OS-KSADM/roles/r": {"role": {"id": "r"}},
    }
    for path, body in bodies.items():
        v2(f"PUT {path[:-2]}", body, 201)
    ref = {"roleRef": {"roleId": "r", "tenantId": "t"}}
    v2("POST /users/u/roleRefs", ref, 201)
    own = cloud.login({"id": "u"}, project={"id": "t"})
    trust = {"trustor_user_id": "u", "trustee_user_id": user["id"], "project_id": "t", "roles": [{"id": "r"}]}
    trust_id = own.post("/v3/OS-TRUST/trusts", {"trust": {**trust, "impersonation": False}}).json["trust"]["id"]
    lent = v2.shipped_login(user["name"], trust_id=trust_id).one("access", "token")["id"]

    v2(f"DELETE {doomed}", status=204)
    v2(f"PUT {doomed[:-2]}", bodies[doomed], 201)
    assert v2("GET /users/u/roleRefs").ids("roleRefs", "bare") == []
    v2("POST /users/u/roleRefs", ref, 201)
    assert not admin.accepts(own)
    assert not admin.accepts(lent)
    v2.shipped_login(user["name"], status=[401, 403], trust_id=trust_id)


def test_no_tenant_succeeds_the_admin_project(draft, admin):
    id = admin.body["project"]["id"]
    draft(f"DELETE /tenants/{id}", status=204)
    draft("PUT /tenants", {"tenant": {"id": id}}, 409)


@pytest.mark.parametrize("of_tenant", [False, True])
def test_groups(v2, admin, user, tenant, of_tenant):
    paths = ["/groups", f"/tenants/{tenant['id']}/groups"]
    path, other = paths[::-1] if of_tenant else paths
    given = {"id": "delinquent", "description": "Past due"}
    made = v2(f"{'POST' if of_tenant else 'PUT'} {path}", {"group": given}, 201).one("group")
    assert made == {**given, **({"tenantId": tenant["id"]} if of_tenant else {})}
    assert v2(f"GET {path}").many("groups", "values") == [made] == [v2(f"GET {path}/delinquent").one("group")]
    assert v2(f"GET {other}").many("groups", "values") == []
    v2(f"GET {other}/delinquent", status=404)
    v2(f"{'PUT' if of_tenant else 'POST'} {other}", {"group": given}, 409)

    path += "/delinquent"
    assert v2(f"PUT {path}", {"group": {**made, "description": "Paid"}}).one("group") == {**made, "description": "Paid"}
    v2(f"PUT {path}", {"group": {"tenantId": "another"}}, 400)
    for _ in range(2):
        assert v2(f"PUT {path}/users/{user['id']}", status=201).one("user")["username"] == user["name"]
    assert v2(f"GET {path}/users").ids("users", "values") == [user["id"]]
    admin.head(f"/v3/groups/delinquent/users/{user['id']}", status=204)
    v2.shipped_login(user["name"], status=401, tenantId=tenant["id"])
    v2(f"DELETE {path}/users/{user['id']}", status=204)
    v2(f"DELETE {path}/users/{user['id']}", status=404)
    v2(f"DELETE {path}", status=204)
    admin.get("/v3/groups/delinquent", status=404)


def test_a_group_goes_by_its_name_too_and_with_its_tenant(v2, admin, tenant):
    group = admin.create("group", name="ops", tenantId=tenant["id"])
    changed = v2(f"PUT /tenants/{tenant['id']}/groups/ops", {"group": {"id": "ops", "description": "On call"}})
    assert changed.one("group") == {
        "id": group["id"],
        "name": "ops",
        "description": "On call",
        "tenantId": tenant["id"],
    }
    admin.delete(f"/v3/projects/{tenant['id']}")
    admin.get(f"/v3/groups/{group['id']}", status=404)
