"""A rule in the file decides its operation, through v3 and v2.0. tests/conformance compares with Keystone."""

import logging

import pytest

from tests.support.client import unique

RULES = {
    "helpdesk": "role:helpdesk",
    "identity:list_users": "rule:helpdesk",
    "identity:get_user": "rule:helpdesk and user_domain_id:%(target.user.domain_id)s",
    "identity:update_user": "rule:helpdesk and not 'admin':%(target.user.name)s",
    "identity:create_user": "role:admin or rule:helpdesk and 'default':%(target.user.domain_id)s",
    "identity:delete_user": "!",
    "identity:create_grant": "role:admin or project_id:%(project_id)s and 'reader':%(target.role.name)s",
    "identity:list_groups": "user_domain_id:%(filter_attr.domain_id)s",
    "identity:create_region": "'mine':%(request_body.region.description)s",
    "identity:list_projects": "rule:helpdesk",
    "identity:list_services": "role:reader",
    "identity:list_roles": "role:admin or not rule:undefined",
    "identity:list_endpoints": "token.methods:token",
    "identity:check_token": "!",
    "identity:validate_token": "role:helpdesk or user_id:%(target.token.user_id)s",
    "identity:list_credentials": "@",
    "identity:get_credential": "rule:helpdesk and 'cert':%(target.credential.type)s",
    "identity:get_auth_catalog": "@",
}


@pytest.fixture
def cloud(ruled):
    return ruled(RULES)


@pytest.fixture
def helpdesk(cloud, admin, project):
    return cloud.persona(admin.create("role", name="HelpDesk"), project=project)


def test_a_rule_gives_and_takes_what_the_acl_would_not(deploy, admin, helpdesk):
    user = admin.create("user", domain_id=admin.create("domain")["id"])
    assert user["id"] in helpdesk.get("/v3/users").text
    refusal = admin.get("/v3/users", status=403).json["error"]["message"]
    assert refusal == "You are not authorized to perform the requested action: identity:list_users."
    admin.delete(f"/v3/users/{user['id']}", status=403)
    deploy().admin.delete(f"/v3/users/{user['id']}", status=204)


def test_an_operation_that_the_file_does_not_name_keeps_its_acl(admin, helpdesk):
    path = f"/v3/groups/{admin.create('group')['id']}"
    helpdesk.delete(path, status=403)
    admin.delete(path, status=204)


def test_a_rule_sees_the_stored_record_whatever_the_request_says(admin, helpdesk):
    near, far = admin.create("user"), admin.create("user", domain_id=admin.create("domain")["id"])
    helpdesk.get(f"/v3/users/{near['id']}", status=200)
    helpdesk.get(f"/v3/users/{far['id']}?target.user.domain_id=default", status=403)
    helpdesk.get("/v3/users/missing", status=403)
    helpdesk.update("user", near, name="other")
    claim = {"user": {"name": "other2"}, "target": {"user": {"name": "other2"}}, "target.user.name": "other2"}
    helpdesk.patch(f"/v3/users/{admin.body['user']['id']}", claim, status=403)


def test_a_rule_sees_a_new_record_the_body_and_the_path(admin, helpdesk, project):
    user = helpdesk.create("user", domain_id="default")
    for body in ({"user": {"name": "x", "domain_id": admin.create("domain")["id"]}}, {"user": []}, []):
        helpdesk.post("/v3/users", body, status=403)
    helpdesk.create("region", description="mine")
    helpdesk.post("/v3/regions", {"region": {"description": "yours"}}, status=403)
    reader, member = (admin.named("role", name) for name in ("reader", "member"))
    helpdesk.grant(reader, user=user, project=project)
    for place, role in ((project, member), (admin.create("project"), reader)):
        helpdesk.put(f"/v3/projects/{place['id']}/users/{user['id']}/roles/{role['id']}", status=403)


def test_a_filter_that_a_rule_saw_narrows_the_list(admin, helpdesk):
    other = admin.create("domain")["id"]
    near, far = admin.create("group"), admin.create("group", domain_id=other)
    assert near["id"] in helpdesk.get("/v3/groups?domain_id=default").text
    helpdesk.get("/v3/groups", status=403)
    for query in (
        f"domain_id=default&domain_id={other}",
        f"domain_id={other}&domain_id=default",
        f"domain_id=default&domain_id__startswith={other}",
    ):
        assert far["id"] not in helpdesk.get(f"/v3/groups?{query}", status=[200, 403]).text


def test_a_rule_sees_the_token_itself(cloud, admin):
    admin.get("/v3/endpoints", status=403)
    cloud.rescope(admin, project=admin.body["project"]).get("/v3/endpoints", status=200)


def test_an_undefined_rule_admits_nobody_even_under_not(admin, helpdesk):
    helpdesk.get("/v3/roles", status=403)
    admin.get("/v3/roles", status=200)


def test_a_domains_token_lists_its_domain_and_has_only_the_operations_of_its_scope(cloud, admin):
    domain, stranger = admin.create("domain"), admin.create("user")
    client = cloud.persona(admin.create("role", name="helpdesk"), domain=domain)
    assert [user["id"] for user in client.get("/v3/users").json["users"]] == [client.body["user"]["id"]]
    assert stranger["id"] not in client.get("/v2.0/users", status=403).text
    cloud.persona("reader", domain=domain).get("/v3/services", status=403)
    cloud.persona("reader", project=admin.create("project")).get("/v3/services", status=200)


