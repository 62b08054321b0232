"""Grants on projects, domains and the system, direct and inherited."""

from itertools import pairwise

import pytest

from tests.v3.entities import ids, listed, url

INHERITED = "/inherited_to_projects"


@pytest.mark.parametrize("actor_kind", ["user", "group"])
@pytest.mark.parametrize(
    ("scope_kind", "end"),
    [("project", ""), ("domain", ""), ("system", ""), ("project", INHERITED), ("domain", INHERITED)],
)
def test_grant_check_list_and_revoke(admin, actor_kind, scope_kind, end):
    actor, role = admin.create(actor_kind), admin.named("role", "member")
    place = "system" if scope_kind == "system" else f"{scope_kind}s/{admin.create(scope_kind)['id']}"
    roles = f"/v3{'/OS-INHERIT' if end else ''}/{place}/{actor_kind}s/{actor['id']}/roles"
    grant = f"{roles}/{role['id']}{end}"
    admin.head(grant, status=404)
    for _ in range(2):
        assert admin.put(grant, status=204).body == b""
    admin.head(grant, status=204)
    admin.get(grant, status=204)
    assert admin.get(roles + end).json == {
        "roles": [role],
        "links": {"self": f"http://localhost{roles}{end}", "previous": None, "next": None},
    }
    (assignment,) = admin.get(f"/v3/role_assignments?{actor_kind}.id={actor['id']}").json["role_assignments"]
    assert assignment["links"] == {"assignment": f"http://localhost{grant}"}

    for id in (actor["id"], role["id"], *place.split("/")[1:]):
        for method in ("PUT", "GET", "DELETE"):
            assert "missing" in admin.request(method, grant.replace(id, "missing"), status=404).text
    admin.get(roles.replace(actor["id"], "missing") + end, status=404)

    admin.delete(grant, status=204)
    admin.delete(grant, status=404)
    assert listed(admin, roles + end) == []


@pytest.mark.parametrize("kind", ["project", "role"])
def test_a_grant_goes_with_its_project_or_role(admin, kind):
    user, parties = admin.create("user"), {"project": admin.create("project"), "role": admin.create("role")}
    admin.grant(user=user, **parties)
    admin.delete(url(parties[kind]))
    assert listed(admin, f"/v3/role_assignments?user.id={user['id']}") == []


def test_a_role_on_the_system(cloud, admin):
    user, group = admin.create("user"), admin.create("group")
    admin.put(f"{url(group)}/users/{user['id']}")
    unscoped = cloud.login(user)
    assert unscoped.get("/v3/auth/system").json["system"] == []
    grant = admin.grant("member", group=group)
    assert unscoped.get("/v3/auth/system").json["system"] == [{"all": True}]

    token = cloud.rescope(unscoped, system=True)
    assert token.body["system"] == {"all": True}
    assert not token.body.keys() & {"project", "domain"}
    assert admin.roles_of(token) == {"member", "reader"}
    cloud.login(user, project=admin.body["project"], status=401)
    admin.delete(grant)
    admin.put(grant)
    assert not admin.accepts(token)


@pytest.mark.parametrize("kind", ["project", "domain"])
def test_an_inherited_role_is_held_below_its_scope_alone(cloud, admin, kind):
    top, user = admin.create(kind), admin.create("user")
    child = admin.create("project", parent_id=top["id"])
    direct = f"/{kind}s/{top['id']}/users/{user['id']}/roles/{admin.named('role', 'reader')['id']}"
    grant = f"/v3/OS-INHERIT{direct}{INHERITED}"
    admin.put(grant)
    later = admin.create("project", parent_id=child["id"])

    admin.head(f"/v3{direct}", status=404)
    cloud.login(user, status=401, **{kind: top})
    tokens = [cloud.login(user, project=project) for project in (child, later)]
    assert [admin.roles_of(token) for token in tokens] == [{"reader"}, {"reader"}]
    assert listed(admin, f"{url(user)}/projects") == listed(tokens[0], "/v3/auth/projects") == ids(child, later)

    admin.delete(grant)
    admin.put(grant)
    assert not any(admin.accepts(token) for token in tokens)


def test_a_token_outlasts_one_grant_while_another_reaches_its_scope(cloud, admin):
    user, group, top = admin.create("user"), admin.create("group"), admin.create("project")
    child = admin.create("project", parent_id=top["id"])
    admin.put(f"{url(group)}/users/{user['id']}")
    role = f"roles/{admin.named('role', 'reader')['id']}"
    grants = [
        f"/v3/projects/{child['id']}/users/{user['id']}/{role}",
        f"/v3/projects/{child['id']}/groups/{group['id']}/{role}",
        f"/v3/OS-INHERIT/projects/{top['id']}/users/{user['id']}/{role}{INHERITED}",
        f"/v3/OS-INHERIT/domains/default/groups/{group['id']}/{role}{INHERITED}",
    ]
    # These are near, and do not reach it.
    admin.put(f"/v3/projects/{top['id']}/users/{user['id']}/{role}")
    admin.put(f"/v3/OS-INHERIT/projects/{child['id']}/users/{user['id']}/{role}{INHERITED}")
    admin.grant(admin.create("role", domain_id="default"), user=user, project=child)

    admin.put(grants[-1])
    token = cloud.login(user, project=child)
    for old, new in pairwise([grants[-1], *grants]):
        admin.put(new)
        admin.delete(old)
        assert admin.accepts(token)
    admin.delete(grants[-1])
    admin.put(grants[-1])
    assert not admin.accepts(token)


def test_the_reads_of_a_revocation_do_not_grow_with_members_and_projects(admin, store_calls, monkeypatch):
    monkeypatch.setattr("pyramid_identity.core.storage.writes.StoreWrites._sweep", lambda _: None)  # every 50th write
    group, counts = admin.create("group"), []
    role = admin.named("role", "reader")
    grant = f"/v3/OS-INHERIT/domains/default/groups/{group['id']}/roles/{role['id']}{INHERITED}"
    for more in (1, 5):
        for _ in range(more):
            admin.create("project")
            admin.put(f"{url(group)}/users/{admin.create('user')['id']}")
        admin.put(grant)
        store_calls.clear()
        admin.delete(grant)
        counts.append(store_calls.count("find"))
    assert 0 < counts[1] <= counts[0]


def test_a_direct_role_is_not_inherited(cloud, admin):
    top = admin.create("project")
    user = cloud.persona("reader", project=top).body["user"]
    cloud.login(user, project=admin.create("project", parent_id=top["id"]), status=401)
