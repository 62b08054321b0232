"""Nothing that a directory says is lost or misread in silence."""

import uuid

import pytest

from plugins.ldap.tests.people import GROUPS, USERS, dn, group, hashed, listed, log_in, person, point, unit, users_of
from plugins.ldap.tests.relay import relay
from plugins.ldap.tests.slapd import SUFFIX, Slapd
from tests.support.deployments import command_here, write_ini

GUID = "5c2a2829-005c-4e2a-a83d-3e3d00ff292a"  # holds NUL, and each byte that means something in a filter
SID = "S-1-5-21-4294967295-42-2684354560-1104"
BINARY = {
    "objectGUID": uuid.UUID(GUID).bytes_le,
    "objectSid": bytes.fromhex("010500000000000515000000ffffffff2a000000000000a050040000"),
}
LASTING = {"user_id_attribute": "entryUUID", "group_id_attribute": "entryUUID"}
ELSEWHERE = "ldap://127.0.0.1:1/ou=Branch,dc=example,dc=org"
BRANCH = f"ou=Branch,{SUFFIX}"
SUCCESS, OPERATIONS_ERROR, SIZE_LIMIT, REFERRAL, NO_SUCH_OBJECT, BUSY = 0, 1, 4, 10, 32, 51


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    both = f"cn=Cy+uid=cy,{USERS}"
    entries = unit("Users") | unit("UserGroups") | person("ann", jpegPhoto=b"\xff\xd8", **BINARY)
    entries |= person("bob", cn=["Bob", "Robert", "ann"]) | {both: person("cy", cn=["Cyril", "Cy"])[dn("cy")]}
    entries |= group("devs", dn("ann"), both)
    entries[f"cn=devs,{GROUPS}"] |= {"objectClass": ["groupOfNames", "extensibleObject"], **BINARY}
    entries[BRANCH] = {"objectClass": ["referral", "extensibleObject"], "ou": "Branch", "ref": ELSEWHERE}
    with Slapd(tmp_path_factory.mktemp("slapd"), entries) as server:
        yield server


@pytest.fixture
def doctor(store, tmp_path):
    """The lines that it prints about a domain's directory."""

    def run(domain):
        output = command_here("doctor", write_ini(tmp_path / "doctor.ini", store.settings), check=False).output
        return [line for line in output.splitlines() if domain["name"] in line]

    return run


@pytest.mark.parametrize(("attribute", "text"), [("objectGUID", GUID), ("objectSid", SID)])
def test_a_binary_id(cloud, admin, odd, attribute, text, caplog):
    domain = point(admin, odd, user_id_attribute=attribute, group_id_attribute=attribute)
    id = hashed(domain, "user", text)
    assert [user["id"] for user in users_of(admin, domain).values()] == [id]
    assert admin.accepts(cloud.login({"id": id}))
    assert listed(admin, f"/v3/users/{id}/groups")["devs"]["id"] == hashed(domain, "group", text)
    assert f"no {attribute.lower()} that can be an id" in caplog.text and dn("bob") in caplog.text


def test_attributes_with_several_values(cloud, admin, odd):
    domain = point(admin, odd, user_id_attribute="cn")
    users = users_of(admin, domain)
    assert users["Cyril"]["id"] == hashed(domain, "user", "Cy")  # the value in its DN
    assert listed(admin, f"/v3/users/{users['Cyril']['id']}/groups").keys() == {"devs"}
    assert log_in(cloud, domain, "robert").body["user"]["name"] == "Bob"
    assert log_in(cloud, domain, "ann").body["user"]["name"] == "ann"


