"""A user and a group with the same id share nothing. v2.0 lets a client choose both ids."""

import pytest

from tests.support.client import PASSWORD

TWIN = {"id": "twin"}


@pytest.fixture
def project(admin):
    """The user is its reader and the group its admin. The user is not in the group."""
    admin.put("/v2.0/users", {"user": {**TWIN, "password": PASSWORD}}, status=201)
    admin.put("/v2.0/groups", {"group": TWIN}, status=201)
    project = admin.create("project")
    admin.grant("reader", user=TWIN, project=project)
    admin.grant("admin", group=TWIN, project=project)
    return project


@pytest.fixture
def member(cloud, admin, project):
    user = admin.create("user")
    admin.put(f"/v3/groups/twin/users/{user['id']}")
    return cloud.login(user, project=project)


def test_neither_holds_the_others_roles(cloud, admin, project):
    admin.grant("admin", group=TWIN)
    own = cloud.login(TWIN, project=project)
    assert admin.roles_of(own) == {"reader"}
    cloud.login(TWIN, system=True, status=401)
    own.get("/v3/groups/twin", status=403)
    for kind, role in (("user", "reader"), ("group", "admin")):
        held = admin.get(f"/v3/projects/{project['id']}/{kind}s/twin/roles").json["roles"]
        assert [each["name"] for each in held] == [role]
        listed = admin.get(f"/v3/role_assignments?{kind}.id=twin&include_names").json["role_assignments"]
        assert {each["role"]["name"] for each in listed} == {role}
    in_v2 = admin.get(f"/v2.0/tenants/{project['id']}/users/twin/roles").json["roles"]
    assert [each["name"] for each in in_v2] == ["reader"]


def test_a_role_that_both_hold_is_taken_from_one_alone(admin, project):
    of_user, of_group = (admin.grant("member", project=project, **{kind: TWIN}) for kind in ("user", "group"))
    admin.delete(of_group)
    admin.head(of_user, status=204)


def test_deleting_the_group_leaves_the_user(cloud, admin, project, member):
    own = cloud.login(TWIN, project=project)
    admin.delete("/v3/groups/twin")
    assert admin.roles_of(own) == {"reader"}
    assert not admin.accepts(member)


def test_deleting_the_user_leaves_the_group(admin, member):
    admin.delete("/v3/users/twin")
    assert "admin" in admin.roles_of(member)
