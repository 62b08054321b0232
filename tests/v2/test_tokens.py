"""Logins, validation and revocation, in both dialects and across versions."""

import re

import pytest

from pyramid_identity.core import tokens
from pyramid_identity.model.tokens import PRINCIPAL_NOTE, Proof
from tests.delegation.scene import Scene
from tests.support.client import PASSWORD
from tests.v2.speaker import NAMESPACES, Speaker


def token_in(answer):
    return answer.one("access", "token")["id"]


def test_shipped_login_in_json(cloud, admin, user, tenant, swift):
    admin.grant("reader", user=user, project=tenant)
    role_id = admin.named("role", "reader")["id"]
    access = Speaker(cloud.app, "json").shipped_login(user["name"], tenantName=tenant["name"]).response.json["access"]

    v3 = admin.validate(access["token"]["id"]).json["token"]
    assert access["token"] == {
        "id": access["token"]["id"],
        "issued_at": v3["issued_at"],
        "expires": v3["expires_at"][:19] + "Z",
        "audit_ids": v3["audit_ids"],
        "tenant": {"id": tenant["id"], "name": tenant["name"], "description": "", "enabled": True},
    }
    assert access["user"] == {
        "id": user["id"],
        "name": user["name"],
        "username": user["name"],
        "tenantId": tenant["id"],
        "tenantName": tenant["name"],
        "roles_links": [],
        "roles": [{"id": role_id, "name": "reader", "tenantId": tenant["id"]}],
    }
    assert access["metadata"] == {"is_admin": 0, "roles": [role_id]}
    services = {service["name"]: service for service in access["serviceCatalog"]}
    endpoint = {
        "id": swift["public"]["id"],
        "region": "DFW",
        "publicURL": f"http://public.example/v1/AUTH_{tenant['id']}",
        "internalURL": f"http://internal.example/v1/AUTH_{tenant['id']}",
    }
    assert services["swift"] == {
        "name": "swift",
        "type": "object-store",
        "endpoints": [endpoint],
        "endpoints_links": [],
    }
    # Stored with /v3, which a client that uses the URL as it is could not work with.
    assert services["keystone"]["endpoints"][0]["adminURL"] == "http://localhost/v2.0"


def test_shipped_login_in_xml(cloud, user, tenant, member, swift):
    access = Speaker(cloud.app, "xml").shipped_login(user["name"], tenantId=tenant["id"]).root("access")
    assert access.find("token/tenant", NAMESPACES).get("name") == tenant["name"]
    assert {role.get("name") for role in access.iterfind("user/roles/role", NAMESPACES)} == {"member", "reader"}
    assert access.find("serviceCatalog/service[@type='object-store']/endpoint", NAMESPACES).get("region") == "DFW"


def test_draft_login(v2, user, tenant, member, swift):
    answer = v2.draft_login(user["name"], tenantId=tenant["id"])
    assert answer.one("auth", "token").keys() == {"id", "expires"}
    if answer.is_xml:
        found = answer.root("auth").iterfind("serviceCatalog/service[@name='swift']/endpoint", NAMESPACES)
        endpoints = [endpoint.attrib for endpoint in found]
    else:
        endpoints = answer.response.json["auth"]["serviceCatalog"]["swift"]
    urls = {f"{name}URL": f"http://{name}.example/v1/AUTH_{tenant['id']}" for name in ("public", "internal")}
    assert endpoints == [{"region": "DFW", **urls}]


def test_login_by_user_id_and_by_token(v2, admin, user, tenant, member):
    credentials = {"userId": user["id"], "password": PASSWORD}
    first = token_in(v2("POST /tokens", {"auth": {"passwordCredentials": credentials}}))
    second = v2("POST /tokens", {"auth": {"token": {"id": first}, "tenantId": tenant["id"]}})
    assert second.one("access", "token", "tenant")["id"] == tenant["id"]
    v2(f"DELETE /tokens/{token_in(second)}", status=204)
    assert admin.accepts(first)
    assert not admin.accepts(token_in(second))


def test_without_a_tenant_only_a_global_role_gives_a_scope(cloud, admin, user, tenant, member):
    v2 = Speaker(cloud.app, "json")
    admin.update("user", user, default_project_id=tenant["id"])
    access = v2.shipped_login(user["name"]).response.json["access"]
    assert (access["serviceCatalog"], access["user"]["roles"]) == ([], [])
    assert "tenant" not in access["token"]

    admin.grant("service", user=user)
    access = v2.shipped_login(user["name"]).response.json["access"]
    assert access["serviceCatalog"]
    assert [role.keys() for role in access["user"]["roles"]] == [{"id", "name"}]
    assert admin.validate(access["token"]["id"]).json["token"]["system"] == {"all": True}


def test_refused_logins(v2, admin, user, tenant):
    assert v2.shipped_login(user["name"], "wrong", 401).fault == "error"
    assert v2.draft_login("nobody", status=401).fault == "unauthorized"
    v2.shipped_login(user["name"], status=401, tenantId=tenant["id"])
    v2.shipped_login(user["name"], status=401, tenantName="unknown")
    v2.shipped_login(user["name"], "x" * 5000, 401)
    assert v2("POST /tokens", {"auth": {"tenantId": "t"}}, 400).fault == "error"
    assert v2("POST /tokens", {"passwordCredentials": {"username": "u"}}, 400).fault == "badRequest"


