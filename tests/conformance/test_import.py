"""A real Keystone, filled through its API and then imported, gives the same answers as we do."""

import difflib
import json
import re
from contextlib import closing, contextmanager
from types import SimpleNamespace
from urllib.parse import parse_qsl

import oauthlib.oauth1
import pytest
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat, PublicFormat
from webtest import TestApp

import pyramid_identity
from plugins.ldap.tests import people
from plugins.ldap.tests.slapd import Slapd
from pyramid_identity.model.users import User
from tests.conformance.keystone import CARACAL, RELEASE, ZED, keystone, keystone_with_ldap
from tests.support import federated
from tests.support.client import PASSWORD, Client, Cloud
from tests.support.deployments import CHEAP_HASHES, command, write_ini
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("import")  # one worker, so one Keystone for each database

CONFIG = """
[trust]
allow_redelegation = true
[security_compliance]
unique_last_password_count = 3
[auth]
methods = password,token,oauth1,application_credential,openid
"""
SETTINGS = {"identity.admin_scope": "global", "identity.password.history": "3"}
SETTINGS |= {"identity.federation.uni.trusted_proxies": "127.0.0.1", "identity.federation.uni.header_prefixes": "OIDC-"}
LONG_PASSWORD = "ü" * 50  # Keystone keeps 72 of its 100 bytes
PEERS = [
    pytest.param((release, backend), id=f"{release.name}-{backend}")
    for release, backend in ((RELEASE, "postgresql"), (RELEASE, "mariadb"), (CARACAL, "postgresql"), (ZED, "mariadb"))
]


