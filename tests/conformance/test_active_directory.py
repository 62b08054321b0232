"""The manual's recipe for Active Directory, as it is printed, on Samba."""

import configparser
import re
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from webtest import TestApp

from plugins.ldap.tests.people import hashed, listed, log_in, new_secret, users_of
from tests.conformance.keystone import keystone_with_ldap
from tests.conformance.samba import DISABLED, NORMAL, ROOT, WORKSTATION, samba, unicode_pwd
from tests.support.client import PASSWORD, Cloud, unique
from tests.support.deployments import command_here, write_ini

pytestmark = pytest.mark.xdist_group("active_directory")

MANUAL = Path(__file__).parents[2] / "docs" / "ldap.md"
PREFIX = "identity.domain.corp.ldap."
CACHE_TIME = 1
NEW = "Another-password-7"


def name(kind):
    return unique(kind)[:20]  # the most that sAMAccountName takes


def let_the_cache_run_out():
    time.sleep(CACHE_TIME + 0.1)


@pytest.fixture(scope="module")
def directory():
    with samba() as server:
        server.add_user("reader", f"CN=Users,{ROOT}")
        yield server


@pytest.fixture
def recipe(directory):
    """Only where the server is, the reader's password and the time to cache are ours."""
    parser = configparser.ConfigParser()
    parser.read_string(
        "[app]\n" + re.search(r"^## Active Directory.*?```ini(.*?)```", MANUAL.read_text(), re.S | re.M)[1]
    )
    own = {"url": directory.ldaps_url, "tls_cacertfile": directory.authority, "password": PASSWORD}
    return dict(parser["app"]) | {PREFIX + key: str(value) for key, value in (own | {"cache_time": CACHE_TIME}).items()}


@pytest.fixture
def start(deploy, admin, recipe):
    domain, project = admin.create("domain", name="corp"), admin.create("project")

    def with_options(**options):
        cloud = deploy(recipe | {PREFIX + key: value for key, value in options.items()})
        return SimpleNamespace(
            cloud=cloud,
            admin=cloud.admin,
            domain=domain,
            project=project,
            log_in=lambda *who, **more: log_in(cloud, domain, *who, **more),
            users=lambda: users_of(cloud.admin, domain),
            groups=lambda: listed(cloud.admin, f"/v3/groups?domain_id={domain['id']}"),
            members=lambda group: listed(cloud.admin, f"/v3/groups/{group['id']}/users").keys(),
        )

    return with_options


@pytest.fixture
def corp(start):
    return start()


@pytest.fixture
def office(directory):
    return directory.add_unit(name("office"))


@pytest.fixture
def bob(directory, office, corp):
    """A member of the project, with a token, an application credential, and a token from that."""
    bob = SimpleNamespace(name=name("bob"))
    bob.dn = directory.add_user(bob.name, office)
    bob.user = corp.log_in(bob.name).body["user"]
    corp.admin.grant("member", user=bob.user, project=corp.project)
    token = corp.log_in(bob.name, project=corp.project)
    bob.secret = new_secret(token)
    bob.tokens = [token, corp.cloud.rescope(token), corp.cloud.authenticate(bob.secret)]
    assert all(map(corp.admin.accepts, bob.tokens))
    return bob


def test_doctor_finds_no_fault_in_the_recipe_and_names_a_mistyped_tree(corp, recipe, store, tmp_path):
    def doctor(**options):
        settings = store.settings | recipe | {PREFIX + key: value for key, value in options.items()}
        output = command_here("doctor", write_ini(tmp_path / "doctor.ini", settings), check=False).output
        return "\n".join(line for line in output.splitlines() if "'corp'" in line)

    assert doctor() == ""
    assert re.match("Warning.*user_id_attribute is samaccountname", doctor(user_id_attribute="sAMAccountName"))
    for tree in (f"OU=Poeple,{ROOT}", "DC=crop,DC=example,DC=org"):
        assert re.match(f"Error.*{tree}", doctor(user_tree_dn=tree))


@pytest.mark.parametrize("tree", [f"OU=Poeple,{ROOT}", "DC=crop,DC=example,DC=org"])
def test_a_mistyped_tree_gives_503(start, tree, caplog):
    corp = start(user_tree_dn=tree)
    corp.admin.get(f"/v3/users?domain_id={corp.domain['id']}", status=503)
    assert tree in caplog.text


def test_start_tls(start, directory):
    start(url=directory.url, use_tls="true").log_in("reader")
    start(url=directory.url).log_in("reader", status=503)


