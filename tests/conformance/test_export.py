"""A real Keystone is imported, the cloud is changed here, and the export works in a new Keystone."""

import shutil
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest
from keystoneclient.contrib.ec2.utils import Ec2Signer
from webtest import TestApp

import pyramid_identity
from plugins.ldap.tests import people
from plugins.ldap.tests.slapd import Slapd
from pyramid_identity.assembly import opened
from pyramid_identity.core.upkeep.filling import pages
from pyramid_identity.ini import section
from pyramid_identity.model.record import RECORDS
from tests.conformance import test_import
from tests.conformance.keystone import RELEASE, keystone, keystone_with_ldap
from tests.conformance.test_import import arrive, assert_same, connect, granted, imported, in_common, logins
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import command, write_ini
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("export")

CONFIG = test_import.CONFIG.replace(",openid", ",openid,ec2credential")
CONFIG += "[security_compliance]\nlockout_failure_attempts = 3\n"
SETTINGS = test_import.SETTINGS | {"identity.keystone.way_back": "true", "identity.lockout.attempts": "3"}
LONG_PASSWORD = "é" * 60


@contextmanager
def serving(ini, more=None):
    app = pyramid_identity.main({}, **section(ini, "app:main") | (more or {}))
    with closing(app.registry.identity):
        cloud = Cloud(TestApp(app, extra_environ={"REMOTE_ADDR": "127.0.0.1"}))
        cloud.url = "http://localhost"
        yield cloud


def change_password(cloud, user, old, new, status=204):
    body = {"user": {"original_password": old, "password": new}}
    cloud.anonymous.post(f"/v3/users/{user['id']}/password", body, status=status)


def change(cloud, made):
    """What users and admins do after the move."""
    admin, new = cloud.admin, SimpleNamespace()
    list(logins(cloud, made))  # these would replace Keystone's hashes, but for the way back
    new.project = admin.create("project", domain_id="default", tags=["new"])
    new.user, new.locked, new.wordy = (admin.create("user", domain_id="default") for _ in range(3))
    admin.grant("member", user=new.user, project=new.project)
    change_password(cloud, new.user, PASSWORD, "changed-here-1")
    admin.update("user", new.wordy, password=LONG_PASSWORD)
    for _ in range(3):
        cloud.login(new.locked, "wrong", status=401)
    admin.delete(f"/v3/users/{made.disabled['id']}")
    own, home = cloud.login(new.user, "changed-here-1", project=new.project), f"/v3/users/{new.user['id']}"
    new.credentials = [
        own.post(f"{home}/application_credentials", {"application_credential": each}).json["application_credential"]
        for each in ({"name": "generated"}, {"name": "chosen", "secret": "of-my-own"})
    ]
    new.key = own.post(f"{home}/credentials/OS-EC2", {"tenant_id": new.project["id"]}).json["credential"]
    terms = {"trustor_user_id": new.user["id"], "trustee_user_id": made.bob["id"], "project_id": new.project["id"]}
    terms |= {"roles": [{"name": "member"}], "impersonation": False, "expires_at": "2099-01-01T00:00:00Z"}
    new.twin_trusts = [own.post("/v3/OS-TRUST/trusts", {"trust": terms}).json["trust"] for _ in range(2)]
    new.guest = arrive(cloud, "came/later").body["user"]
    return new


def add_what_keystone_cannot_hold(cloud, new):
    admin = cloud.admin
    group = admin.create("group", name="g" * 65, domain_id="default")
    admin.grant("member", group=group, project=new.project)
    rule = {"service": "compute", "method": "GET", "path": "/" + "p" * 200}
    body = {"application_credential": {"name": "narrow", "access_rules": [rule]}}
    admin.post(f"/v3/users/{admin.body['user']['id']}/application_credentials", body)
    admin.create("region", id="Wordy", description="d" * 300)
    admin.create("project", name="party 🎉", domain_id="default")
    for name in ("Zoë", "Zoe"):
        admin.create("user", name=name, domain_id="default")
    admin.create("project", name="tagged", domain_id="default", tags=["tag", "TAG"])


