"""Directories beside the users store: which answers, under which ids, and what it costs."""

import time
from pathlib import Path

import pytest
from pyramid_identity_ldap.client import Client
from webtest import TestApp

import pyramid_identity
from plugins.ldap.tests.people import dn, group, hashed, listed, log_in, options, person, point, unit, users_of
from plugins.ldap.tests.slapd import Slapd
from pyramid_identity.assembly import assemble
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.upkeep import bootstrap, rotation
from pyramid_identity.drivers import SetupError
from pyramid_identity.model.directories import IdMapping
from pyramid_identity.model.record import DAY
from pyramid_identity.model.roles import Actor, Grant, Scope
from pyramid_identity.model.users import Membership
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import CHEAP_HASHES

DEFAULT = {"id": "default"}
OTHER_NODE = {"identity.admin_scope": "global"}


def ini(prefix, server, **more):
    # An .ini strips its values, and the reader's password has spaces at its ends.
    values = options(server, user="cn=root,dc=example,dc=org", password="root-secret", **more)
    return {f"{prefix}.{name}": str(value) for name, value in values.items()}


def domain_ini(name, server, **own):
    prefix = f"identity.domain.{name}"
    return {f"{prefix}.{key}": value for key, value in {"driver": "ldap", **own}.items()} | ini(
        f"{prefix}.ldap", server
    )


def test_a_change_takes_effect_on_every_node_at_once(admin, deploy, slapd):
    other, domain = deploy(OTHER_NODE), admin.create("domain")
    config = f"/v3/domains/{domain['id']}/config"
    log_in(other, domain, "Ann", status=401)
    point(admin, slapd, domain)
    ann = log_in(other, domain, "Ann")
    assert other.admin.accepts(ann)
    admin.patch(f"{config}/ldap", {"config": {"ldap": {"user_filter": "(uid=bob)"}}})
    assert not other.admin.accepts(ann)
    assert users_of(other.admin, domain).keys() == {"Bob"}
    admin.patch(f"{config}/identity/driver", {"config": {"driver": "sql"}})
    assert users_of(other.admin, domain) == {}


def test_an_id_that_one_node_showed_resolves_on_another(admin, deploy, slapd):
    other, domain = deploy(OTHER_NODE), point(admin, slapd)
    user, devs = f"/v3/users/{hashed(domain, 'user', 'ann')}", f"/v3/groups/{hashed(domain, 'group', 'devs')}"
    other.admin.get(user, status=404)
    other.admin.get(devs, status=404)
    users_of(admin, domain)
    admin.get(f"{user}/groups")
    assert other.admin.get(user).json["user"]["name"] == "Ann"
    assert other.admin.get(devs).json["group"]["name"] == "devs"


def test_an_imported_grant_applies_at_the_first_login(cloud, admin, store, slapd):
    domain, project = point(admin, slapd), admin.create("project")
    actor, role = Actor("group", hashed(domain, "group", "devs")), admin.named("role", "reader")
    with store.identity.transaction() as writing:
        writing.insert(Grant.of(actor, Scope("project", project["id"]), role["id"]))
    admin.get(f"/v3/users/{hashed(domain, 'user', 'ann')}", status=404)  # which the cache now holds
    assert admin.roles_of(log_in(cloud, domain, "Ann", project=project)) == {"reader"}


def test_a_mapping_lost_with_a_refused_request_is_made_again(admin, cloud, store, slapd):
    domain = point(admin, slapd)
    ann, devs = users_of(admin, domain)["Ann"], hashed(domain, "group", "devs")
    with pytest.raises(ZeroDivisionError), cloud.app.app.registry.identity.transaction() as aborted:
        aborted.lock()
        assert [each.group_id for each in aborted.find(Membership, user_id=ann["id"])] == [devs]
        raise ZeroDivisionError
    admin.get(f"/v3/groups/{devs}", status=404)
    assert listed(admin, f"/v3/users/{ann['id']}/groups").keys() == {"devs"}
    admin.get(f"/v3/groups/{devs}", status=200)


def test_two_domains_on_one_directory_share_nothing(cloud, admin, slapd):
    first, second, project = point(admin, slapd), point(admin, slapd), admin.create("project")
    admin.grant("reader", user=users_of(admin, first)["Ann"], project=project)
    log_in(cloud, first, "Ann", project=project)
    log_in(cloud, second, "Ann", project=project, status=401)


def test_a_directory_is_read_only(admin, store, slapd):
    domain, local = point(admin, slapd), admin.create("user")
    ann, devs = users_of(admin, domain)["Ann"], listed(admin, f"/v3/groups?domain_id={domain['id']}")["devs"]
    user, members = f"/v3/users/{ann['id']}", f"/v3/groups/{devs['id']}/users"
    before = store.contents()
    for kind in ("user", "group"):
        admin.post(f"/v3/{kind}s", {kind: {"name": "new", "domain_id": domain["id"]}}, status=501)
    admin.patch(user, {"user": {"enabled": False}}, status=501)
    admin.post(f"{user}/password", {"user": {"original_password": PASSWORD, "password": "another-1"}}, status=501)
    admin.put(f"{members}/{local['id']}", status=501)
    for path in (user, f"/v3/groups/{devs['id']}", f"{members}/{ann['id']}"):
        admin.delete(path, status=501)
    assert store.contents() == before