def test_people_log_in_and_computers_do_not(start, corp, directory, office):
    person, computer = name("Zoë"), name("pc") + "$"
    directory.add_user(person, office, mail="zoe@example.org")
    directory.add_user(computer, office, of_class="computer", userAccountControl=WORKSTATION)
    users = corp.users()
    assert users[person]["email"] == "zoe@example.org" and not users["Guest"]["enabled"] and computer not in users
    corp.log_in(person.upper())
    for who in ((person, "wrong"), (person, ""), (computer,)):
        corp.log_in(*who, status=401)
    start(user_filter="").log_in(computer)  # so it is the filter that keeps it out


def test_a_user_keeps_its_roles_and_tokens_under_a_new_name(corp, directory, bob):
    renamed = name("robert")
    directory.change(bob.dn, sAMAccountName=renamed, description="Moved")
    directory.admin.modify_dn(bob.dn, f"CN={renamed}", new_superior=directory.add_unit(name("office")))
    corp.log_in(renamed, "wrong", status=401)
    let_the_cache_run_out()
    assert corp.log_in(renamed, project=corp.project).body["user"]["id"] == bob.user["id"]
    assert all(map(corp.admin.accepts, bob.tokens))


def test_another_bob_gets_nothing_of_the_first(corp, directory, office, bob):
    directory.admin.delete(bob.dn)
    directory.add_user(bob.name, office)
    let_the_cache_run_out()
    assert not any(map(corp.admin.accepts, bob.tokens))
    corp.cloud.authenticate(bob.secret, status=401)
    assert corp.log_in(bob.name).body["user"]["id"] != bob.user["id"]
    corp.log_in(bob.name, project=corp.project, status=401)


def test_with_names_as_ids_no_token_is_older_than_its_entry(start, directory, office):
    corp, bob = start(user_id_attribute="sAMAccountName"), name("bob")
    dn = directory.add_user(bob, office)
    first = corp.log_in(bob)
    directory.admin.delete(dn)
    directory.add_user(bob, office)
    let_the_cache_run_out()
    assert not corp.admin.accepts(first) and corp.admin.accepts(corp.log_in(bob))


@pytest.mark.parametrize("more", [{}, {"pwdLastSet": 0}], ids=["set", "to be changed"])
def test_a_new_password_ends_tokens(corp, directory, bob, more):
    directory.change(bob.dn, unicodePwd=unicode_pwd(NEW), **more)
    let_the_cache_run_out()
    assert not any(map(corp.admin.accepts, bob.tokens))
    bob.tokens[0].post(f"/v3/users/{bob.user['id']}/application_credentials", {}, status=401)
    corp.log_in(bob.name, NEW, status=401 if more else 201)


def test_the_old_password_works_on_as_the_manual_warns(corp, directory, bob):
    directory.change(bob.dn, unicodePwd=unicode_pwd(NEW))
    new, old = corp.log_in(bob.name, NEW), corp.log_in(bob.name, PASSWORD)
    assert corp.admin.accepts(new) and corp.admin.accepts(old) and not corp.admin.accepts(bob.tokens[0])
    corp.admin.delete(f"/v3/users/{bob.user['id']}/tokens")
    assert not corp.admin.accepts(old)


def windows_time(seconds_from_now):
    return int((time.time() + seconds_from_now + 11_644_473_600) * 10**7)


@pytest.mark.parametrize("is_seen", [True, False], ids=["seen", "undone unseen"])
@pytest.mark.parametrize(
    ("attribute", "off", "on"),
    [("userAccountControl", NORMAL | DISABLED, NORMAL), ("accountExpires", windows_time(-60), 0)],
    ids=["disabled", "expired"],
)
def test_enabling_revives_no_token(corp, directory, bob, attribute, off, on, is_seen):
    directory.change(bob.dn, **{attribute: off})
    if is_seen:
        corp.log_in(bob.name, status=401)
        let_the_cache_run_out()
        assert not any(map(corp.admin.accepts, bob.tokens))
    directory.change(bob.dn, **{attribute: on})
    let_the_cache_run_out()
    assert not any(map(corp.admin.accepts, bob.tokens))
    corp.cloud.authenticate(bob.secret, status=401 if is_seen else 201)
    assert corp.admin.accepts(corp.log_in(bob.name))


