"""The real Horizon, in Chromium, as a cloud's admin, a domain's, a project's, and a member."""

import base64
import shutil
import time
from types import SimpleNamespace

import pytest
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from playwright.sync_api import expect, sync_playwright

from tests.conformance.development import ROOT, development_cloud, from_the_manual
from tests.conformance.horizon import Visitor, horizon
from tests.openapi.test_page import OFFLINE
from tests.support.backends import go_without
from tests.support.client import PASSWORD, unique

pytestmark = pytest.mark.xdist_group("horizon")

PERSONAS = ("cloud admin", "domain admin", "project admin", "member")
PROJECTS, USERS, GROUPS, DOMAINS, ROLES = (
    f"/identity/{each}" for each in ("", "users/", "groups/", "domains/", "roles/")
)
CREDENTIALS, APPLICATIONS = "/identity/credentials/", "/identity/application_credentials/"
# Forms with passwords would have Chromium ask its maker about them.
FLAGS = [*OFFLINE, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu"]
NEW_PASSWORD = "battery-staple-7"
ACCOUNT_RULES = """
identity.auth.methods = password token totp
identity.lockout.attempts = 2
identity.password.change_on_first_use = true
identity.password.regex = .*[0-9]
identity.password.regex_description = It needs a digit.
"""
TOTP_SETTINGS = """
OPENSTACK_KEYSTONE_MFA_TOTP_ENABLED = True
AUTHENTICATION_PLUGINS = [
    f"openstack_auth.plugin.{name}" for name in ("totp.TotpPlugin", "password.PasswordPlugin", "token.TokenPlugin")
]
"""


def settings_of_the_manual(cloud):
    return from_the_manual("Horizon", "python", cloud).replace("/etc/openstack-dashboard", f"{ROOT}/deploy")


@pytest.fixture(scope="module")
def cloud(tmp_path_factory):
    with development_cloud(tmp_path_factory.mktemp("identity")) as cloud:
        yield cloud


@pytest.fixture(scope="module")
def site(cloud, tmp_path_factory):
    with horizon(tmp_path_factory.mktemp("horizon"), cloud.url, settings_of_the_manual(cloud)) as site:
        yield site


@pytest.fixture(scope="module")
def untouched_site(cloud, tmp_path_factory):
    """Horizon's own settings and policy, which know one domain and take every admin for the cloud's."""
    with horizon(tmp_path_factory.mktemp("horizon"), cloud.url) as site:
        yield site


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or go_without("chromium is not on PATH")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=FLAGS) as browser:
        yield browser


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1600, "height": 1400}, reduced_motion="reduce") as context:
        yield context.new_page()


def populate(cloud, persona, domain):
    """A project with the persona, a colleague and a team in it, and a domain with more than that."""
    admin, home = cloud.admin, {"domain_id": domain["id"]}
    project, other = (admin.create("project", **home) for _ in range(2))
    me, colleague, teammate, outsider = (admin.create("user", **home) for _ in range(4))
    team, club = (admin.create("group", **home) for _ in range(2))
    admin.grant("member", user=colleague, project=project)
    admin.grant("member", group=team, project=project)
    for group in (team, club):
        admin.put(f"/v3/groups/{group['id']}/users/{teammate['id']}")
    if persona == "cloud admin":
        admin.grant("admin", user=me, project=admin.body["project"])
    else:
        admin.grant("member" if persona == "member" else "admin", user=me, project=project)
    if persona == "domain admin":
        admin.grant("admin", user=me, domain=domain)
    admin.create("credential", user_id=me["id"], project_id=project["id"], type="cert", blob=unique("cert"))
    people = {"me": me, "colleague": colleague, "teammate": teammate, "outsider": outsider}
    return SimpleNamespace(admin=admin, domain=domain, project=project, other=other, team=team, club=club, **people)


def roles_on(world, place, actor):
    """Both are a kind and a record."""
    path = f"/v3/{place[0]}s/{place[1]['id']}/{actor[0]}s/{actor[1]['id']}/roles"
    return {role["name"] for role in world.admin.get(path).json["roles"]}


def exists(world, kind, name):
    return bool(world.admin.get(f"/v3/{kind}s?name={name}").json[f"{kind}s"])


