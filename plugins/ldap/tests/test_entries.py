"""What the API shows of a directory, and who may log in."""

import pytest
from pyramid_identity_ldap import LdapDriver

from plugins.ldap.tests.people import (
    COMBINATIONS,
    EVERYONE,
    GROUPS,
    ODD_DN,
    ODD_NAME,
    dn,
    group,
    hashed,
    listed,
    log_in,
    options,
    person,
    point,
    unit,
    users_of,
)
from plugins.ldap.tests.slapd import SUFFIX, Slapd
from pyramid_identity.core.directories.options import parse_all
from pyramid_identity.drivers import DriverConfig
from pyramid_identity.drivers.contract import ReadOnlyContract
from tests.support.client import PASSWORD


class TestContract(ReadOnlyContract):
    @pytest.fixture
    def driver(self, slapd, tmp_path):
        parsed = parse_all(LdapDriver, options(slapd, group_ad_nesting=True), {})
        return LdapDriver(DriverConfig(options=parsed, data_dir=tmp_path))


def test_users_and_groups_have_keystones_ids(admin, slapd):
    domain = point(admin, slapd)
    users, id = users_of(admin, domain), hashed(domain, "user", "ann")
    assert users.keys() == EVERYONE
    assert admin.get(f"/v3/users/{id}").json["user"] == users["Ann"]
    assert users["Ann"] == {
        "id": id,
        "name": "Ann",
        "domain_id": domain["id"],
        "email": "ann@example.org",
        "description": "Runs it",
        "enabled": True,
        "options": {},
        "password_expires_at": None,
        "links": {"self": f"http://localhost/v3/users/{id}"},
    }
    devs = listed(admin, f"/v3/groups?domain_id={domain['id']}")["devs"]
    assert (devs["id"], devs["description"]) == (hashed(domain, "group", "devs"), "They build")
    admin.get(f"/v3/groups/{id}", status=404)
    assert listed(admin, f"/v3/users?domain_id={domain['id']}&name=BOB").keys() == {"Bob"}
    assert listed(admin, f"/v3/users?domain_id={domain['id']}&name__icontains=TWI").keys() == {"First twin"}


def test_a_login_is_a_bind(cloud, admin, slapd):
    domain = point(admin, slapd)
    ann = log_in(cloud, domain, "aNN")
    assert ann.body["user"]["id"] == hashed(domain, "user", "ann")
    assert admin.accepts(cloud.login(ann.body["user"]))
    log_in(cloud, domain, ODD_NAME)
    log_in(cloud, domain, "Große Ünï", "pä\u00adss ")
    for name, password in [
        ("Ann", "wrong"),
        ("Ann", ""),
        ("nobody", PASSWORD),
        ("Große Ünï", "päss "),
        ("Große Ünï", "pä\u00adss"),
        *((name, PASSWORD) for name in ("*", "An*", "Ann)(cn=*", "*)(|(uid=*", "\\41nn", "ss")),
    ]:
        log_in(cloud, domain, name, password, status=401)


def test_the_driver_itself_refuses_an_empty_password(slapd, tmp_path):
    driver = LdapDriver(DriverConfig(options=parse_all(LdapDriver, options(slapd), {}), data_dir=tmp_path))
    assert [driver.verify_password("ann", password) for password in (PASSWORD, "")] == [True, False]
    assert not driver.verify_password("an*", PASSWORD)
    driver.close()


@pytest.mark.parametrize(
    ("more", "disabled"),
    [
        (
            {"user_enabled_attribute": "userAccountControl", "user_enabled_mask": 2, "user_enabled_default": 512},
            {"Bob"},
        ),
        ({"user_enabled_attribute": "employeeType"}, {"Bob"}),
        ({"user_enabled_attribute": "employeeType", "user_enabled_default": False}, EVERYONE - {"Ann"}),
        (
            {"user_enabled_attribute": "employeeType", "user_enabled_invert": True, "user_enabled_default": False},
            {"Ann"},
        ),
        ({"user_enabled_attribute": "employeeType", "user_attribute_ignore": ["enabled"]}, set()),
        ({"user_enabled_emulation": True}, EVERYONE - {"Bob"}),
        *COMBINATIONS,
    ],
)
def test_the_enabled_flag(cloud, admin, slapd, more, disabled):
    domain = point(admin, slapd, **more)
    assert {name for name, user in users_of(admin, domain).items() if not user["enabled"]} == disabled
    for name in ("Ann", "Bob"):
        log_in(cloud, domain, name, status=401 if name in disabled else 201)


def test_mapped_attributes_never_hold_the_password(admin, slapd):
    mapping = "telephoneNumber:phone, sn:name, userPassword:a, userPassword;binary:b"
    domain = point(admin, slapd, user_additional_attribute_mapping=mapping, user_mail_attribute="userPassword")
    ann = users_of(admin, domain)["Ann"]
    assert ann["phone"] == "12"
    assert PASSWORD not in str(ann)
    by_oid = {"ldap": {"user_additional_attribute_mapping": "2.5.4.35:a"}}
    admin.patch(f"/v3/domains/{domain['id']}/config", {"config": by_oid}, status=400)


