"""The admin of one project or domain manages its own, and nothing more."""

import pytest

from tests.support.client import PASSWORD, unique

DEFAULT = {"id": "default"}


@pytest.fixture
def project(admin):
    return admin.create("project")


@pytest.fixture
def steward(cloud):
    """The admin of the default domain, which also has the admin project and the cloud's admin."""
    return cloud.persona("admin", domain=DEFAULT)


def may_grant(client, role, user, place, inherited=False):
    path = f"{place}/users/{user['id']}/roles/{role['id']}"
    path = f"/v3/OS-INHERIT/{path}/inherited_to_projects" if inherited else f"/v3/{path}"
    return client.put(path, status=[204, 403]).status_int == 204


def may_take_over(client, user):
    return (
        client.patch(f"/v3/users/{user['id']}", {"user": {"password": PASSWORD}}, status=[200, 403]).status_int == 200
    )


def ids(client, path):
    (members,) = (value for value in client.get(path, status=200).json.values() if isinstance(value, list))
    return {member["id"] for member in members}


def trust(trustor, trustee, impersonation=False, **terms):
    parties = {"trustor_user_id": trustor.body["user"]["id"], "trustee_user_id": trustee["id"]}
    return trustor.post("/v3/OS-TRUST/trusts", {"trust": {**parties, "impersonation": impersonation, **terms}}).json


def test_a_domain_admin_runs_its_domain_from_start_to_end(cloud, admin):
    domain = admin.create("domain")
    steward = cloud.persona("admin", domain=domain)
    project, user, group = (steward.create(kind) for kind in ("project", "user", "group"))
    assert project["domain_id"] == user["domain_id"] == group["domain_id"] == domain["id"]
    steward.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    steward.grant("admin", group=group, project=project)
    assert "admin" in admin.roles_of(cloud.login(user, project=project))

    key = steward.create("credential", type="ec2", user_id=user["id"], project_id=project["id"], blob="keys")
    steward.delete(f"/v3/credentials/{key['id']}")
    steward.update("user", user, enabled=False)
    for kind, record in (("user", user), ("group", group), ("project", project)):
        steward.delete(f"/v3/{kind}s/{record['id']}", status=204)


def test_a_project_admin_sees_its_own_people_and_no_others(cloud, admin, project):
    boss = cloud.persona("admin", project=project)
    colleague, outsider = admin.create("user"), admin.create("user")
    boss.grant("member", user=colleague, project=project)
    assert boss.named("user", colleague["name"]) == boss.get(f"/v3/users/{colleague['id']}").json["user"]
    assert boss.named("project", project["name"])["id"] == project["id"]
    for path in (
        f"/v3/users/{outsider['id']}",
        f"/v3/users/{outsider['id']}/groups",
        f"/v3/users?name={outsider['id']}",
    ):
        boss.get(path, status=403)
    for name in (outsider["name"], "admin", "nobody"):
        assert ids(boss, f"/v3/users?name={name}") == ids(boss, f"/v3/projects?name={name}") == set()
    for path in ("/v3/users?name=%ff", f"/v3/projects?name={'%ff' * 300}"):
        boss.get(path, status=400)
    listed = boss.get("/v3/role_assignments").json["role_assignments"]
    assert {each["user"]["id"] for each in listed} == {colleague["id"], boss.body["user"]["id"]}


@pytest.mark.parametrize("query", ["", "?domain_id=default"])
def test_a_project_admins_lists_hold_what_it_may_read(cloud, admin, project, query):
    boss, member = cloud.persona("admin", project=project), admin.named("role", "member")
    joiner, heir, below, _outsider = (admin.create("user") for _ in range(4))
    foreigner = admin.create("user", domain_id=admin.create("domain")["id"])
    team, club, elsewhere = admin.create("group"), admin.create("group"), admin.create("project")
    admin.grant(member, group=team, project=project)
    admin.grant(member, user=joiner, project=elsewhere)
    for group, user in ((team, joiner), (team, foreigner), (club, joiner)):
        admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    for place, user in (("domains/default", heir), (f"projects/{project['id']}", below)):
        admin.put(f"/v3/OS-INHERIT/{place}/users/{user['id']}/roles/{member['id']}/inherited_to_projects")

    for path, expected in {
        "/v3/projects": [project],
        "/v3/users": [boss.body["user"], joiner, heir],
        "/v3/groups": [team],
        f"/v3/groups/{team['id']}/users": [joiner],
        f"/v3/users/{joiner['id']}/groups": [team],
        f"/v3/users/{joiner['id']}/projects": [project],
    }.items():
        assert ids(boss, path + query) == {each["id"] for each in expected}, path
    assert ids(boss, f"/v3/users?domain_id={foreigner['domain_id']}") == set()
    boss.get(f"/v3/groups/{club['id']}/users", status=403)
    first = boss.get("/v3/users?limit=2").json
    assert (len(first["users"]), len(ids(boss, first["links"]["next"]))) == (2, 1)