def fill(cloud, release=RELEASE):
    """One or more of every kind."""
    admin, made = cloud.admin, SimpleNamespace(release=release)
    domain = made.domain = admin.create("domain", name="Čaj 茶", description="Tea", colour="green")
    inside = {"domain_id": domain["id"]}
    parent = made.parent = admin.create("project", **inside, tags=["a", "b"], nested={"x": [1, None]})
    child = made.child = admin.create("project", **inside, parent_id=parent["id"], options={"immutable": True})
    admin.create("project", domain_id="default", enabled=False)
    rules = {"ignore_password_expiry": True, "multi_factor_auth_rules": [["password", "totp"]]}
    alice = made.alice = admin.create(
        "user", **inside, name="Ålice", email="a@example.com", description="First", default_project_id=parent["id"]
    )
    bob = made.bob = admin.create("user", domain_id="default", options=rules)
    made.wordy = admin.create("user", **inside, password=LONG_PASSWORD)
    made.disabled = admin.create("user", **inside, enabled=False)
    made.changer = admin.create("user", **inside)
    change = {"user": {"original_password": PASSWORD, "password": "second-one-9"}}
    cloud.anonymous.post(f"/v3/users/{made.changer['id']}/password", change, status=204)
    group = made.group = admin.create("group", **inside, description="Readers")
    admin.put(f"/v3/groups/{group['id']}/users/{bob['id']}")

    auditor, local = admin.create("role", description="Looks"), admin.create("role", **inside)
    admin.put(f"/v3/roles/{local['id']}/implies/{auditor['id']}")
    admin.grant("member", user=alice, project=parent)
    admin.grant(local, user=alice, project=child)
    admin.grant("admin", user=alice, domain=domain)
    admin.grant("reader", group=group, project=parent)
    admin.grant("reader", group=group)
    admin.put(f"/v3/OS-INHERIT/domains/{domain['id']}/groups/{group['id']}/roles/{auditor['id']}/inherited_to_projects")

    admin.create("region", id="North", parent_region_id="RegionOne", description="Cold")
    service = admin.create("service", type="compute", name="nova", description="Servers")
    admin.create("service", type="image", name="glance", enabled=False)
    place = {"service_id": service["id"], "region_id": "North"}
    public = admin.create("endpoint", **place, interface="public", url="http://nova.example/$(project_id)s")
    admin.create("endpoint", **place, interface="internal", url="http://nova.internal")
    admin.create("endpoint", **place, interface="admin", url="http://nova.admin", enabled=False)
    admin.put(f"/v3/OS-EP-FILTER/projects/{child['id']}/endpoints/{public['id']}")
    body = {"endpoint_group": {"name": "inside", "description": "Internal", "filters": {"interface": "internal"}}}
    endpoint_group = admin.post("/v3/OS-EP-FILTER/endpoint_groups", body).json["endpoint_group"]
    admin.put(f"/v3/OS-EP-FILTER/endpoint_groups/{endpoint_group['id']}/projects/{child['id']}")
    policy = admin.create("policy", type="application/json", blob='{"rule": "é"}')
    admin.put(f"/v3/policies/{policy['id']}/OS-ENDPOINT-POLICY/endpoints/{public['id']}")
    resource = {**place, "resource_name": "cores"}
    system = cloud.rescope(admin, system=True)
    system.post("/v3/registered_limits", {"registered_limits": [{**resource, "default_limit": 10}]})
    limits = [{**resource, "resource_limit": 5, **owner} for owner in ({"project_id": parent["id"]}, inside)]
    system.post("/v3/limits", {"limits": limits})
    config = {"ldap": {"url": "ldap://127.0.0.1:1", "password": "bind-secret", "page_size": 50}}
    admin.put(f"/v3/domains/{domain['id']}/config", {"config": config})

    admin.create("credential", user_id=bob["id"], type="totp", blob="GEZDGNBVGY3TQOJQ")
    pair = json.dumps({"access": "AKID", "secret": "s3cret"})
    admin.create("credential", user_id=alice["id"], project_id=parent["id"], type="ec2", blob=pair)
    own = cloud.login(alice, project=parent)
    home = f"/v3/users/{alice['id']}"
    own.post(f"{home}/credentials/OS-EC2", {"tenant_id": parent["id"]})
    rule = {"service": "compute", "method": "GET", "path": "/v2.1/servers"}
    made.application_credentials = [
        own.post(f"{home}/application_credentials", {"application_credential": each}).json["application_credential"]
        for each in (
            {"name": "plain", "unrestricted": True, "description": "For CI"},
            {
                "name": "narrow",
                "unrestricted": False,
                "roles": [{"name": "reader"}],
                "access_rules": [rule],
                "expires_at": "2099-01-01T00:00:00",
            },
        )
    ]
    terms = {"trustor_user_id": alice["id"], "trustee_user_id": bob["id"], "project_id": parent["id"]}
    *made.trusts, deleted = (
        own.post("/v3/OS-TRUST/trusts", {"trust": {**terms, "roles": [{"name": "member"}], **each}}).json["trust"]
        for each in (
            {"impersonation": True, "allow_redelegation": True},
            {"impersonation": False, "remaining_uses": 9, "expires_at": "2099-01-01T00:00:07Z"},
            {"impersonation": False},
        )
    )
    own.delete(f"/v3/OS-TRUST/trusts/{deleted['id']}")
    made.oauth = authorize_consumer(cloud, admin, admin.body["project"])

    federate(cloud, made, schema_version=None if release is ZED else "2.0")

    made.paths = [
        *(f"{federated.BASE}/{name}" for name in ("identity_providers", "mappings", "service_providers")),
        f"{federated.BASE}/identity_providers/uni/protocols",
        *(f"/v3/users/{id}" for id in (made.guest["id"], made.changer["id"])),
        "/v3/users?idp_id=uni",
        *(f"/v3/{name}" for name in ("domains", "projects", "users", "groups", "roles", "role_inferences", "regions")),
        *(
            f"/v3/{name}"
            for name in ("services", "endpoints", "policies", "credentials", "registered_limits", "limits")
        ),
        *(f"/v3/role_assignments{query}" for query in ("", "?effective", "?include_names")),
        f"/v3/roles?domain_id={domain['id']}",
        f"/v3/groups/{group['id']}/users",
        f"/v3/domains/{domain['id']}/config",
        "/v3/OS-EP-FILTER/endpoint_groups",
        f"/v3/OS-EP-FILTER/projects/{child['id']}/endpoints",
        f"/v3/policies/{policy['id']}/OS-ENDPOINT-POLICY/endpoints",
        "/v3/OS-TRUST/trusts",
        *(f"/v3/OS-TRUST/trusts/{trust['id']}/roles" for trust in made.trusts),
        "/v3/OS-OAUTH1/consumers",
        *(f"{home}/{name}" for name in ("application_credentials", "access_rules", "credentials/OS-EC2")),
        f"/v3/users/{admin.body['user']['id']}/OS-OAUTH1/access_tokens",
    ]
    return made


def arrive(cloud, subject):
    """With the headers that mod_auth_openidc would pass."""
    return federated.log_in(cloud, "uni", {"OIDC-sub": subject, "OIDC-groups": "visitors;unknown"})