def test_a_disabled_user(v2, draft, admin, user, member):
    admin.update("user", user, enabled=False)
    v2.shipped_login(user["name"], status=401)
    assert v2.draft_login(user["name"], status=403).fault == "userDisabled"
    assert v2.draft_login(user["name"], "wrong", 401).fault == "unauthorized"
    for method in ("GET", "DELETE"):
        assert draft(f"{method} /tokens/{member.token}", status=403).fault == "userDisabled"
        v2(f"{method} /tokens/{member.token}", status=404)
    draft(f"HEAD /tokens/{member.token}", status=404)


def test_validate_check_and_revoke(v2, admin, user, tenant, member):
    path = f"/tokens/{member.token}"
    answer = v2(f"GET {path}?belongsTo={tenant['id']}")
    assert answer.one("access", "user")["tenantName"] == tenant["name"]
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", answer.one("access", "token")["expires"])
    assert v2(f"HEAD {path}").response.body == b""
    for method in ("GET", "HEAD"):
        v2(f"{method} {path}?belongsTo={tenant['name']}", status=401)
    v2(f"DELETE {path}", status=204)
    for method in ("GET", "HEAD", "DELETE"):
        v2(f"{method} {path}", status=404)
    assert not admin.accepts(member)


def test_draft_validation_and_revocation(draft, admin, user, tenant):
    role, group = admin.create("role"), admin.create("group", tenantId=tenant["id"])
    admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    admin.grant(role, user=user, project=tenant)
    token = draft.in_draft(user["name"], tenantId=tenant["id"]).token
    (ref,) = draft(f"GET /users/{user['id']}/roleRefs").many("roleRefs", "bare")
    ref["href"] = f"http://localhost/v2.0/roles/{role['id']}"
    groups = [{"name": group["name"], "tenantId": tenant["id"]}]

    answer = draft(f"GET /tokens/{token}?belongsTo={tenant['id']}")
    assert answer.one("auth", "user") == {"username": user["name"], "tenantId": tenant["id"]}
    if answer.is_xml:
        assert [each.attrib for each in answer.root("auth").iterfind("user/groups/group", NAMESPACES)] == groups
        assert [each.attrib for each in answer.root("auth").iterfind("user/roleRefs/roleRef", NAMESPACES)] == [ref]
    else:
        assert answer.response.json["auth"]["user"]["groups"] == {"group": groups}
        assert answer.response.json["auth"]["user"]["roleRefs"] == {"roleRef": [{**ref, "id": int(ref["id"])}]}
    assert draft(f"GET /tokens/{token}?belongsTo=other", status=401).fault == "unauthorized"
    draft(f"DELETE /tokens/{token}", status=204)
    assert draft(f"GET /tokens/{token}", status=404).fault == "itemNotFound"


def test_a_token_revoked_through_v3_is_gone(v2, admin, user):
    token = token_in(v2.shipped_login(user["name"]))
    admin.revoke(token)
    v2(f"GET /tokens/{token}", status=404)
    v2.using(token)("GET /tenants", status=401)


def test_who_may_validate_and_revoke(v2, cloud, tenant, member):
    service, path = v2.using(cloud.persona("service", project=tenant)), f"/tokens/{member.token}"
    v2.using(None)(f"GET {path}", status=401)
    v2.using(member)(f"GET /tokens/{v2.token}", status=403)
    v2.using(member)("GET /tokens/unknown", status=403)
    v2.using(member)(f"GET {path}/endpoints", status=403)
    service(f"GET {path}")
    service(f"GET {path}/endpoints", status=403)
    service(f"DELETE {path}", status=403)
    v2.using(member)(f"GET {path}")
    v2.using(member)(f"DELETE {path}", status=204)


def test_endpoints_of_a_token(v2, tenant, member, swift):
    endpoints = v2(f"GET /tokens/{member.token}/endpoints").many("endpoints", "flat")
    assert {(each["name"], each["type"], each["region"], each["tenantId"]) for each in endpoints} == {
        ("keystone", "identity", "RegionOne", tenant["id"]),
        ("swift", "object-store", "DFW", tenant["id"]),
    }
    first, links = v2(f"GET /tokens/{member.token}/endpoints?limit=1").page("endpoints", "flat")
    assert first + v2(f"GET {links['next']}").many("endpoints", "flat") == endpoints