def test_a_user_reads_its_other_projects_and_an_admin_its_own_domain(cloud, admin, project):
    home = admin.create("domain")
    user, other = admin.create("user", domain_id=home["id"]), admin.create("project")
    admin.grant("admin", user=user, project=project)
    grant, guest = admin.grant("reader", user=user, project=other), cloud.login(user, project=project)
    assert ids(guest, "/v3/users") == {user["id"]}
    guest.get(f"/v3/domains/{home['id']}", status=200)
    guest.get(f"/v3/projects/{other['id']}", status=200)
    guest.patch(f"/v3/projects/{other['id']}", {"project": {"description": "mine"}}, status=403)
    admin.delete(grant)
    guest.get(f"/v3/projects/{other['id']}", status=403)


def test_a_domain_admin_changes_the_description_of_its_domain_and_nothing_else(cloud, admin):
    domain = admin.create("domain")
    steward = cloud.persona("admin", domain=domain)
    assert (
        steward.update("domain", domain, name=domain["name"], enabled=True, description="Ours")["description"] == "Ours"
    )
    for change in (
        {"name": "other"},
        {"enabled": False},
        {"options": {"immutable": True}},
        {"tags": ["a"]},
        {"x": None},
    ):
        steward.patch(f"/v3/domains/{domain['id']}", {"domain": change}, status=403)
    assert admin.named("domain", domain["name"]) == domain | {"description": "Ours"}


def test_a_domain_admin_lists_the_credentials_that_it_keeps(admin, steward):
    foreigner = admin.create("user", domain_id=admin.create("domain")["id"])
    owners = (steward.body["user"], admin.create("user"), admin.body["user"], foreigner)
    own, kept, *_ = (admin.create("credential", user_id=each["id"], type="cert", blob="x")["id"] for each in owners)
    assert ids(steward, "/v3/credentials") == {own, kept}


def test_a_project_admin_sees_no_grants_on_the_projects_below(cloud, admin, project, steward):
    child, own = admin.create("project", parent_id=project["id"]), cloud.persona("admin", project=project)
    cloud.persona("member", project=child)

    def scopes(client):
        found = client.get(f"/v3/role_assignments?scope.project.id={project['id']}&include_subtree").json
        return {each["scope"]["project"]["id"] for each in found["role_assignments"]}

    assert (scopes(own), scopes(steward)) == ({project["id"]}, {project["id"], child["id"]})


@pytest.mark.parametrize("name", ["service", "ec2_secret_reader"])
def test_nobody_confined_hands_out_a_services_role_even_through_another(cloud, admin, project, steward, name):
    admin.create("role", name="ec2_secret_reader")
    service, user = admin.named("role", name), admin.create("user")
    disguises = [admin.create("role"), admin.create("role", domain_id="default")]
    for role in disguises:
        admin.put(f"/v3/roles/{role['id']}/implies/{service['id']}")
    for client in (steward, cloud.persona("admin", project=project)):
        assert may_grant(client, admin.create("role"), user, f"projects/{project['id']}")
        assert not any(may_grant(client, role, user, f"projects/{project['id']}") for role in (service, *disguises))


def test_a_manager_hands_out_three_roles_to_its_own_users(cloud, admin):
    manager, user = cloud.persona("manager", domain=DEFAULT), admin.create("user")
    admin.create("role")
    roles = admin.get("/v3/roles").json["roles"]
    granted = [role for role in roles if may_grant(manager, role, user, "domains/default")]
    assert {role["name"] for role in granted} == {"manager", "member", "reader"}
    assert manager.get("/v3/roles").json["roles"] == granted
    foreigner = admin.create("user", domain_id=admin.create("domain")["id"])
    assert not may_grant(manager, granted[0], foreigner, "domains/default")


def test_the_roles_of_a_domain_are_for_its_own_admins(admin, steward):
    own, foreign = (admin.create("role", domain_id=domain["id"]) for domain in (DEFAULT, admin.create("domain")))
    assert steward.get("/v3/roles?domain_id=default").json["roles"] == [own]
    steward.get(f"/v3/roles?domain_id={foreign['domain_id']}", status=403)
    steward.get(f"/v3/roles/{foreign['id']}", status=403)
    user = admin.create("user")
    assert may_grant(steward, own, user, "domains/default") and not may_grant(steward, foreign, user, "domains/default")


def test_no_grant_reaches_the_admin_project(admin, project, steward):
    role, me = admin.named("role", "admin"), steward.body["user"]
    assert may_grant(steward, role, me, f"projects/{project['id']}", inherited=True)
    assert not may_grant(steward, role, me, f"projects/{admin.body['project']['id']}")
    assert not may_grant(steward, role, me, "domains/default", inherited=True)
    assert not may_grant(steward, role, me, "projects/default", inherited=True)  # the domain, as a project