def federate(cloud, made, schema_version):
    admin, inside = cloud.admin, {"domain": {"id": made.domain["id"]}}
    group = admin.create("group", name="visitors", domain_id=made.domain["id"])
    admin.grant("member", group=group, project=made.parent)
    local = [{"user": {"name": "{0}", "email": "{0}"}, "groups": "{1}", **inside}]
    rules = [{"local": local, "remote": [{"type": "HTTP_OIDC_SUB"}, {"type": "HTTP_OIDC_GROUPS"}]}]
    federated.register(admin, "uni", rules, schema_version=schema_version, remote_ids=["b", "a"], authorization_ttl=600)
    federated.register(admin, "corp", schema_version=schema_version and "1.0", description="Has no settings here")
    urls = {"auth_url": "https://far.example/auth", "sp_url": "https://far.example/sp"}
    admin.put(f"{federated.BASE}/service_providers/far", {"service_provider": urls})
    link = {"idp_id": "uni", "protocols": [{"protocol_id": "openid", "unique_id": "linked"}]}
    admin.update("user", made.changer, federated=[link])
    guest = cloud.rescope(arrive(cloud, "kim o@uni"), project=made.parent)
    made.guest, body = guest.body["user"], {"application_credential": {"name": "job"}}
    made.guests_credential = guest.post(f"/v3/users/{made.guest['id']}/application_credentials", body).json


def signed(url, path, **secrets):
    _, headers, _ = oauthlib.oauth1.Client(**secrets).sign(url + path, "POST")
    return headers


def authorize_consumer(cloud, user, project):
    """The secrets of an OAuth access token."""
    consumer = cloud.admin.post("/v3/OS-OAUTH1/consumers", {"consumer": {"description": "App"}}).json["consumer"]
    client = {"client_key": consumer["id"], "client_secret": consumer["secret"]}

    def token(name, headers=(), **more):
        path = f"/v3/OS-OAUTH1/{name}"
        found = dict(
            parse_qsl(cloud.anonymous.post(path, headers=signed(cloud.url, path, **more) | dict(headers)).text)
        )
        return client | {
            "resource_owner_key": found["oauth_token"],
            "resource_owner_secret": found["oauth_token_secret"],
        }

    request = token("request_token", {"Requested-Project-Id": project["id"]}, **client, callback_uri="oob")
    roles = {"roles": [{"id": cloud.admin.named("role", "member")["id"]}]}
    verifier = user.put(f"/v3/OS-OAUTH1/authorize/{request['resource_owner_key']}", roles).json["token"]
    return token("access_token", **request, verifier=verifier["oauth_verifier"])


@contextmanager
def imported(config, folder, settings):
    settings = CHEAP_HASHES | settings
    report = command("import-keystone", config, write_ini(folder / "identity.ini", settings)).stdout
    app = pyramid_identity.main({}, **settings)
    with closing(app.registry.identity) as identity:
        cloud = Cloud(TestApp(app, extra_environ={"REMOTE_ADDR": "127.0.0.1"}))
        cloud.url, cloud.report, cloud.identity = "http://localhost", report, identity
        yield cloud


def connect(process):
    cloud = Cloud(TestApp(process.url))
    cloud.url = process.url
    return cloud


@pytest.fixture(scope="module", params=PEERS)
def both(request, server_url, new_store, tmp_path_factory):
    home, (release, backend) = tmp_path_factory.mktemp("keystone"), request.param
    with (
        database(server_url(backend)) as source,
        keystone(home, source["identity.sql.url"], CONFIG, release) as process,
    ):
        theirs = connect(process)
        made = fill(theirs, release)
        made.live, made.revoked = issue_tokens(theirs, made)
        with imported(process.config, home, new_store() | SETTINGS) as ours:
            yield theirs, ours, made


def plain(value):
    """Without what may differ: links, order, and whether an empty attribute is null or missing."""
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items() if not key.endswith("links") and each not in (None, "")}
    if isinstance(value, list):
        return sorted(map(plain, value), key=lambda each: json.dumps(each, sort_keys=True))
    return re.sub(r"^(\d{4}-\d\d-\d\dT[\d:.]+)Z$", r"\1", value) if isinstance(value, str) else value


def assert_same(theirs, ours):
    texts = (json.dumps(plain(each), indent=1, sort_keys=True).splitlines() for each in (theirs, ours))
    if difference := "\n".join(difflib.unified_diff(*texts, "Keystone", "ours", lineterm="", n=8)):
        pytest.fail(difference, pytrace=False)