@pytest.mark.parametrize(
    ("wrong", "path", "named"),
    [
        ({"user_tree_dn": f"ou=Usres,{SUFFIX}"}, "users", "ou=Usres"),
        ({"user_tree_dn": "ou=Users,dc=exmaple,dc=org"}, "users", "dc=exmaple"),
        ({"user_tree_dn": "Users"}, "users", "'Users'"),
        ({"user_tree_dn": BRANCH}, "users", BRANCH),
        ({"suffix": "dc=exmaple,dc=org"}, "users", "dc=exmaple"),
        ({"group_tree_dn": f"ou=Gropus,{SUFFIX}"}, "groups", "ou=Gropus"),
        ({"user_enabled_emulation": True}, "users", "cn=enabled_users"),
        ({"password": "wrong"}, "users", "refuses the options user and password"),
        ({"url": "ldapi:///"}, "users", "url must hold"),
    ],
)
def test_a_mistake_gives_503_and_the_operator_learns_which(admin, odd, doctor, caplog, wrong, path, named):
    domain = point(admin, odd, **wrong)
    assert named not in admin.get(f"/v3/{path}?domain_id={domain['id']}", status=503).text
    assert named in caplog.text
    assert any(line.startswith("Error") and named in line for line in doctor(domain))


def test_a_directory_need_not_have_groups(cloud, admin, odd):
    domain, project = point(admin, odd, suffix=None, user_tree_dn=USERS), admin.create("project")
    admin.grant("reader", user=users_of(admin, domain)["ann"], project=project)
    log_in(cloud, domain, "ann", project=project)
    assert listed(admin, f"/v3/groups?domain_id={domain['id']}") == {}


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"user_id_attribute": "uid"}, "user_id_attribute is uid"),
        ({"group_id_attribute": "cn"}, "group_id_attribute is cn"),
        ({"user_tree_dn": SUFFIX, "query_scope": "sub"}, ELSEWHERE),
        ({"user_objectclass": "account"}, "No user is found"),
        ({"user_name_attribute": "sn"}, "Several users have one name"),
        ({"user_mail_attribute": "jpegPhoto"}, "jpegphoto of some users is binary"),
        ({"user_enabled_attribute": "sn"}, "all but TRUE in sn is FALSE"),
        ({"user_enabled_mask": 2}, "finds no number"),
        ({"group_member_attribute": "uniqueMember"}, "No group has a member"),
    ],
)
def test_doctor_warns(admin, odd, doctor, more, said):
    assert doctor(point(admin, odd, **LASTING)) == []
    (line,) = doctor(point(admin, odd, **LASTING | more))
    assert line.startswith("Warning") and said in line


def test_an_empty_list_of_what_to_ignore_ignores_nothing(admin, odd):
    for ignored, shown in (({}, None), ({"user_attribute_ignore": []}, "Person")):
        domain = point(admin, odd, user_default_project_id_attribute="sn", **ignored)
        assert users_of(admin, domain)["ann"].get("default_project_id") == shown


@pytest.fixture(scope="module")
def ranged(tmp_path_factory):
    """A group of 1,600, of which the first and the last exist."""
    entries = unit("Users") | unit("UserGroups") | person("u0000") | person("u1599")
    entries |= group("many", *(dn(f"u{number:04}") for number in range(1600)))
    with Slapd(tmp_path_factory.mktemp("slapd"), entries) as slapd, relay(slapd) as server:
        yield server


@pytest.mark.parametrize(
    "fault", [None, SUCCESS, OPERATIONS_ERROR, SIZE_LIMIT, REFERRAL, NO_SUCH_OBJECT, BUSY, "hang up", "gap"]
)
def test_members_come_from_every_range_or_not_at_all(admin, ranged, fault):
    ranged.fault = fault
    domain = point(admin, ranged, pool_retry_max=1)
    (many,) = listed(admin, f"/v3/groups?domain_id={domain['id']}").values()
    members = f"/v3/groups/{many['id']}/users"
    if fault is None:
        assert listed(admin, members).keys() == {"u0000", "u1599"}
    else:
        admin.get(members, status=503)


@pytest.mark.parametrize("fault", [None, OPERATIONS_ERROR, REFERRAL, NO_SUCH_OBJECT, "hang up"])
def test_a_list_comes_from_every_page_or_not_at_all(admin, ranged, fault):
    ranged.fault = fault
    domain = point(admin, ranged, page_size=1, pool_retry_max=1)
    answer = admin.get(f"/v3/users?domain_id={domain['id']}", status=200 if fault is None else 503)
    assert fault or len(answer.json["users"]) == 2