def test_the_projects_of_admins_and_services_are_the_clouds(cloud, admin, project, steward):
    cloud.persona("service", project=project)
    for each in (project, admin.body["project"]):
        steward.patch(f"/v3/projects/{each['id']}", {"project": {"enabled": False}}, status=403)
        steward.delete(f"/v3/projects/{each['id']}", status=403)


@pytest.mark.parametrize("holding", ["system", "admin project", "foreign project", "service"])
def test_users_and_groups_that_hold_more_than_it_could_grant_are_out_of_reach(admin, project, steward, holding):
    role, place = {
        "system": ("reader", {}),
        "admin project": ("reader", {"project": admin.body["project"]}),
        "foreign project": ("reader", {"project": admin.create("project", domain_id=admin.create("domain")["id"])}),
        "service": ("service", {"project": project}),
    }[holding]
    user, member, group = admin.create("user"), admin.create("user"), admin.create("group")
    steward.put(f"/v3/groups/{group['id']}/users/{member['id']}")
    assert may_take_over(steward, user) and may_take_over(steward, member)

    admin.grant(role, user=user, **place)
    admin.grant(role, group=group, **place)
    for each in (user, member):
        assert not may_take_over(steward, each)
        steward.delete(f"/v3/users/{each['id']}", status=403)
        steward.post(
            "/v3/credentials", {"credential": {"user_id": each["id"], "type": "totp", "blob": "A"}}, status=403
        )
    steward.put(f"/v3/groups/{group['id']}/users/{steward.body['user']['id']}", status=403)
    steward.delete(f"/v3/groups/{group['id']}", status=403)


def test_what_a_user_holds_as_a_trustee_counts_but_does_not_keep_it_from_being_deleted(cloud, admin, project, steward):
    near, far, deputy = (admin.create("user") for _ in range(3))
    trust(cloud.persona("member", project=project), near, project_id=project["id"], roles=[{"name": "member"}])
    trust(admin, far, project_id=admin.body["project"]["id"], roles=[{"name": "reader"}])
    trust(cloud.login(far), deputy, impersonation=True)
    assert [may_take_over(steward, user) for user in (near, far, deputy)] == [True, False, False]
    steward.delete(f"/v3/users/{far['id']}", status=204)


def test_the_user_that_init_made_is_out_of_reach_even_with_no_role(cloud, admin, steward):
    """The next `init` would give it its roles back."""
    successor, founder = cloud.persona("admin"), admin.body["user"]
    for each in admin.get(f"/v3/role_assignments?user.id={founder['id']}").json["role_assignments"]:
        successor.delete(each["links"]["assignment"])
    assert not may_take_over(steward, founder)


def test_a_delegated_token_sees_only_its_project_among_those_of_its_user(cloud, admin, project):
    owner = cloud.persona("member", project=project)
    own = f"/v3/users/{owner.body['user']['id']}"
    admin.grant("member", user=owner.body["user"], project=admin.create("project"))
    admin.put(f"/v3/groups/{admin.create('group')['id']}/users/{owner.body['user']['id']}")
    made = owner.post(f"{own}/application_credentials", {"application_credential": {"name": unique("app")}}).json
    login = {name: made["application_credential"][name] for name in ("id", "secret")}
    application = cloud.authenticate({"application_credential": login})
    for path in ("/v3/auth/projects", f"{own}/projects"):
        assert len(owner.get(path).json["projects"]) == 2
        assert [each["id"] for each in application.get(path).json["projects"]] == [project["id"]]
    (other,) = ids(owner, f"{own}/projects") - {project["id"]}
    application.get(f"/v3/projects/{other}", status=403)
    assert owner.get(f"{own}/groups").json["groups"] and not application.get(f"{own}/groups").json["groups"]


def test_tokens_tell_other_services_whose_admin_this_is(cloud, deploy, admin, project, steward):
    clients = (admin, cloud.persona("admin"), steward, cloud.persona("admin", project=project))
    assert [admin.validate(each).json["token"]["is_admin_project"] for each in clients] == [True, True, False, False]
    assert "is_admin_project" not in deploy({"identity.admin_scope": "global"}).admin.validate(steward).json["token"]


def test_the_admin_project_is_known_by_its_id_not_its_name(cloud, admin, project):
    admin.update("project", admin.body["project"], name="operators")
    pretender = cloud.persona("admin", project=project)
    pretender.update("project", project, name="admin")
    assert admin.validate(pretender).json["token"]["is_admin_project"] is False
    pretender.get("/v3/services", status=403)
    admin.get("/v3/services", status=200)
