"""A directory whose branch is on another server, under another DN."""

import pytest

from plugins.ldap.tests.people import GROUPS, USERS, dn, group, listed, log_in, person, point, unit, users_of
from plugins.ldap.tests.slapd import SUFFIX, Slapd
from tests.support.client import PASSWORD
from tests.support.processes import free_port

FAR, TEAMS = f"ou=Far 100%,{SUFFIX}", f"ou=Teams,{SUFFIX}"
FAR_PATH = f"ou=Far%20100%25,{SUFFIX}"
BRANCH = f"ou=Branch,{USERS}"
CHASING = {"chase_referrals": True, "query_scope": "sub", "pool_retry_max": 1}


def referral(at, *urls):
    attribute, value = at.partition(",")[0].split("=")
    return {at: {"objectClass": ["referral", "extensibleObject"], attribute: value, "ref": urls}}


def started(tmp_path_factory, entries, **more):
    return Slapd(tmp_path_factory.mktemp("slapd"), entries, **more)


def far_entries():
    people = unit("Far 100%") | person("zoe", tree=FAR, userPassword="far secret")
    return people | unit("Teams") | group("visitors", dn("zoe", FAR), dn("ann"), tree=TEAMS)


def near_entries(*urls):
    entries = unit("Users") | unit("UserGroups") | person("ann") | group("devs", dn("ann"), dn("zoe", FAR))
    entries |= referral(BRANCH, *(f"{url}/{FAR_PATH}" for url in urls))
    return entries | referral(f"ou=Branch,{GROUPS}", *(f"{url}/{TEAMS}" for url in urls))


@pytest.fixture(scope="module")
def far(tmp_path_factory):
    with started(tmp_path_factory, far_entries()) as server:
        yield server


@pytest.fixture(scope="module")
def near(tmp_path_factory, far):
    """The first server that it names is away."""
    entries = near_entries(f"ldap://localhost:{free_port()}", far.url)
    entries |= unit("Single") | referral(f"uid=zoe,ou=Single,{SUFFIX}", f"{far.url}/uid=zoe,{FAR_PATH}")
    with started(tmp_path_factory, entries | referral(f"ou=Moved,{SUFFIX}", f"{far.url}/{FAR_PATH}")) as server:
        yield server


def test_a_named_server_gives_users_groups_and_logins(cloud, admin, near, far):
    domain = point(admin, near, **CHASING, referral_urls=far.url)
    groups = listed(admin, f"/v3/groups?domain_id={domain['id']}")
    for name in ("devs", "visitors"):
        assert listed(admin, f"/v3/groups/{groups[name]['id']}/users").keys() == {"ann", "zoe"}
    zoe = log_in(cloud, domain, "zoe", "far secret").body["user"]
    assert listed(admin, f"/v3/users/{zoe['id']}/groups").keys() == {"devs", "visitors"}
    log_in(cloud, domain, "zoe", PASSWORD, status=401)
    log_in(cloud, domain, "ann")


@pytest.mark.parametrize("tree", ["Single", "Moved"])
def test_a_referral_of_one_entry_or_of_the_whole_tree(cloud, admin, near, far, tree):
    domain = point(admin, near, chase_referrals=True, referral_urls=far.url, user_tree_dn=f"ou={tree},{SUFFIX}")
    assert users_of(admin, domain).keys() == {"zoe"}
    log_in(cloud, domain, "zoe", "far secret")


def test_referrals_are_not_followed_unasked(admin, near, far, caplog):
    assert users_of(admin, point(admin, near, query_scope="sub", referral_urls=far.url)).keys() == {"ann"}
    assert "Without chase_referrals" in caplog.text


def test_the_readers_password_does_not_go_to_an_unnamed_server(admin, near, caplog):
    """That server would show its entries to the reader."""
    assert users_of(admin, point(admin, near, **CHASING)).keys() == {"ann"}
    assert "referral_urls lacks them" in caplog.text


def test_nor_does_a_users(cloud, admin, tmp_path_factory):
    with (
        started(tmp_path_factory, far_entries(), strangers="read") as far,
        started(tmp_path_factory, near_entries(far.url)) as near,
    ):
        domain = point(admin, near, **CHASING)
        assert users_of(admin, domain).keys() == {"ann", "zoe"}
        log_in(cloud, domain, "zoe", "far secret", status=401)


def test_a_referral_does_not_lead_out_of_tls(cloud, admin, near, far, tmp_path):
    """Only a TLS connection to the other server can fail on its certificate."""
    secure = {**CHASING, "url": near.ldaps_url, "tls_cacert": near.authority.read_text()}
    for named in ({}, {"referral_urls": far.url}):
        admin.get(f"/v3/users?domain_id={point(admin, near, **secure, **named)['id']}", status=503)
    secure["tls_cacert"] += far.authority.read_text()
    for url in (far.url, far.ldaps_url):
        log_in(cloud, point(admin, near, **secure, referral_urls=url), "zoe", "far secret")


def test_the_users_of_a_server_that_is_away_do_not_count_as_gone(cloud, admin, tmp_path_factory, wait):
    with started(tmp_path_factory, far_entries()) as far, started(tmp_path_factory, near_entries(far.url)) as near:
        domain = point(admin, near, **CHASING, referral_urls=far.url)
        zoe = log_in(cloud, domain, "zoe", "far secret")
        far.stop()
        wait(61)
        admin.get(f"/v3/users?domain_id={domain['id']}", status=503)
        zoe.get("/v3/auth/projects", status=503)
        far.start()
        wait(61)
        assert admin.accepts(zoe)


@pytest.mark.parametrize(("length", "status"), [(0, 200), (5, 200), (6, 503)])
def test_a_circle_ends_and_a_chain_is_bounded(admin, own_slapd, length, status):
    steps = [BRANCH, *(f"ou=Step{number},{SUFFIX}" for number in range(length - 1))]
    ends = [*steps[1:], f"ou=Lists,{SUFFIX}" if length else USERS]
    for step, end in zip(steps, ends, strict=True):
        own_slapd.add(referral(step, f"{own_slapd.url}/{end}"))
    answer = admin.get(f"/v3/users?domain_id={point(admin, own_slapd, **CHASING)['id']}", status=status)
    assert status == 503 or [user["name"] for user in answer.json["users"]].count("Ann") == 1