def test_an_admin_lifts_the_lock_of_a_directorys_user(deploy, slapd):
    cloud = deploy({"identity.lockout.attempts": "1"})
    domain = point(cloud.admin, slapd)
    log_in(cloud, domain, "Ann", "wrong", status=401)
    log_in(cloud, domain, "Ann", status=401)
    ann = users_of(cloud.admin, domain)["Ann"]
    cloud.admin.patch(f"/v3/users/{ann['id']}", {"user": {"enabled": True, "name": "Anna"}}, status=501)
    log_in(cloud, domain, "Ann", status=401)
    cloud.admin.update("user", ann, enabled=True)
    log_in(cloud, domain, "Ann")


def test_a_directorys_user_is_inactive_only_after_a_first_login(deploy, slapd, monkeypatch):
    cloud = deploy({"identity.user.inactive_days": "1", "identity.token.lifetime": str(30 * 86_400)})
    domain, real = point(cloud.admin, slapd), time.time_ns
    log_in(cloud, domain, "Ann")
    monkeypatch.setattr(time, "time_ns", lambda: real() + 2 * DAY * 1000)
    log_in(cloud, domain, "Bob")
    log_in(cloud, domain, "Ann", status=401)
    cloud.admin.update("user", users_of(cloud.admin, domain)["Ann"], enabled=True)
    log_in(cloud, domain, "Ann")


def test_a_stored_group_may_hold_a_directorys_user(cloud, admin, slapd):
    domain, local, project = point(admin, slapd), admin.create("group"), admin.create("project")
    member = f"/v3/groups/{local['id']}/users/{users_of(admin, domain)['Bob']['id']}"
    admin.grant("reader", group=local, project=project)
    admin.put(member)
    log_in(cloud, domain, "Bob", project=project)
    admin.delete(member)
    log_in(cloud, domain, "Bob", project=project, status=401)


def test_a_domains_stored_users_stay(cloud, admin, slapd):
    stored = admin.create("user", name="Ann", password="stored-password-1")
    point(admin, slapd, DEFAULT)
    assert {"admin", "Bob"} <= users_of(admin, DEFAULT).keys()
    assert log_in(cloud, DEFAULT, "Ann", "stored-password-1").body["user"]["id"] == stored["id"]
    admin.delete(f"/v3/users/{stored['id']}")
    assert log_in(cloud, DEFAULT, "Ann").body["user"]["id"] == hashed(DEFAULT, "user", "ann")


def test_a_domain_is_deleted_without_its_directory(admin, store, own_slapd, wait):
    project = admin.create("project")
    before = store.contents()
    domain = point(admin, own_slapd)
    admin.grant("reader", user=users_of(admin, domain)["Ann"], project=project)
    admin.grant("reader", group=listed(admin, f"/v3/groups?domain_id={domain['id']}")["devs"], project=project)
    own_slapd.stop()
    wait(60)
    admin.update("domain", domain, enabled=False)
    admin.delete(f"/v3/domains/{domain['id']}")
    after = store.contents()
    assert (after[Grant], after[IdMapping]) == (before[Grant], [])


def test_the_password_outlives_key_rotation(cloud, admin, store, slapd):
    domain = point(admin, slapd)
    for _ in range(3):
        rotation.rotate_credential_key(store.identity)
    log_in(cloud, domain, "Ann")


def test_a_warm_validation_is_one_read_of_the_store(cloud, admin, slapd, monkeypatch, wait, store_calls):
    ann = log_in(cloud, point(admin, slapd), "Ann")
    assert admin.accepts(ann)
    search = Client.search
    monkeypatch.setattr(Client, "search", lambda *args: store_calls.append("search") or search(*args))
    store_calls.clear()
    assert admin.accepts(ann)
    assert store_calls == ["revision"]


def test_taking_a_large_groups_role_does_not_ask_about_each_member(cloud, admin, tmp_path, monkeypatch):
    uids = [f"u{number}" for number in range(150)]
    entries = unit("Users") | unit("UserGroups") | group("many", *map(dn, uids)) | group("few", *map(dn, uids[1::3]))
    with Slapd(tmp_path, entries | {key: value for uid in uids for key, value in person(uid).items()}) as server:
        domain, project = point(admin, server), admin.create("project")
        groups = listed(admin, f"/v3/groups?domain_id={domain['id']}")
        admin.grant("reader", group=groups["few"], project=project)
        admin.grant("reader", user={"id": log_in(cloud, domain, "u2").body["user"]["id"]}, project=project)
        grant = admin.grant("member", group=groups["many"], project=project)
        tokens = [log_in(cloud, domain, uid, project=project) for uid in uids[:3]]
        searches, search = [], Client.search
        monkeypatch.setattr(Client, "search", lambda *args: searches.append(args) or search(*args))
        admin.delete(grant)
        assert len(searches) < 15
        admin.put(grant)
        assert [admin.accepts(token) for token in tokens] == [False, True, True]