def edit_own_project(visitor, world):
    name, place = world.project["name"], ("project", world.project)
    visitor.do(PROJECTS, "tenants.update", name, description="Edited")
    assert world.admin.named("project", name)["description"] == "Edited"
    visitor.do(PROJECTS, "tenants.users", name, members={"update_members": world.teammate["name"]})
    assert roles_on(world, place, ("user", world.teammate)) == {"member"}
    visitor.do(PROJECTS, "tenants.groups", name, members={"update_group_members": world.team["name"]})
    assert roles_on(world, place, ("group", world.team)) == set()


def run_a_domain(visitor, world):
    admin, (project, user, group) = world.admin, (unique(kind) for kind in ("project", "user", "group"))
    members = {"update_members": world.outsider["name"], "update_group_members": world.club["name"]}
    visitor.do(PROJECTS, "tenants.create", name=project, members=members)
    place = ("project", admin.named("project", project))
    assert (
        roles_on(world, place, ("user", world.outsider)) == roles_on(world, place, ("group", world.club)) == {"member"}
    )

    visitor.do(USERS, "users.create", name=user, password=PASSWORD, confirm_password=PASSWORD, project=project)
    assert roles_on(world, place, ("user", admin.named("user", user))) == {"member"}
    visitor.do(None, "users.edit", user, email="ann@example.com", description="Zoë")
    visitor.do(None, "users.change_password", user, password=NEW_PASSWORD, confirm_password=NEW_PASSWORD)
    visitor.do(None, "users.toggle", user)
    made = admin.named("user", user)
    assert (made["email"], made["description"], made["enabled"]) == ("ann@example.com", "Zoë", False)

    visitor.do(GROUPS, "groups.create", name=group)
    visitor.do(None, "groups.edit", group, description="Edited")
    visitor.do(None, "groups.users", group)
    membership = f"/v3/groups/{admin.named('group', group)['id']}/users/{made['id']}"
    visitor.choose(None, "group_members.add_user_link").click()
    visitor.tick("group_non_members", user)
    visitor.do(None, "group_non_members.add")
    admin.head(membership, status=204)
    visitor.tick("group_members", user)
    visitor.do(None, "group_members.removeGroupMember")
    admin.head(membership, status=404)

    for path, table, kind, name in (
        (GROUPS, "groups", "group", group),
        (USERS, "users", "user", user),
        (PROJECTS, "tenants", "project", project),
    ):
        assert admin.named(kind, name)["domain_id"] == world.domain["id"]
        visitor.do(path, f"{table}.delete", name)
        assert not exists(world, kind, name)


def run_the_cloud(visitor, world):
    admin, name = world.admin, unique("domain")
    visitor.do(DOMAINS, "domains.create", name=name)
    domain = admin.named("domain", name)
    user, group = (admin.create(kind, domain_id=domain["id"]) for kind in ("user", "group"))
    visitor.do(None, "domains.edit", name, description="Edited")
    visitor.do(None, "domains.users", name, members={"update_user_members": user["name"]})
    visitor.do(None, "domains.groups", name, members={"update_group_members": group["name"]})
    for actor in (("user", user), ("group", group)):
        assert roles_on(world, ("domain", domain), actor) == {"member"}
    visitor.do(None, "domains.set_domain_context", name)
    assert visitor.names(USERS) == {user["name"]}
    visitor.do(DOMAINS, "domains.clear_domain_context")
    for action in ("disable", "enable", "disable"):
        visitor.do(None, f"domains.{action}", name)
        assert admin.named("domain", name)["enabled"] == (action == "enable")
    visitor.do(None, "domains.delete", name)
    assert not exists(world, "domain", name)