def test_what_v2_cannot_express_is_refused(v2, cloud, admin, user):
    elsewhere = admin.create("project", domain_id=admin.create("domain")["id"])
    foreigner = admin.create("user", domain_id=elsewhere["domain_id"])
    admin.grant("member", user=user, project=elsewhere)
    on_domain = cloud.persona("member", domain={"id": "default"})
    for client in (on_domain, cloud.login(foreigner), cloud.login(user, project=elsewhere)):
        v2(f"GET /tokens/{client.token}", status=401)
        v2(f"GET /tokens/{client.token}/endpoints", status=401)
    v2.shipped_login(user["name"], status=401, tenantId=elsewhere["id"])
    by_id = {"userId": foreigner["id"], "password": PASSWORD}
    v2("POST /tokens", {"auth": {"passwordCredentials": by_id}}, 401)
    v2("POST /tokens", {"auth": {"token": {"id": cloud.login(foreigner).token}}}, 401)
    admin.update("user", foreigner, enabled=False)
    v2("POST /tokens", {"passwordCredentials": by_id}, 401)


@pytest.mark.parametrize("impersonation", [True, False])
def test_login_through_a_trust(v2, admin, user, tenant, member, impersonation):
    trustee = admin.create("user")
    terms = {"trustor_user_id": user["id"], "trustee_user_id": trustee["id"], "impersonation": impersonation}
    asked = {**terms, "project_id": tenant["id"], "roles": [{"name": "reader"}], "remaining_uses": 1}
    trust_id = member.post("/v3/OS-TRUST/trusts", {"trust": asked}).json["trust"]["id"]

    v2.shipped_login(trustee["name"], status=401, trust_id=trust_id, tenantName="admin")
    answer = v2.shipped_login(trustee["name"], trust_id=trust_id)
    assert answer.one("access", "trust") == {"id": trust_id, **terms}
    assert answer.one("access", "user")["id"] == (user if impersonation else trustee)["id"]
    assert admin.roles_of(token_in(answer)) == {"reader"}
    v2.shipped_login(trustee["name"], status=401, trust_id=trust_id)
    v2("POST /tokens", {"auth": {"token": {"id": token_in(answer)}}}, 403)
    v2.using(token_in(answer))(f"GET /users/{user['id']}/credentials/OS-EC2", status=403)


def test_own_change_of_password(v2, admin, user, tenant, member):
    line, own = f"PATCH /OS-KSCRUD/users/{user['id']}", v2.using(member)
    body = {"user": {"original_password": PASSWORD, "password": "new-password-1"}}
    v2(line, body, 403)
    own(line, {"user": {**body["user"], "original_password": "wrong"}}, 401)
    renewed = admin.validate(token_in(own(line, body))).json["token"]
    assert (renewed["project"]["id"], renewed["expires_at"]) == (tenant["id"], member.body["expires_at"])
    assert not admin.accepts(member)
    v2.shipped_login(user["name"], status=401)
    v2.shipped_login(user["name"], "new-password-1")


def test_tokens_of_other_delegations(cloud):
    v2, scene = Speaker(cloud.app, "json", cloud.admin.token), Scene(cloud, domain_id="default")
    scene.other_project()
    v2(f"GET /tokens/{scene.client(scene.use_access_token(scene.access_token())).token}", status=401)
    ruled = scene.credential(access_rules=[{"service": "compute", "method": "GET", "path": "/servers"}])
    v2(f"GET /tokens/{scene.client(scene.use_credential(ruled)).token}", status=404)

    program = v2.using(scene.client(scene.use_credential(scene.credential())))
    assert v2(f"GET /tokens/{program.token}").one("access", "user")["tenantId"] == scene.project["id"]
    assert program("GET /tenants").ids("tenants", "flat") == [scene.project["id"]]
    program(f"POST /users/{scene.user['id']}/credentials/OS-EC2", {"tenant_id": scene.project["id"]}, 403)
    change = {"user": {"original_password": PASSWORD, "password": "new-password-1"}}
    program(f"PATCH /OS-KSCRUD/users/{scene.user['id']}", change, 403)


def test_a_tokens_conditions_are_shown_or_the_token_is_refused(v2, draft, store, user):
    with store.identity.transaction() as unit:
        bound, federated = (
            tokens.issue(unit, Proof(user["id"], methods=("external",), notes=notes), None).text
            for notes in ({PRINCIPAL_NOTE: "joe@EXAMPLE.ORG"}, {"provider": "partner"})
        )
    assert v2(f"GET /tokens/{bound}").one("access", "token", "bind", "kerberos") == {"principal": "joe@EXAMPLE.ORG"}
    draft(f"GET /tokens/{bound}", status=401)
    v2(f"GET /tokens/{federated}", status=401)


def test_a_second_factor_and_a_lockout_bind_v2_too(deploy):
    lockout = {"identity.lockout.attempts": "3", "identity.lockout.seconds": "60"}
    cloud = deploy({"identity.auth.methods": "password totp", **lockout})
    v2 = Speaker(cloud.app, "json")
    rules = {"multi_factor_auth_enabled": True, "multi_factor_auth_rules": [["password", "totp"]]}
    careful, careless = cloud.admin.create("user", options=rules), cloud.admin.create("user")
    for log_in in (v2.shipped_login, v2.draft_login):
        log_in(careful["name"], status=401)
    for password in ("wrong", "wrong", "wrong", PASSWORD):
        v2.draft_login(careless["name"], password, 401)
    cloud.login(careless, status=401)
