"""Access is decided on what the store holds, never on what a body or a query claims."""

import pytest


@pytest.fixture
def own(admin):
    return admin.create("domain")


@pytest.fixture
def confined(cloud, own):
    return cloud.persona("admin", domain=own)


@pytest.mark.parametrize("kind", ["user", "group", "project"])
def test_a_foreign_record_is_not_claimed_for_ones_own_domain(admin, store, confined, own, kind):
    foreign, mine = admin.create(kind, domain_id="default"), admin.create(kind, domain_id=own["id"])
    path, claim = f"/v3/{kind}s/{foreign['id']}", {"domain_id": own["id"]}
    query = f"?domain_id={own['id']}&{kind}_id={mine['id']}&target.{kind}.domain_id={own['id']}"
    before = store.contents()
    confined.get(path + query, status=403)
    confined.delete(path + query, status=403)
    for body in ({kind: claim}, {kind: mine}, {kind: {"name": "x"}, "target": {kind: claim}, **claim}):
        confined.patch(path + query, body, status=403)
    confined.patch(f"/v3/{kind}s/{mine['id']}", {kind: {"id": foreign["id"], "name": "x"}}, status=400)
    confined.post(f"/v3/{kind}s{query}", {kind: {"name": "x", "domain_id": "default"}, **claim}, status=403)
    assert store.contents() == before


def test_anothers_credential_is_not_claimed_as_ones_own(cloud, admin):
    user = admin.create("user")
    client, claim = cloud.login(user), {"user_id": user["id"]}
    foreign = admin.create("credential", user_id=admin.body["user"]["id"], type="cert", blob="secret")
    path = f"/v3/credentials/{foreign['id']}?user_id={user['id']}"
    client.get(path, status=403)
    client.patch(path, {"credential": claim}, status=403)


def test_a_missing_id_matches_nothing(cloud, admin):
    """An unscoped token has no domain, and neither has a domain or a global role."""
    unscoped = cloud.login(admin.create("user"))
    role = admin.named("role", "member")
    for path in ("/v3/projects/default", f"/v3/roles/{role['id']}", "/v3/users?domain_id=", "/v3/projects?domain_id="):
        unscoped.get(path, status=403)
    unscoped.get("/v3/role_assignments?scope.project.id=&user.id=", status=403)