def records_of(ini):
    with opened(ini) as identity:
        kinds = (cls.kind for cls in RECORDS.values() if cls.audit is not None and cls.kind.name != "key")
        return {
            kind.name: [row["id"] for rows in pages(identity.stores.main.driver, kind) for row in rows]
            for kind in kinds
        }


@pytest.fixture(scope="module", params=test_import.PEERS)
def moved(request, server_url, new_store, tmp_path_factory):
    first, second = (tmp_path_factory.mktemp("keystone") for _ in range(2))
    (release, backend), settings, ini = request.param, new_store() | SETTINGS, first / "identity.ini"
    config = CONFIG if release is RELEASE else CONFIG.replace(",ec2credential", "")  # older ones have no such method
    with (
        database(server_url(backend)) as source,
        keystone(first, source["identity.sql.url"], config, release) as process,
    ):
        made = test_import.fill(before := connect(process), release)
        old_token = before.admin
        with imported(process.config, first, settings) as ours:
            new = change(ours, made)
    shutil.copytree(first / "fernet-keys", second / "fernet-keys")
    reports = SimpleNamespace()

    def export(conf):
        # On a copy, so that the lists of the two sides stay equal.
        lossy = write_ini(second / "lossy.ini", new_store() | SETTINGS)
        command("copy", ini, lossy)
        with serving(lossy) as cloud:
            add_what_keystone_cannot_hold(cloud, new)
        reports.refused = command("export-keystone", lossy, conf, check=False)
        reports.exported = command("export-keystone", ini, conf)
        reports.again = command("export-keystone", ini, conf, check=False)

    with (
        database(server_url(backend)) as target,
        keystone(second, target["identity.sql.url"], config, release, export) as process,
        serving(ini) as ours,
    ):
        theirs = connect(process)
        yield SimpleNamespace(**locals())


def test_the_lists_are_the_same(moved, subtests):
    clouds, made = (moved.theirs, moved.ours), moved.made
    for path in made.paths:
        with subtests.test(path):
            answers = [in_common(path, test_import.read(each, path, made), made) for each in clouds]
            for answer in answers if path.endswith("?effective") else ():
                found = answer["role_assignments"]
                found[:] = [each for each in found if each["user"]["id"] != moved.new.guest["id"]]
            assert_same(*answers)


def test_each_imported_login_gives_the_same_roles_and_catalog(moved, subtests):
    for number, clients in enumerate(
        zip(*(logins(each, moved.made) for each in (moved.theirs, moved.ours)), strict=True)
    ):
        with subtests.test(number):
            assert_same(*map(granted, clients))


def test_what_was_changed_here_works_in_keystone(moved):
    theirs, new = moved.theirs, moved.new
    assert theirs.login(new.user, "changed-here-1", project=new.project).body["roles"]
    theirs.login(new.user, PASSWORD, status=401)
    change_password(theirs, new.user, "changed-here-1", PASSWORD, status=400)  # it is in the history
    theirs.login(new.wordy, LONG_PASSWORD)
    theirs.login(new.locked, status=401)
    theirs.login(moved.made.disabled, status=401)
    for each in new.credentials:
        theirs.authenticate({"application_credential": {"id": each["id"], "secret": each["secret"]}})
        theirs.authenticate({"application_credential": {"id": each["id"], "secret": "x" + each["secret"]}}, status=401)
    for trust in new.twin_trusts:
        theirs.login(moved.made.bob, scope={"OS-TRUST:trust": {"id": trust["id"]}})
    parameters = {"SignatureVersion": "2", "SignatureMethod": "HmacSHA256"}
    signed = {"access": new.key["access"], "host": "h", "verb": "GET", "path": "/", "params": parameters}
    signed["signature"] = Ec2Signer(new.key["secret"]).generate(signed)
    assert theirs.admin.post("/v3/ec2tokens", {"credentials": signed}).json["token"]["user"]["id"] == new.user["id"]
    credential = {key: moved.made.guests_credential["application_credential"][key] for key in ("id", "secret")}
    theirs.authenticate({"application_credential": credential})  # by a group that a provider asserted
    assert arrive(theirs, "came/later").body["user"]["id"] == new.guest["id"]