def test_tokens_end_when_the_account_runs_out(corp, directory, bob):
    end = time.time() + 8
    directory.change(bob.dn, accountExpires=windows_time(8))
    token = corp.log_in(bob.name)
    assert corp.admin.accepts(token)
    time.sleep(max(0, end - time.time()))
    let_the_cache_run_out()
    assert not corp.admin.accepts(token)


def test_a_group_of_the_same_cn_takes_and_gets_nothing(corp, directory, office):
    ann, eve, devs, other = name("ann"), name("eve"), name("devs"), name("other")
    directory.add_group(devs, office, directory.add_user(ann, office))
    corp.admin.grant("reader", group=corp.groups()[devs], project=corp.project)
    elsewhere = directory.add_unit(name("office"))
    directory.add_group(devs, elsewhere, directory.add_user(eve, elsewhere), sAMAccountName=other)
    let_the_cache_run_out()
    corp.log_in(ann, project=corp.project)
    corp.log_in(eve, project=corp.project, status=401)
    assert [corp.members(corp.groups()[each]) for each in (devs, other)] == [{ann}, {eve}]


def test_primary_groups_have_their_members_also_when_nested(start, corp, directory, office):
    ann, guest, outer, temps = name("ann"), name("guest"), name("outer"), name("temps")
    directory.add_user(ann, office)
    guest_dn = directory.add_user(guest, office)
    temps_dn = directory.add_group(temps, office, guest_dn)
    directory.change(guest_dn, primaryGroupID=int.from_bytes(directory.read(temps_dn, "objectSid")[-4:], "little"))
    directory.add_group(outer, office, temps_dn)
    groups, users = corp.groups(), corp.users()
    assert {ann, guest, "reader"} <= corp.members(groups["Domain Users"])
    assert corp.members(groups[temps]) == corp.members(groups[outer]) == {guest}
    assert listed(corp.admin, f"/v3/users/{users[ann]['id']}/groups").keys() == {"Domain Users", "Users"}
    corp.admin.grant("reader", group=groups["Domain Users"], project=corp.project)
    corp.admin.grant("member", group=groups[outer], project=corp.project)
    roles = [corp.admin.roles_of(corp.log_in(each, project=corp.project)) for each in (ann, guest)]
    assert roles == [{"reader"}, {"reader", "member"}]
    start(group_ad_primary="false").log_in(ann, project=corp.project, status=401)


def test_a_sid_as_the_id(start, directory):
    corp = start(user_id_attribute="objectSid", group_id_attribute="objectSid")
    assert corp.groups()["Users"]["id"] == hashed(corp.domain, "group", "S-1-5-32-545")
    reader = corp.cloud.login(corp.users()["reader"])
    assert corp.admin.accepts(reader) and "reader" in corp.members(corp.groups()["Users"])


def test_ids_are_keystones(admin, directory, office, recipe, deploy, server_url, tmp_path):
    people = [name("user") for _ in range(20)]
    directory.add_group(name("devs"), office, *(directory.add_user(each, office) for each in people))
    options = {key.removeprefix(PREFIX): value for key, value in recipe.items() if key.startswith(PREFIX)}
    unknown_to_its_api = ("cache_time", "group_ad_nesting", "group_ad_primary")
    options = {key: value for key, value in options.items() if key not in unknown_to_its_api}
    options |= {"user_tree_dn": office, "group_tree_dn": office}

    with keystone_with_ldap(tmp_path, server_url("postgresql")) as process:
        theirs = Cloud(TestApp(process.url)).admin

        def configured(**more):
            domain = theirs.create("domain")
            config = {"identity": {"driver": "ldap"}, "ldap": options | more}
            theirs.put(f"/v3/domains/{domain['id']}/config", {"config": config})
            return domain

        domain = configured()
        paths = [f"/v3/{kind}?domain_id={domain['id']}" for kind in ("users", "groups")]
        expected = [{key: each["id"] for key, each in listed(theirs, path).items()} for path in paths]
        # It has no ids from objectSid for ours to equal.
        refusal = theirs.get(f"/v3/users?domain_id={configured(user_id_attribute='objectSid')['id']}", status=404)
        assert "ID attribute objectSid not found" in refusal.text

    admin.create("domain", name="corp", explicit_domain_id=domain["id"])
    ours = deploy(recipe | {f"{PREFIX}{kind}_tree_dn": office for kind in ("user", "group")}).admin
    assert expected[0].keys() == set(people) and len(expected[1]) == 1
    assert [{key: each["id"] for key, each in listed(ours, path).items()} for path in paths] == expected