def test_a_filter_holds_for_lists_members_and_logins(cloud, admin, slapd):
    domain = point(admin, slapd, user_filter="(& (!(uid=ann))\n (sn=Person) )", group_filter="ou=devs")
    assert users_of(admin, domain).keys() == EVERYONE - {"Ann"}
    (devs,) = listed(admin, f"/v3/groups?domain_id={domain['id']}").values()
    assert listed(admin, f"/v3/groups/{devs['id']}/users").keys() == {ODD_NAME}
    log_in(cloud, domain, "Ann", status=401)


def test_entries_that_share_an_id_are_nobody(cloud, admin, slapd):
    domain = point(admin, slapd, query_scope="sub")
    assert users_of(admin, domain).keys() == EVERYONE - {"First twin"} | {"far"}
    log_in(cloud, domain, "Second twin", status=401)


@pytest.mark.parametrize(
    ("more", "members"),
    [
        ({}, {"devs": {"Ann", ODD_NAME}, "staff": {"Bob"}, "all": set()}),
        (
            {"group_ad_nesting": True},
            {"devs": {"Ann", ODD_NAME}, "staff": {"Ann", ODD_NAME, "Bob"}, "all": {"Ann", ODD_NAME, "Bob"}},
        ),
        (
            {
                "group_objectclass": "posixGroup",
                "group_name_attribute": "cn",
                "group_member_attribute": "memberUid",
                "group_members_are_ids": True,
            },
            {"unix": {"Bob"}},
        ),
    ],
    ids=["flat", "nested", "posix"],
)
def test_membership_reads_alike_from_both_sides(cloud, admin, slapd, more, members):
    domain, project = point(admin, slapd, **more), admin.create("project")
    groups = listed(admin, f"/v3/groups?domain_id={domain['id']}")
    assert {name: listed(admin, f"/v3/groups/{each['id']}/users").keys() for name, each in groups.items()} == members
    last = list(members)[-1]
    admin.grant("reader", group=groups[last], project=project)
    for name, user in users_of(admin, domain).items():
        assert listed(admin, f"/v3/users/{user['id']}/groups").keys() == {g for g in members if name in members[g]}
        admin.head(f"/v3/groups/{groups[last]['id']}/users/{user['id']}", status=204 if name in members[last] else 404)
    for name in ("Ann", "Bob"):
        log_in(cloud, domain, name, project=project, status=201 if name in members[last] else 401)


def test_a_change_in_the_directory_shows_within_the_cache_time(cloud, admin, own_slapd, wait):
    domain, project = point(admin, own_slapd, user_enabled_attribute="employeeType"), admin.create("project")
    admin.grant("reader", group=listed(admin, f"/v3/groups?domain_id={domain['id']}")["devs"], project=project)
    ann, odd = log_in(cloud, domain, "Ann", project=project), log_in(cloud, domain, ODD_NAME, project=project)
    assert admin.accepts(ann) and admin.accepts(odd) and users_of(admin, domain)["Ann"]["enabled"]
    own_slapd.change(dn("ann"), employeeType=["FALSE"])
    own_slapd.change(f"cn=devs,{GROUPS}", member=[dn("ann")])
    log_in(cloud, domain, "Ann", status=401)
    assert admin.accepts(ann) and admin.accepts(odd)
    wait(60)
    assert not (admin.accepts(ann) or admin.accepts(odd) or users_of(admin, domain)["Ann"]["enabled"])

    # A membership that comes back brings its roles back. Enabling revives nothing.
    own_slapd.change(dn("ann"), employeeType=["TRUE"])
    own_slapd.change(f"cn=devs,{GROUPS}", member=[dn("ann"), ODD_DN])
    wait(60)
    assert admin.accepts(odd) and not admin.accepts(ann)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    uids = [f"u{number:04}" for number in range(4997)] + ["u", "U 1", "élan"]
    entries = unit("Users") | unit("UserGroups") | group("everyone", *map(dn, uids))
    for uid in uids:
        entries |= person(uid)
    with Slapd(tmp_path_factory.mktemp("slapd"), entries) as server:
        server.uids = uids
        yield server


# The size limit of 500 holds for each page of the pager's searches, and for all pages of the reader's together.
@pytest.mark.parametrize("reader", ["pager", "reader"])
def test_5000_users_behind_a_size_limit(cloud, admin, large, reader):
    domain, project = point(admin, large, user=f"cn={reader},{SUFFIX}"), admin.create("project")
    users = admin.get(f"/v3/users?domain_id={domain['id']}").json["users"]
    assert [user["id"] for user in users] == sorted(hashed(domain, "user", uid) for uid in large.uids)
    page = admin.get(f"/v3/users?domain_id={domain['id']}&limit=3&marker={users[2500]['id']}").json
    assert page["users"] == users[2501:2504]
    (everyone,) = listed(admin, f"/v3/groups?domain_id={domain['id']}").values()
    grant = admin.grant("member", group=everyone, project=project)
    tokens = [log_in(cloud, domain, name, project=project) for name in ("u0000", "u4996", "élan")]
    assert [admin.roles_of(token) for token in tokens] == [{"member", "reader"}] * 3
    if reader == "pager":
        assert admin.get(f"/v3/groups/{everyone['id']}/users").json["users"] == users
        admin.delete(grant)
        admin.put(grant)
        assert not any(map(admin.accepts, tokens))


@pytest.mark.parametrize("attribute", ["sn", "entryUUID"])
def test_a_list_that_cannot_be_had_whole_is_not_cut_short(admin, large, attribute):
    domain = point(admin, large, user_name_attribute=attribute)
    admin.get(f"/v3/users?domain_id={domain['id']}", status=503)
