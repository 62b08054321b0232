"""The requests of Keystone's "API Examples using Curl". Each answer has at least the attributes shown there."""

from tests.support.client import PASSWORD

NAMED = {"id": str, "name": str}
MEMBER = {"id": str, "enabled": bool, "links": {"self": str}}
LINKS = {"self": str, "previous": type(None), "next": type(None)}
UNSCOPED = {
    "methods": [str],
    "expires_at": str,
    "issued_at": str,
    "extras": {},
    "audit_ids": [str],
    "user": {**NAMED, "domain": NAMED},
}
ENDPOINT = {"id": str, "url": str, "region": str, "interface": str}
SCOPED = {**UNSCOPED, "roles": [NAMED], "catalog": [{**NAMED, "type": str, "endpoints": [ENDPOINT]}]}
DOMAIN = {**MEMBER, **NAMED}
PROJECT = {**DOMAIN, "description": str, "domain_id": str}
USER = {**DOMAIN, "domain_id": str}


def assert_shape(value, shape):
    if isinstance(shape, dict):
        for key, part in shape.items():
            assert_shape(value[key], part)
    elif isinstance(shape, list):
        assert value
        for item in value:
            assert_shape(item, shape[0])
    else:
        assert isinstance(value, shape)


def test_tokens(cloud, admin):
    identity = {"password": {"user": {"name": "admin", "domain": {"id": "default"}, "password": PASSWORD}}}
    user, demo = admin.body["user"], admin.create("project", name="demo")
    admin.grant("admin", user=user, project=demo)
    admin.grant("admin", user=user, domain={"id": "default"})

    unscoped = cloud.rescope(admin)
    assert_shape(unscoped.body, UNSCOPED)
    assert (unscoped.body["methods"], len(unscoped.body["audit_ids"])) == (["token", "password"], 2)
    admin.update("user", user, default_project_id=demo["id"])
    for scope in (None, {"project": {"name": "demo", "domain": {"id": "default"}}}):
        assert_shape(cloud.authenticate(identity, scope=scope).body, {**SCOPED, "project": {**NAMED, "domain": NAMED}})
    assert_shape(cloud.authenticate(identity, scope={"domain": {"id": "default"}}).body, {**SCOPED, "domain": NAMED})
    assert admin.revoke(admin, status=204).body == b""


def test_lists(admin):
    for key, shape in {
        "domains": {**DOMAIN, "description": str},
        "projects": PROJECT,
        "services": {**DOMAIN, "description": str, "type": str},
        "endpoints": {**MEMBER, **ENDPOINT, "service_id": str},
        "users": USER,
    }.items():
        assert_shape(admin.get(f"/v3/{key}").json, {key: [shape], "links": LINKS})


def test_domains_projects_and_grants(admin):
    assert_shape(admin.post("/v3/domains", {"domain": {"name": "newdomain"}}).json, {"domain": DOMAIN})
    project = admin.update("project", admin.create("project"), enabled=False)
    assert_shape(project, PROJECT)
    assert (project["enabled"], project["extra"]) == (False, {})
    group, role = admin.create("group"), admin.named("role", "member")
    assert admin.put(f"/v3/projects/{project['id']}/groups/{group['id']}/roles/{role['id']}").body == b""


def test_users(cloud, admin):
    user = admin.post("/v3/users", {"user": {"name": "newuser", "password": "changeme"}}).json["user"]
    path = f"/v3/users/{user['id']}"
    assert_shape(user, USER)
    assert admin.get(path).json == {"user": user}

    change = {"user": {"password": "newuserpwd", "original_password": "changeme"}}
    assert cloud.login(user, "changeme").post(f"{path}/password", change).body == b""
    admin.update("user", user, email="demo@example.com", default_project_id=admin.body["project"]["id"])
    reset = admin.patch(path, {"user": {"password": "reset"}}).json["user"]
    assert_shape(reset, {**USER, "default_project_id": str, "email": str})
    assert reset["extra"] == {"email": "demo@example.com"}