def keep_roles(visitor, world):
    """This panel is a script, with forms of its own kind."""
    page, first, second = visitor.page, unique("role"), unique("role")

    def send(name):
        page.locator(".modal-dialog input[type=text]").fill(name)
        page.locator(".modal-dialog .modal-footer .btn-primary").click()
        expect(page.locator("hz-dynamic-table").get_by_text(name)).to_be_visible(timeout=60_000)
        assert exists(world, "role", name)

    visitor.open(ROLES)
    page.get_by_role("button", name="Create Role").click()
    send(first)
    page.locator("tr", has_text=first).get_by_role("button", name="Edit Role").click()
    send(second)
    row = page.locator("tr", has_text=second)
    row.locator(".dropdown-toggle").click()
    row.get_by_text("Delete Role").click()
    page.locator(".modal-dialog .modal-footer").get_by_text("Delete Role").click()
    expect(row).to_have_count(0, timeout=60_000)
    assert not exists(world, "role", second)
    visitor.check()


def keep_credentials(visitor, world, owner):
    def blobs():
        found = world.admin.get(f"/v3/credentials?user_id={owner['id']}&type=totp").json["credentials"]
        return [each["blob"] for each in found]

    first, second = unique("secret"), unique("secret")
    visitor.do(CREDENTIALS, "credentialstable.create", user_name=owner["name"], data=first)
    visitor.do(None, "credentialstable.update", first, data=second)
    assert blobs() == [second]
    visitor.do(None, "credentialstable.delete", second)
    assert blobs() == []


def keep_application_credentials(visitor, world, cloud):
    name = unique("application")
    visitor.choose(APPLICATIONS, "application_credentials.create").click()
    visitor.page.locator(".modal.in form").wait_for()
    visitor.fill(name=name, secret=NEW_PASSWORD)
    visitor.page.locator(".modal.in [type=submit]").click()
    login = {
        "application_credential": {"id": visitor.page.locator("#id_app_cred_id").input_value(), "secret": NEW_PASSWORD}
    }
    cloud.authenticate(login)
    visitor.do(APPLICATIONS, "application_credentials.delete", name)
    cloud.authenticate(login, status=[401, 404])


def change_own_password(visitor, world, cloud):
    visitor.open("/settings/password/")
    visitor.submit(current_password=PASSWORD, new_password=NEW_PASSWORD, confirm_password=NEW_PASSWORD)
    assert "Password changed" in visitor.page.content()
    cloud.login(world.me, NEW_PASSWORD)


@pytest.mark.parametrize("persona", PERSONAS)
def test_every_panel_and_form_that_is_offered_works(cloud, site, page, persona):
    domain = cloud.admin.named("domain", "Default") if persona == "cloud admin" else cloud.admin.create("domain")
    world, visitor = populate(cloud, persona, domain), Visitor(page, site)
    visitor.log_in(world.me["name"], domain["name"])
    pages = visitor.tour()
    assert {PROJECTS, USERS, APPLICATIONS} <= pages
    assert ({GROUPS, ROLES, CREDENTIALS} <= pages) == (persona != "member")

    if persona != "cloud admin":
        projects, users = {
            "domain admin": ([world.project, world.other], [world.me, world.colleague, world.teammate, world.outsider]),
            "project admin": ([world.project], [world.me, world.colleague, world.teammate]),
            "member": ([world.project], [world.me]),
        }[persona]
        assert visitor.names(PROJECTS) == {each["name"] for each in projects}
        assert visitor.names(USERS) == {each["name"] for each in users}
    if persona != "member":
        edit_own_project(visitor, world)
        keep_credentials(visitor, world, world.me if persona == "project admin" else world.colleague)
    if persona in ("cloud admin", "domain admin"):
        run_a_domain(visitor, world)
    if persona == "project admin":
        cloud.admin.grant("member", group=world.team, project=world.project)
        visitor.do(GROUPS, "groups.users", world.team["name"])
    if persona == "cloud admin":
        keep_roles(visitor, world)
    else:
        visitor.open(ROLES if persona != "member" else PROJECTS)
        expect(page.get_by_role("button", name="Create Role")).to_have_count(0)
    if persona != "domain admin":  # Horizon offers them to nobody whose domain token it uses
        keep_application_credentials(visitor, world, cloud)
    assert visitor.offered - visitor.used == set()
    change_own_password(visitor, world, cloud)


