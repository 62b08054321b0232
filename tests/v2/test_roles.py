"""Roles and grants."""

import hashlib

import pytest


def test_shipped_roles(v2, admin):
    made = v2("POST /OS-KSADM/roles", {"role": {"name": "auditor", "description": "Reads"}}).one("role")
    assert made == {"id": admin.named("role", "auditor")["id"], "name": "auditor", "description": "Reads"}
    assert v2(f"GET /OS-KSADM/roles/{made['id']}").one("role") == made
    assert made in v2("GET /OS-KSADM/roles").many("roles", "flat")
    v2("GET /OS-KSADM/roles/auditor", status=404)
    v2("POST /OS-KSADM/roles", {"role": {"name": "Auditor"}}, 409)
    v2(f"DELETE /OS-KSADM/roles/{made['id']}", status=204)
    v2(f"GET /OS-KSADM/roles/{made['id']}", status=404)


def test_draft_roles(draft, admin, swift):
    given = {"id": "swift:guest", "description": "Guest Access", "serviceId": "swift"}
    made = draft("PUT /OS-KSADM/roles", {"role": given}, 201).one("role")
    assert made == {**given, "name": "swift:guest", "serviceId": swift["id"]}
    for path in ("/roles", "/OS-KSADM/roles"):
        assert draft(f"GET {path}/swift:guest").one("role") == made
        assert draft(f"GET {path}/reader").one("role")["id"] == admin.named("role", "reader")["id"]
    assert made in draft("GET /roles").many("roles", "bare")
    for service in ("swift", swift["id"]):
        assert draft(f"GET /OS-KSADM/roles?serviceId={service}").many("roles", "values") == [made]
    draft("DELETE /OS-KSADM/roles/swift:guest", status=204)
    draft("GET /roles/swift:guest", status=404)


def test_roles_on_a_tenant(v2, cloud, admin, user, tenant):
    role = admin.named("role", "member")
    path = f"/tenants/{tenant['id']}/users/{user['id']}/roles"
    assert v2(f"PUT {path}/OS-KSADM/{role['id']}").one("role")["name"] == "member"
    v2(f"PUT {path}/OS-KSADM/{role['id']}", status=409)
    assert {each["name"] for each in v2(f"GET {path}").many("roles", "flat")} == {"member", "reader"}
    admin.delete(f"/v3/projects/{tenant['id']}/users/{user['id']}/roles/{role['id']}", status=204)
    assert v2(f"GET {path}").many("roles", "flat") == []

    admin.grant(role, user=user, project=tenant)
    client = cloud.login(user, project=tenant)
    v2(f"DELETE {path}/OS-KSADM/{role['id']}", status=204)
    assert not admin.accepts(client)
    v2(f"DELETE {path}/OS-KSADM/{role['id']}", status=404)


@pytest.mark.parametrize(
    ("listed", "granted", "envelope"),
    [("roles", "roles/OS-KSADM", "flat"), ("OS-KSADM/roles", "OS-KSADM/roles", "values")],
)
def test_global_roles(v2, admin, user, listed, granted, envelope):
    role, path = admin.create("role"), f"/users/{user['id']}"
    for _ in range(2):
        assert v2(f"PUT {path}/{granted}/{role['id']}").response.body == b""
    admin.head(f"/v3/system{path}/roles/{role['id']}", status=204)
    assert v2(f"GET {path}/{listed}").ids("roles", envelope) == [role["id"]]
    v2(f"DELETE {path}/{granted}/{role['id']}", status=204)
    assert v2(f"GET {path}/{listed}").ids("roles", envelope) == []


def test_one_global_role_and_those_of_a_service(v2, admin, user):
    role, path = admin.create("role", serviceId="nova"), f"/users/{user['id']}/OS-KSADM/roles"
    v2(f"GET {path}/{role['id']}", status=404)
    for name in (role["name"], "reader"):
        v2(f"PUT {path}/{name}")
    assert v2(f"GET {path}/{role['id']}").one("role")["serviceId"] == "nova"
    assert v2(f"GET {path}?serviceId=nova").ids("roles", "values") == [role["id"]]


def test_the_users_and_roles_of_a_tenant(v2, admin, user, tenant, member):
    group, colleague, role = admin.create("group"), admin.create("user"), admin.create("role")
    admin.put(f"/v3/groups/{group['id']}/users/{colleague['id']}")
    admin.grant(role, group=group, project=tenant)
    path = f"/tenants/{tenant['id']}/OS-KSADM"
    assert {each["name"] for each in v2(f"GET {path}/roles").many("roles", "values")} == {
        "member",
        "reader",
        role["name"],
    }
    assert v2(f"GET {path}/users").ids("users", "values") == sorted([user["id"], colleague["id"]])
    assert v2(f"GET {path}/users?roleId={role['id']}").ids("users", "values") == [colleague["id"]]
    assert v2(f"GET {path}/users?roleId=reader").ids("users", "values") == [user["id"]]
    v2(f"GET {path}/users?roleId=unknown", status=404)


def test_role_refs(v2, cloud, admin, user, tenant):
    path, role_id = f"/users/{user['id']}/roleRefs", admin.named("role", "member")["id"]
    given = {"id": 1, "roleId": "member", "tenantId": tenant["id"]}
    made = v2(f"POST {path}", {"roleRef": given}, 201).one("roleRef")
    digest = hashlib.sha256("\x1f".join((user["id"], tenant["id"], role_id)).encode()).digest()
    assert made == {"id": str(int.from_bytes(digest[:6])), "roleId": role_id, "tenantId": tenant["id"]}
    v2(f"POST {path}", {"roleRef": given}, 409)
    for wrong in ({"roleId": "unknown"}, {"tenantId": "unknown"}, {"tenantId": "default"}):
        v2(f"POST {path}", {"roleRef": given | wrong}, 404)
    everywhere = v2(f"POST {path}", {"roleRef": {"roleId": role_id}}, 201).one("roleRef")
    assert v2(f"GET {path}").many("roleRefs", "bare") == sorted([made, everywhere], key=lambda ref: int(ref["id"]))
    cloud.login(user, system=True)

    client = cloud.login(user, project=tenant)
    v2(f"DELETE {path}/{made['id']}", status=204)
    assert not admin.accepts(client)
    v2(f"DELETE {path}/{made['id']}", status=404)


def test_a_tenants_admin_manages_the_role_refs_of_that_tenant_alone(v2, cloud, admin, user, tenant, member):
    local, path = v2.using(cloud.persona("admin", project=tenant)), f"/users/{user['id']}/roleRefs"
    other = {"roleId": "member", "tenantId": admin.create("project")["id"]}
    foreign = v2(f"POST {path}", {"roleRef": other}, 201).one("roleRef")
    made = local(f"POST {path}", {"roleRef": {"roleId": "manager", "tenantId": tenant["id"]}}, 201).one("roleRef")
    assert {ref["tenantId"] for ref in local(f"GET {path}").many("roleRefs", "bare")} == {tenant["id"]}
    for beyond in (other, {"roleId": "admin"}, {"roleId": "service", "tenantId": tenant["id"]}):
        local(f"POST {path}", {"roleRef": beyond}, 403)
    for id in (foreign["id"], 1):
        local(f"DELETE {path}/{id}", status=403)
    local(f"DELETE {path}/{made['id']}", status=204)
    local("GET /users", status=403)
    v2.using(member)(f"POST {path}", {"roleRef": {}}, 403)