def test_a_directory_from_the_ini(deploy, slapd, monkeypatch):
    settings = domain_ini("Example.org", slapd, list_limit="2")
    password = settings.pop("identity.domain.Example.org.ldap.password")
    monkeypatch.setenv("IDENTITY_DOMAIN_EXAMPLE_ORG_LDAP_PASSWORD", password)
    cloud = deploy(settings)
    domain = cloud.admin.create("domain", name="example.ORG")
    assert log_in(cloud, domain, "Ann").body["user"]["id"] == hashed(domain, "user", "ann")
    page = cloud.admin.get(f"/v3/users?domain_id={domain['id']}").json
    assert (len(page["users"]), page["truncated"]) == (2, True)
    cloud.admin.put(f"/v3/domains/{domain['id']}/config", {"config": {"identity": {"driver": "sql"}}}, status=409)


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"ldap.ulr": "x"}, "nearest is identity.domain.corp.ldap.url"),
        ({"ldap.url": "127.0.0.1"}, "identity.domain.corp: The LDAP option url"),
        ({"ldap.user_id_attribute": "uid)(cn"}, "identity.domain.corp.ldap.user_id_attribute is wrong"),
        ({"ldap.use_tls": "on", "ldap.tls_cacertfile": "none.pem"}, "none.pem, cannot be read"),
        ({"backward_compatible_ids": "true"}, "for the domain default alone"),
    ],
)
def test_a_wrong_ini_stops_the_start(tmp_path, settings, fault):
    values = {f"identity.domain.corp.{key}": value for key, value in {"driver": "ldap", **settings}.items()}
    with pytest.raises(SetupError, match=fault):
        assemble(Configuration(values, tmp_path))


def test_a_directory_with_its_own_ids_takes_nobody_elses(admin, deploy, slapd, tmp_path, wait):
    corp, project, local = point(admin, slapd), admin.create("project"), admin.create("group")
    admin.grant("admin", group=local, project=project)
    taken = {"stored": admin.body["user"]["id"], "mapped": users_of(admin, corp)["Ann"]["id"]}
    entries = unit("Users") | unit("UserGroups") | person("eve") | group(local["id"], dn("eve")) | group("g", dn("eve"))
    for name, id in taken.items():
        entries |= person(id, name, userPassword="their-own")
    with Slapd(tmp_path, entries) as server:
        cloud = deploy(domain_ini("default", server, backward_compatible_ids="true"))
        assert cloud.login({"id": "eve"}).body["user"]["name"] == "eve"
        assert users_of(cloud.admin, DEFAULT).keys() == {"admin", "eve"}
        assert [each["id"] for each in listed(cloud.admin, "/v3/users/eve/groups").values()] == ["g"]
        log_in(cloud, DEFAULT, "eve", project=project, status=401)
        for name, id in taken.items():
            log_in(cloud, DEFAULT, name, "their-own", status=401)
            cloud.login({"id": id}, "their-own", status=401)
    wait(60)
    log_in(cloud, corp, "Ann")
    service = cloud.admin.create("user", domain_id=cloud.admin.create("domain")["id"])
    cloud.login(service)
    cloud.admin.delete(f"/v3/users/{service['id']}")


def initialised(settings):
    identity = assemble(Configuration(CHEAP_HASHES | settings, Path.cwd()))
    bootstrap.initialise(identity, PASSWORD, "http://localhost", "http://localhost")
    identity.close()
    return Cloud(TestApp(pyramid_identity.main({}, **CHEAP_HASHES | settings)))


def test_init_stores_an_admin_if_the_directory_has_none(new_store, slapd):
    cloud = initialised(new_store() | domain_ini("default", slapd))
    assert {"admin", "Ann"} <= users_of(cloud.admin, DEFAULT).keys()
    cloud.app.app.registry.identity.close()


def test_as_the_users_store(new_store, slapd, tmp_path, wait):
    entries = unit("Users") | unit("UserGroups") | person("admin") | person("eve") | group("ops", dn("eve"))
    with Slapd(tmp_path, entries) as server:
        cloud = initialised(new_store() | {"identity.driver.users": "ldap"} | ini("identity.ldap", server))
        admin, project = cloud.admin, cloud.admin.create("project")
        assert [user["id"] for user in admin.get("/v3/users").json["users"]] == ["admin", "eve"]
        admin.grant("reader", group={"id": "ops"}, project=project)
        assert admin.roles_of(cloud.login({"id": "eve"}, project=project)) == {"reader"}
        admin.post("/v3/users", {"user": {"name": "new"}}, status=501)

        corp = point(admin, slapd)
        ann = users_of(admin, corp)["Ann"]
        admin.grant("reader", user=ann, project=project)
    wait(60)
    cloud.login({"id": "eve"}, status=503)
    log_in(cloud, corp, "Ann", project=project)
    cloud.app.app.registry.identity.close()