def in_common(path, answer, made):
    """The two services show these things differently whatever their data, so the import has no part in them."""
    for entry in answer.get("trusts", ()):
        entry.pop("roles", None)  # Keystone lists trusts without; each trust's own list of roles is compared
    for entry in answer.get("application_credentials", ()):
        for role in entry["roles"]:
            role.pop("options", None)
    for entry in answer.get("mappings", ()) if made.release is ZED else ():
        entry.setdefault("schema_version", "1.0")  # Zed has only that one, and no name for it
    if "OS-ENDPOINT-POLICY" in path:
        for entry in answer["endpoints"]:
            entry.pop("region", None)  # the older name of region_id, which Keystone omits here alone
    if path.endswith("?effective"):  # Keystone leaves out the system, and the groups that a provider asserted
        answer["role_assignments"] = [
            each
            for each in answer["role_assignments"]
            if "system" not in each["scope"] and each["user"]["id"] != made.guest["id"]
        ]
    return answer


def read(cloud, path, made):
    """As someone who sees all of it in every release."""
    if made.alice["id"] in path:
        return cloud.login(made.alice, project=made.parent).get(path).json
    needs_system = path.endswith("limits") or path.startswith("/v3/OS-TRUST/")
    return (cloud.rescope(cloud.admin, system=True) if needs_system else cloud.admin).get(path).json


def test_the_lists_are_the_same(both, subtests):
    *clouds, made = both
    for path in made.paths:
        with subtests.test(path):
            expected, found = (read(cloud, path, made) for cloud in clouds)
            assert any(plain(expected).values())
            assert_same(*(in_common(path, answer, made) for answer in (expected, found)))


def logins(cloud, made):
    alice, bob = made.alice, made.bob
    yield cloud.login(alice)
    for user in (alice, bob):
        for scope in ({"project": made.parent}, {"project": made.child}):
            yield cloud.login(user, **scope)
    yield cloud.login(alice, domain=made.domain)
    yield cloud.login(bob, system=True)
    yield cloud.login(made.wordy, LONG_PASSWORD)
    yield cloud.login(made.changer, "second-one-9")
    for trust in made.trusts:
        yield cloud.login(bob, scope={"OS-TRUST:trust": {"id": trust["id"]}})
    for each in made.application_credentials:
        yield cloud.authenticate({"application_credential": {"id": each["id"], "secret": each["secret"]}})
    body = {"auth": {"identity": {"methods": ["oauth1"], "oauth1": {}}}}
    answer = cloud.anonymous.post("/v3/auth/tokens", body, headers=signed(cloud.url, "/v3/auth/tokens", **made.oauth))
    yield Client(cloud.app, answer.headers["X-Subject-Token"], answer.json["token"])


def granted(client):
    same = ("user", "project", "domain", "system", "catalog", "application_credential")
    # In a trust's token alone, Keystone also gives each role's options.
    roles = [{"id": role["id"], "name": role["name"]} for role in client.body.get("roles", ())]
    return {"roles": roles, **{key: client.body.get(key) for key in same}}


def test_each_login_gives_the_same_roles_and_catalog(both, subtests):
    theirs, ours, made = both
    for number, clients in enumerate(zip(logins(theirs, made), logins(ours, made), strict=True)):
        with subtests.test(number):
            assert_same(*map(granted, clients))
    with ours.identity.transaction() as unit:
        assert unit.need(User, made.wordy["id"]).password_hash.startswith("$argon2id$")


def issue_tokens(cloud, made):
    """Live ones of every kind that needs no proxy, and revoked ones."""
    guest, revoked = arrive(cloud, "kim o@uni"), cloud.login(made.alice, project=made.parent)
    cloud.admin.revoke(revoked)
    return [*logins(cloud, made), guest, cloud.rescope(guest, project=made.parent)], revoked


def meaning(cloud, client):
    headers = {"X-Subject-Token": client.token, "OpenStack-Identity-Access-Rules": "1.0"}
    body = cloud.admin.get("/v3/auth/tokens", headers=headers).json["token"]
    same = ("methods", "audit_ids", "issued_at", "expires_at")
    return granted(SimpleNamespace(body=body)) | {key: body[key] for key in same}


def assert_tokens_mean_the_same(theirs, ours, live, revoked, subtests):
    for number, client in enumerate(live):
        with subtests.test(number):
            assert_same(meaning(theirs, client), meaning(ours, client))
    assert [cloud.admin.accepts(revoked) for cloud in (theirs, ours)] == [False, False]


def test_keystones_tokens_mean_the_same(both, subtests):
    theirs, ours, made = both
    assert_tokens_mean_the_same(theirs, ours, made.live, made.revoked, subtests)