def test_the_clouds_admin_runs_domains(cloud, tmp_path, page):
    """Their panel needs a role on the user's own domain, and a Horizon that acts with the project's token."""
    world = populate(cloud, "cloud admin", cloud.admin.named("domain", "Default"))
    cloud.admin.grant("admin", user=world.me, domain=world.domain)
    with horizon(tmp_path, cloud.url, "OPENSTACK_KEYSTONE_MULTIDOMAIN_SUPPORT = True") as site:
        visitor = Visitor(page, site)
        visitor.log_in(world.me["name"], "Default")
        run_the_cloud(visitor, world)
    assert {each for each in visitor.offered if each.startswith("domains.")} <= visitor.used


def test_under_horizons_own_policy_a_project_admin_is_refused_only_what_is_not_its_own(cloud, untouched_site, page):
    world, visitor = populate(cloud, "project admin", {"id": "default"}), Visitor(page, untouched_site)
    visitor.log_in(world.me["name"], None)
    assert {PROJECTS, USERS, GROUPS, ROLES, "/identity/users/create/"} <= visitor.tour()
    assert visitor.names(USERS) == {each["name"] for each in (world.me, world.colleague, world.teammate)}
    edit_own_project(visitor, world)
    visitor.press(USERS, "users.delete", world.colleague["name"])
    assert any(each.startswith("403 DELETE /v3/users/") for each in visitor.problems())
    assert exists(world, "user", world.colleague["name"])


@pytest.fixture(scope="module")
def strict(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strict")
    # The admin's password is set before the rules are on, and so need not be changed.
    with development_cloud(folder) as first:
        for endpoint in first.admin.get("/v3/endpoints").json["endpoints"]:
            first.admin.delete(f"/v3/endpoints/{endpoint['id']}")
    with development_cloud(folder, ACCOUNT_RULES) as cloud, horizon(folder, cloud.url, TOTP_SETTINGS) as site:
        yield cloud, site


def member_of(cloud, **options):
    user = cloud.admin.create("user", options=options)
    cloud.admin.grant("member", user=user, project=cloud.admin.create("project"))
    return user


def test_an_expired_password_leads_to_the_form_for_a_new_one(strict, page):
    cloud, site = strict
    user, visitor = member_of(cloud), Visitor(page, site)
    visitor.try_login(user["name"], None, "wrong")
    assert "Invalid credentials." in visitor.problems()
    visitor.try_login(user["name"], None)
    assert f"/auth/password/{user['id']}/" in page.url
    visitor.submit(original_password=PASSWORD, password=NEW_PASSWORD, confirm_password=NEW_PASSWORD)
    visitor.problems()
    visitor.log_in(user["name"], None, NEW_PASSWORD)


def test_a_locked_user_looks_like_an_unknown_one_even_with_an_expired_password(strict, page):
    cloud, site = strict
    user, visitor, answers = member_of(cloud), Visitor(page, site), []
    for name, password in ((user["name"], "wrong"), (user["name"], "wrong"), (user["name"], PASSWORD), ("nobody", "x")):
        visitor.try_login(name, None, password)
        answers.append(visitor.problems())
    assert "Invalid credentials." in answers[0] and answers == [answers[0]] * 4


def test_a_second_factor_is_asked_for(strict, page):
    cloud, site = strict
    rules = {"multi_factor_auth_enabled": True, "multi_factor_auth_rules": [["password", "totp"]]}
    user, key = member_of(cloud, ignore_change_password_upon_first_use=True, **rules), b"12345678901234567890"
    cloud.admin.create("credential", user_id=user["id"], type="totp", blob=base64.b32encode(key).decode())
    visitor = Visitor(page, site)
    visitor.try_login(user["name"], None)
    assert "/auth/totp/" in page.url
    visitor.problems()
    visitor.submit(totp=TOTP(key, 6, SHA1(), 30).generate(time.time()).decode())
    visitor.problems()  # it lands on the overview of a compute service, and there is none
    assert visitor.names(USERS) == {user["name"]}


def test_an_admin_is_told_why_a_password_is_too_weak(strict, page):
    cloud, site = strict
    user, visitor = member_of(cloud), Visitor(page, site)
    visitor.log_in("admin", None)
    visitor.form(USERS, "users.change_password", user["name"], password="letters-only", confirm_password="letters-only")
    assert any("requirements: It needs a digit." in each and each.startswith("Error") for each in visitor.problems())
