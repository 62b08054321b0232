from tests.v3.entities import ids, listed, url


def test_membership(admin):
    group, user = admin.create("group"), admin.create("user", domain_id=admin.create("domain")["id"])
    path = f"{url(group)}/users/{user['id']}"
    admin.head(path, status=404)
    for _ in range(2):
        admin.put(path, status=204)
    admin.head(path, status=204)
    assert admin.get(f"{url(group)}/users").json["users"] == [user]
    assert admin.get(f"{url(user)}/groups").json["groups"] == [group | {"membership_expires_at": None}]
    admin.delete(path, status=204)
    admin.head(path, status=404)
    admin.delete(path, status=404)


def test_both_sides_of_a_membership_must_exist(admin):
    group, user = admin.create("group"), admin.create("user")
    for method in ("PUT", "GET", "DELETE"):
        assert "user" in admin.request(method, f"{url(group)}/users/missing", status=404).text
        assert "group" in admin.request(method, f"/v3/groups/missing/users/{user['id']}", status=404).text
    admin.get("/v3/groups/missing/users", status=404)
    admin.get("/v3/users/missing/groups", status=404)


def test_lists_of_members_and_of_groups_are_filtered(admin):
    groups = admin.create("group", name="a"), admin.create("group", name="b")
    users = admin.create("user", name="on"), admin.create("user", name="off", enabled=False)
    for group in groups:
        for user in users:
            admin.put(f"{url(group)}/users/{user['id']}")
    assert listed(admin, f"{url(groups[0])}/users?enabled") == ids(users[0])
    assert listed(admin, f"{url(groups[0])}/users?name=off") == ids(users[1])
    assert listed(admin, f"{url(users[0])}/groups?name=b") == ids(groups[1])


def test_a_grant_to_a_group_is_one_to_each_member(cloud, admin):
    group, user, project = admin.create("group"), admin.create("user"), admin.create("project")
    admin.grant("reader", group=group, project=project)
    admin.grant("service", user=user, project=project)
    admin.put(f"{url(group)}/users/{user['id']}")
    token = cloud.login(user, project=project)
    admin.put(f"{url(group)}/users/{user['id']}")  # a repeat changes nothing, so it ends no token
    assert admin.roles_of(token) == {"reader", "service"}

    admin.delete(url(group))
    assert admin.roles_of(token) == {"service"}
    assert listed(admin, f"{url(user)}/groups") == []
    assert listed(admin, f"/v3/role_assignments?group.id={group['id']}") == []