def test_a_token_from_before_the_move_is_not_revived(moved):
    assert not moved.theirs.admin.accepts(moved.old_token)


def test_every_kind_of_record_comes_back(moved, new_store):
    again = write_ini(moved.second / "again.ini", new_store() | SETTINGS)
    command("import-keystone", moved.process.config, again)
    expected = records_of(moved.ini)
    assert {name for name, ids in expected.items() if not ids} <= {"revocation", "request_token"}
    assert records_of(again) == expected


def test_keystone_goes_on_writing(moved):
    cloud = moved.theirs
    user = cloud.admin.create("user", domain_id="default")
    cloud.admin.grant("member", user=user, project=moved.new.project)
    body = {"name": "next", "access_rules": [{"service": "compute", "method": "GET", "path": "/"}]}
    own = cloud.login(user, project=moved.new.project)
    own.post(f"/v3/users/{user['id']}/application_credentials", {"application_credential": body}, status=201)
    arrive(cloud, "one/more")


def test_what_keystone_cannot_hold_is_named_and_stops_the_export(moved):
    refused, again = moved.reports.refused, moved.reports.again
    assert refused.returncode == 1 and "nothing was written" in refused.stderr
    everywhere = (
        "group.name holds at most 64 characters",
        "is left out: its group is left out",
        "access_rule.path holds at most 128",
        "application credential 'narrow'",
        "region Wordy loses part of its description",
    )
    assert [part for part in everywhere if part not in refused.stdout] == []
    for part in ("project 'party 🎉'", "user 'Zo", "loses the tag 'TAG'"):
        assert (part in refused.stdout) == (moved.backend == "mariadb"), part
    assert again.returncode == 1 and "already holds data" in again.stderr


def test_the_people_of_a_directory_keep_their_ids_and_groups(server_url, new_store, tmp_path_factory):
    home, folder = tmp_path_factory.mktemp("keystone"), tmp_path_factory.mktemp("slapd")
    ini = write_ini(home / "identity.ini", new_store() | {"identity.keystone.way_back": "true"})
    command("init", ini)
    entries = people.unit("Users") | people.unit("UserGroups") | people.person("ann")
    entries |= people.group("devs", people.dn("ann"))
    with Slapd(folder, entries) as slapd, serving(ini) as ours:
        admin = ours.admin
        domain, group, project, lost_project = map(admin.create, ("domain", "group", "project", "project"))
        people.point(admin, slapd, domain, cache_time=1)
        ann = people.listed(admin, f"/v3/users?domain_id={domain['id']}")["ann"]
        admin.put(f"/v3/groups/{group['id']}/users/{ann['id']}")
        admin.grant("member", group=group, project=lost_project)
        devs = people.listed(admin, f"/v3/groups?domain_id={domain['id']}")["devs"]
        admin.grant("member", group=devs, project=project)
        admin.grant("admin", user=ann, domain=domain)
        with serving(ini, {"identity.keystone.way_back": "false"}) as forgetful:
            unlucky = forgetful.admin.create("user", name="unlucky")
            path = f"/v3/users/{admin.body['user']['id']}/application_credentials"
            forgetful.admin.post(path, {"application_credential": {"name": "lost"}})
        admin.update("user", admin.body["user"], password=PASSWORD)  # that login made its hash argon2id
        reports = []

        def export(conf):
            reports.append(command("export-keystone", "--accept-losses", ini, conf).stdout)

        with keystone_with_ldap(home, server_url("postgresql"), fill=export) as process:
            theirs = connect(process)
            assert_same(*(granted(cloud.login(ann, project=project)) for cloud in (theirs, ours)))
            ours.login(ann, project=lost_project)
            theirs.login(ann, project=lost_project, status=401)
            theirs.login(unlucky, status=401)
            assert theirs.admin.get(path).json["application_credentials"] == []
    for part in ("loses [ldap] cache_time", "'unlucky'", "'lost'", f"user {ann['id']} of a directory, admin of domain"):
        assert part in reports[0]
    assert f"user_id {ann['id']}, group_id {group['id']} is left out: in Keystone, a directory's user" in reports[0]
