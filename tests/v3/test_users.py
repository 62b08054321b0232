import pytest

from tests.support.client import PASSWORD
from tests.v3.entities import ids, listed, url


def test_a_password_is_never_shown_nor_stored_as_given(admin, store):
    user = admin.create("user", password="first-secret")
    answers = [user, admin.update("user", user, password="second-secret"), admin.get("/v3/users").json]
    assert "-secret" not in repr(answers) + repr(store.contents())
    assert "argon2" not in repr(answers)


@pytest.mark.parametrize("password", ["x" * 4096, "pässwörd 🔑 ", "a" * 72 + "b"], ids=["longest", "unicode", "long"])
def test_every_character_of_a_password_counts(cloud, admin, password):
    user = admin.create("user", password=password)
    for wrong in (password[:-1], password[:-1] + "?", password + " ", password.upper()):
        cloud.login(user, wrong, status=401)
    cloud.login(user, password)


def test_a_password_that_is_too_long_is_refused_without_being_repeated(admin):
    error = admin.post("/v3/users", {"user": {"name": "a", "password": "p" * 4097}}, status=400).json["error"]
    assert error["message"] == "Invalid input: user.password must be at most 4096 characters long."


def test_a_change_of_password_needs_the_original(cloud, admin):
    user = admin.create("user")
    own, path = cloud.login(user), f"{url(user)}/password"
    own.post(path, {"user": {"original_password": "wrong", "password": "new"}}, status=401)
    own.post(path, {"user": {"password": "new"}}, status=400)
    admin.patch(url(user), {"user": {"original_password": PASSWORD, "password": "new"}}, status=400)
    assert admin.accepts(own)
    assert own.post(path, {"user": {"original_password": PASSWORD, "password": "new"}}, status=204).body == b""
    cloud.login(user, "new")


def test_a_default_project_may_be_in_any_domain_and_grants_nothing(cloud, admin):
    project = admin.create("project", domain_id=admin.create("domain")["id"])
    user = admin.create("user", default_project_id=project["id"])
    assert user["default_project_id"] == project["id"]
    cloud.login(user, project=project, status=401)
    admin.patch(url(user), {"user": {"default_project_id": "default"}}, status=400)
    admin.delete(url(project))
    assert "default_project_id" not in admin.get(url(user)).json["user"]


def test_an_empty_default_project_is_none(admin):
    assert "default_project_id" not in admin.create("user", default_project_id="")
    user = admin.create("user", default_project_id=admin.body["project"]["id"])
    assert "default_project_id" not in admin.update("user", user, default_project_id="")


def test_the_projects_of_a_user(admin):
    user, group = admin.create("user"), admin.create("group")
    own, shared = admin.create("project"), admin.create("project", enabled=False)
    admin.put(f"{url(group)}/users/{user['id']}")
    admin.grant("member", user=user, project=own)
    admin.grant("reader", group=group, project=own)
    admin.grant("reader", group=group, project=shared)
    admin.grant("reader", user=user, domain={"id": "default"})
    path = f"{url(user)}/projects"
    assert listed(admin, path) == ids(own, shared)
    assert listed(admin, f"{path}?enabled") == ids(own)
    assert admin.get(f"{path}?name={shared['name']}").json["projects"] == [shared]
    admin.get("/v3/users/missing/projects", status=404)


def test_deleting_a_user_deletes_its_grants_memberships_and_credentials(admin):
    user, group, project = admin.create("user"), admin.create("group"), admin.create("project")
    admin.put(f"{url(group)}/users/{user['id']}")
    admin.grant("member", user=user, project=project)
    admin.create("credential", user_id=user["id"], type="cert", blob="x")
    admin.delete(url(user))
    for path in (f"{url(group)}/users", f"/v3/role_assignments?user.id={user['id']}", "/v3/credentials"):
        assert listed(admin, path) == []