def test_zeds_jws_tokens_mean_the_same(server_url, new_store, tmp_path, subtests):
    key = ec.generate_private_key(ec.SECP256R1())
    pems = {
        "private": key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()),
        "public": key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo),
    }
    config = f"{CONFIG}[token]\nprovider = jws\n[jwt_tokens]\n"
    for name, pem in pems.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / f"{name}.pem").write_bytes(pem)
        config += f"jws_{name}_key_repository = {tmp_path / name}\n"
    with (
        database(server_url("postgresql")) as source,
        keystone(tmp_path, source["identity.sql.url"], config, ZED) as process,
    ):
        live, revoked = issue_tokens(theirs := connect(process), fill(theirs, ZED))
        assert revoked.token.startswith("eyJ")
        with imported(process.config, tmp_path, new_store() | SETTINGS) as ours:
            assert_tokens_mean_the_same(theirs, ours, live, revoked, subtests)


def test_federated_users_keep_their_ids_groups_and_credentials(both):
    *clouds, made = both
    credential = {key: made.guests_credential["application_credential"][key] for key in ("id", "secret")}

    def seen(cloud):
        yield granted(cloud.authenticate({"application_credential": credential}))  # before a login renews its groups
        yield granted(cloud.rescope(arrive(cloud, "kim o@uni"), project=made.parent))
        yield [arrive(cloud, subject).body["user"]["id"] for subject in ("kim o@uni", "linked", "new/comer")]

    assert_same(*(list(seen(cloud)) for cloud in clouds))
    assert "federation.corp.client_id = <" in clouds[1].report and "federation.uni." not in clouds[1].report


def test_both_refuse_the_same(both):
    *clouds, made = both
    for cloud in clouds:
        cloud.login(made.disabled, status=401)
        cloud.login(made.changer, PASSWORD, status=401)
        back = {"user": {"original_password": "second-one-9", "password": PASSWORD}}
        cloud.anonymous.post(f"/v3/users/{made.changer['id']}/password", back, status=400)


def test_the_report_names_the_admin_of_a_domain(both):
    _, ours, made = both
    assert f"The user 'Ålice' ({made.alice['id']}), admin of domain 'Čaj 茶'" in ours.report


def test_the_people_of_a_directory_keep_their_ids_and_roles(server_url, new_store, tmp_path_factory):
    home, folder = tmp_path_factory.mktemp("keystone"), tmp_path_factory.mktemp("slapd")
    entries = people.unit("Users") | people.unit("UserGroups") | people.person("ann") | people.person("bob")
    entries |= people.group("devs", people.dn("ann"))
    with Slapd(folder, entries) as slapd, keystone_with_ldap(home, server_url("postgresql")) as process:
        theirs = connect(process)
        domain = theirs.admin.create("domain")
        people.point(theirs.admin, slapd, domain)
        paths = [f"/v3/{name}?domain_id={domain['id']}" for name in ("users", "groups")]
        users, groups = (people.listed(theirs.admin, path) for path in paths)
        project = theirs.admin.create("project", domain_id=domain["id"])
        theirs.admin.grant("member", group=groups["devs"], project=project)
        theirs.admin.grant("reader", user=users["bob"], project=project)
        expected = [granted(theirs.login(users[name], project=project)) for name in ("ann", "bob")]

        with imported(process.config, home, new_store() | SETTINGS) as ours:
            # By id and before any list, so only the imported mappings can lead to them.
            assert_same(expected, [granted(ours.login(users[name], project=project)) for name in ("ann", "bob")])
            for path in (*paths, "/v3/role_assignments?include_names"):
                assert_same(theirs.admin.get(path).json, ours.admin.get(path).json)
            for cloud, status in ((theirs, 403), (ours, 501)):
                cloud.admin.patch(f"/v3/users/{users['ann']['id']}", {"user": {"enabled": False}}, status=status)


def test_a_directorys_options_combine_as_in_keystone(admin, server_url, tmp_path_factory):
    home, folder = tmp_path_factory.mktemp("keystone"), tmp_path_factory.mktemp("slapd")
    with Slapd(folder, people.SMALL) as slapd, keystone_with_ldap(home, server_url("postgresql")) as process:
        for client in (connect(process).admin, admin):
            for options, disabled in people.COMBINATIONS:
                users = people.users_of(client, people.point(client, slapd, **options))
                assert {name for name, user in users.items() if not user.get("enabled", True)} == disabled, options