def test_a_rule_gives_the_catalog_to_a_projects_token_alone(cloud, admin):
    admin.get("/v3/auth/catalog", status=200)
    assert "needs a project's token" in cloud.persona("admin").get("/v3/auth/catalog", status=403).text


def test_a_list_of_credentials_holds_those_that_their_rule_shows(admin, helpdesk):
    for type in ("cert", "totp"):
        admin.create("credential", user_id=admin.body["user"]["id"], type=type, blob="GEZDGNBVGY3TQOJQ")
    (shown,) = helpdesk.get("/v3/credentials").json["credentials"]
    assert (shown["type"], shown["blob"]) == ("cert", "GEZDGNBVGY3TQOJQ")
    assert admin.get("/v3/credentials").json["credentials"] == []


def test_validation_follows_its_rule_and_the_callers_present_roles(cloud, admin, helpdesk, project):
    user = helpdesk.body["user"]
    admin.validate(admin, status=200)
    admin.validate(helpdesk, status=403)
    admin.get(f"/v2.0/tokens/{helpdesk.token}", status=403)
    helpdesk.get(f"/v2.0/tokens/{admin.token}", status=200)
    helpdesk.head(f"/v2.0/tokens/{admin.token}", status=403)
    helpdesk.head("/v3/auth/tokens", headers={"X-Subject-Token": admin.token}, status=403)
    admin.grant("reader", user=user, project=project)
    helpdesk.validate(admin, status=200)
    helpdesk.validate("unknown", status=404)
    admin.delete(f"/v3/roles/{helpdesk.body['roles'][0]['id']}")
    cloud.login(user, project=project).validate(admin, status=403)


def test_v2_follows_the_rule_of_the_same_act(admin, helpdesk, project):
    user, boss = admin.create("user"), admin.body["user"]
    assert user["id"] in helpdesk.get("/v2.0/users").text
    admin.get("/v2.0/users", status=403)
    admin.delete(f"/v2.0/users/{user['id']}", status=403)
    assert admin.body["project"]["id"] in helpdesk.get("/v2.0/tenants").text
    assert project["id"] not in admin.get("/v2.0/tenants").text  # its own, as for any user
    password = {"password": "another-one-7"}
    for whom, status in ((user, [200, 201]), (boss, 403)):
        home = f"/v2.0/users/{whom['id']}"
        helpdesk.put(f"{home}/OS-KSADM/password", {"user": password}, status=status)
        helpdesk.post(
            f"{home}/OS-KSADM/credentials/passwordCredentials", {"passwordCredentials": password}, status=status
        )


def test_each_way_that_v2_has_to_grant_a_role_follows_the_rule_for_grants(admin, helpdesk, project):
    user, member = admin.create("user"), admin.named("role", "member")
    home = f"/v2.0/users/{user['id']}"
    helpdesk.put(f"/v2.0/tenants/{project['id']}/users/{user['id']}/roles/OS-KSADM/{member['id']}", status=403)
    helpdesk.post(f"{home}/roleRefs", {"roleRef": {"roleId": "member", "tenantId": project["id"]}}, status=403)
    helpdesk.post(f"{home}/roleRefs", {"roleRef": {"roleId": "reader"}}, status=403)
    helpdesk.put(f"{home}/tenant", {"user": {"tenantId": project["id"]}}, status=403)
    helpdesk.post("/v2.0/users", {"user": {"name": unique("user"), "tenantId": project["id"]}}, status=403)
    assert admin.get(f"/v3/role_assignments?user.id={user['id']}").json["role_assignments"] == []
    helpdesk.post(f"{home}/roleRefs", {"roleRef": {"roleId": "reader", "tenantId": project["id"]}}, status=201)
    helpdesk.post("/v2.0/users", {"user": {"name": unique("user")}}, status=200)


def test_the_log_names_the_rule_that_decided_and_no_token(admin, helpdesk, caplog):
    caplog.set_level(logging.INFO, "pyramid_identity.policy")
    caplog.clear()
    refused = admin.get(f"/v2.0/tokens/{helpdesk.token}", status=403)
    allowed = helpdesk.post("/v3/regions", {"region": {"description": "mine"}})
    assert [each.getMessage() for each in caplog.records if each.name == "pyramid_identity.policy"] == [
        f"{refused.headers['X-Openstack-Request-Id']}: the rule identity:validate_token (line 16) refused "
        f"GET /v2.0/tokens/{{token_id}} for the user {admin.body['user']['id']!r}",
        f"{allowed.headers['X-Openstack-Request-Id']}: the rule identity:create_region (line 10) allowed "
        f"POST /v3/regions for the user {helpdesk.body['user']['id']!r}",
    ]


def test_a_warm_validation_is_still_one_read_of_the_store(admin, store_calls):
    admin.validate(admin)
    store_calls.clear()
    admin.validate(admin)
    assert store_calls == ["revision"]
