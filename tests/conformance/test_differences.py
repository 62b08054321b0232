"""The differences that docs/compatibility.md lists, each shown on a real Keystone and on this service."""

import base64
import time

import pytest
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from webtest import TestApp

from tests.conformance.keystone import keystone
from tests.support.client import Cloud, unique
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("differences")  # one worker, so one Keystone

METHODS = "password,token,totp,ec2credential"
DIFFERENCES = []


def differs(*, keystone, ours, admin_scope="confined"):
    def declare(probe):
        DIFFERENCES.append(pytest.param(probe, keystone, ours, admin_scope, id=probe.__name__))

    return declare


@pytest.fixture(scope="module")
def theirs(server_url, tmp_path_factory):
    home, config = tmp_path_factory.mktemp("keystone"), f"[auth]\nmethods = {METHODS}\n"
    with database(server_url("postgresql")) as source, keystone(home, source["identity.sql.url"], config) as process:
        yield Cloud(TestApp(process.url))


def project_of(cloud, domain_id="default"):
    return cloud.admin.create("project", domain_id=domain_id)


def status_of_creating(client, kind, **attributes):
    return client.post(f"/v3/{kind}s", {kind: attributes}, status="*").status_int


@differs(keystone=201, ours=403)
def a_projects_admin_creates_a_domain(cloud):
    return status_of_creating(cloud.persona("admin", project=project_of(cloud)), "domain", name=unique("domain"))


@differs(keystone=None, ours=False)
def is_admin_project(cloud):
    return cloud.persona("admin", project=project_of(cloud)).body.get("is_admin_project")


@differs(keystone=True, ours=False)
def a_reader_sees_a_credentials_secret(cloud):
    credential = cloud.admin.create("credential", user_id=cloud.admin.create("user")["id"], type="t", blob="secret")
    return "secret" in cloud.persona("reader").get(f"/v3/credentials/{credential['id']}").text


@differs(keystone=401, ours=204)
def revoking_with_no_other_token(cloud):
    return cloud.anonymous.revoke(cloud.login(cloud.admin.create("user")), status="*").status_int


@differs(keystone=True, ours=False)
def enabling_a_project_revives_its_tokens(cloud):
    project = project_of(cloud)
    member = cloud.persona("member", project=project)
    for enabled in (False, True):
        cloud.admin.update("project", project, enabled=enabled)
    return cloud.admin.accepts(member)


@differs(keystone=True, ours=False)
def a_new_grant_revives_the_tokens_of_the_last(cloud):
    project, user = project_of(cloud), cloud.admin.create("user")
    grant = cloud.admin.grant("member", user=user, project=project)
    member = cloud.login(user, project=project)
    cloud.admin.delete(grant)
    cloud.admin.put(grant)
    return cloud.admin.accepts(member)


@differs(keystone=True, ours=False)
def a_token_outlives_joining_a_group_with_roles_on_its_scope(cloud):
    project, group = project_of(cloud), cloud.admin.create("group")
    cloud.admin.grant("member", group=group, project=project)
    reader = cloud.persona("reader", project=project)
    cloud.admin.put(f"/v3/groups/{group['id']}/users/{reader.body['user']['id']}")
    return cloud.admin.accepts(reader)


@differs(keystone=201, ours=401)
def a_password_that_is_wrong_after_72_bytes(cloud):
    user = cloud.admin.create("user", password="x" * 72 + "right")
    return cloud.login(user, "x" * 72 + "wrong", status="*").status_int


@differs(keystone=201, ours=401)
def a_totp_code_that_was_used(cloud):
    user, key = cloud.admin.create("user"), b"twenty bytes of key."
    cloud.admin.create("credential", user_id=user["id"], type="totp", blob=base64.b32encode(key).decode())
    identity = {
        "totp": {"user": {"id": user["id"], "passcode": TOTP(key, 6, SHA1(), 30).generate(time.time()).decode()}}
    }
    cloud.authenticate(identity)
    return cloud.authenticate(identity, status="*").status_int


@differs(keystone=201, ours=409)
def names_that_differ_in_case(cloud):
    return status_of_creating(cloud.admin, "project", name=project_of(cloud)["name"].upper(), domain_id="default")


@differs(keystone=False, ours=True, admin_scope="global")
def a_new_group_is_in_the_domain_of_the_callers_project(cloud):
    project, user = project_of(cloud, cloud.admin.create("domain")["id"]), cloud.admin.create("user")
    cloud.admin.grant("admin", user=user, project=project)
    return cloud.login(user, project=project).create("group")["domain_id"] == project["domain_id"]


@differs(keystone=404, ours=200)
def an_unknown_marker(cloud):
    return cloud.admin.get("/v3/projects?limit=1&marker=unknown", status="*").status_int


@differs(keystone=False, ours=True)
def effective_assignments_include_the_system(cloud):
    listed = cloud.admin.get("/v3/role_assignments?effective").json["role_assignments"]
    return any("system" in each["scope"] for each in listed)


@differs(keystone=413, ours=201)
def a_body_of_200_kilobytes(cloud):
    return status_of_creating(cloud.admin, "service", type="large", padding="x" * 200_000)


@differs(keystone=201, ours=403)
def a_domains_configuration_names_a_file(cloud):
    path = f"/v3/domains/{cloud.admin.create('domain')['id']}/config"
    return cloud.admin.put(path, {"config": {"ldap": {"tls_cacertfile": "authority.pem"}}}, status="*").status_int


@pytest.mark.parametrize(("probe", "in_keystone", "here", "admin_scope"), DIFFERENCES)
def test_the_difference_holds(theirs, deploy, probe, in_keystone, here, admin_scope):
    ours = deploy({"identity.admin_scope": admin_scope, "identity.auth.methods": METHODS})
    assert (probe(theirs), probe(ours)) == (in_keystone, here)
