"""Tokens that a real Keystone issued, of every kind and in both formats, after the import."""

import time
from types import SimpleNamespace
from urllib.parse import urlencode

import msgpack
import pytest
from cryptography.fernet import Fernet
from cryptography.hazmat.primitives import serialization
from keystoneclient.contrib.ec2.utils import Ec2Signer

from tests.certificates.pki import AUTHORITY, OAUTH2_RULES, Holder
from tests.certificates.scene import ON
from tests.conformance import test_export, test_import
from tests.conformance.keystone import keystone
from tests.conformance.test_export import serving
from tests.conformance.test_import import arrive, assert_same, connect, imported, signed
from tests.support import federated
from tests.support.client import PASSWORD, Client
from tests.support.deployments import command, write_ini
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("live_tokens")

SETTINGS = test_import.SETTINGS | ON
CONFIG = test_export.CONFIG + "[oauth2]\noauth2_authn_methods = tls_client_auth,client_secret_basic\n"


def jws_config(home):
    key = Holder().key
    for name in ("private", "public"):
        (home / name).mkdir()
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (home / "private/private.pem").write_bytes(private)
    for name, each in (("a", Holder().key), ("b", key)):
        public = each.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
        (home / f"public/{name}.pem").write_bytes(public)
    folders = "".join(f"jws_{name}_key_repository = {home / name}\n" for name in ("private", "public"))
    return f"[token]\nprovider = jws\n[jwt_tokens]\n{folders}"


def prepare(cloud):
    made, admin = test_import.fill(cloud), cloud.admin
    admin.grant("member", user=made.alice, domain={"id": "default"})
    admin.grant("member", group=admin.named("group", "visitors"), domain=made.domain)
    admin.put(f"{federated.BASE}/mappings/oauth2_mapping", {"mapping": {"rules": OAUTH2_RULES}})
    made.plain = admin.create("user", domain_id="default")  # v2.0 sees no other domain
    admin.grant("member", user=made.plain, project=admin.body["project"])
    made.robot = admin.create("user", domain_id="default", email="r@example.org", default_project_id=made.parent["id"])
    admin.grant("member", user=made.robot, project=made.parent)
    made.holder = AUTHORITY.issue_to(made.robot)
    return made


def of_each_kind(cloud, made):
    def answered(response):
        return response.headers["X-Subject-Token"]

    guest = arrive(cloud, "kim o@uni")
    clients = {
        "unscoped": cloud.login(made.bob),
        "domain": cloud.login(made.alice, domain=made.domain),
        "default domain": cloud.login(made.alice, domain={"id": "default"}),
        "project": cloud.login(made.alice, project=made.parent),
        "for v2.0": cloud.login(made.plain, project=cloud.admin.body["project"]),
        "rescoped": cloud.rescope(cloud.login(made.alice), project=made.child),
        "system": cloud.login(made.bob, system=True),
        "federated": arrive(cloud, "kim o@uni"),
        "federated project": cloud.rescope(guest, project=made.parent),
        "federated domain": cloud.rescope(guest, domain=made.domain),
    }
    for name, trust in zip(("impersonating trust", "trust"), made.trusts, strict=True):
        clients[name] = cloud.login(made.bob, scope={"OS-TRUST:trust": {"id": trust["id"]}})
    for each in made.application_credentials:
        secret = {"id": each["id"], "secret": each["secret"]}
        clients[f"{each['name']} credential"] = cloud.authenticate({"application_credential": secret})
    tokens = {name: client.token for name, client in clients.items()}

    path, body = "/v3/auth/tokens", {"auth": {"identity": {"methods": ["oauth1"], "oauth1": {}}}}
    tokens["oauth1"] = answered(cloud.anonymous.post(path, body, headers=signed(cloud.url, path, **made.oauth)))
    parameters = {"SignatureVersion": "2", "SignatureMethod": "HmacSHA256", "Timestamp": now()}
    request = {"access": "AKID", "host": "h", "verb": "GET", "path": "/", "params": parameters}
    request["signature"] = Ec2Signer("s3cret").generate(request)
    tokens["ec2"] = answered(cloud.admin.post("/v3/ec2tokens", {"credentials": request}))
    form = urlencode({"grant_type": "client_credentials", "client_id": made.robot["id"]}).encode()
    headers = made.holder.header | {"Content-Type": "application/x-www-form-urlencoded"}
    tokens["bound"] = cloud.anonymous.post("/v3/OS-OAUTH2/token", form, headers=headers).json["access_token"]
    return tokens


def now():
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())


def padded(token):
    return token + "=" * (-len(token) % 4)


def validated(admin, token, status=200):
    headers = {"X-Subject-Token": token, "OpenStack-Identity-Access-Rules": "1"}
    return admin.get("/v3/auth/tokens", headers=headers, status=status)


def end_some(cloud):
    """Returns the tokens that have ended, and some near them that have not."""
    admin, ended, spared = cloud.admin, {}, {}

    def scene(name):
        project = admin.create("project", domain_id=admin.create("domain")["id"])
        ended[name] = client = cloud.persona("member", project=project)
        return client, client.body["user"], project

    client, user, project = scene("revoked")
    ended["made from a revoked one"] = cloud.rescope(client, project=project)
    spared["another login"] = cloud.login(user, project=project)
    admin.revoke(client)
    _, user, project = scene("password changed")
    admin.update("user", user, password=f"{PASSWORD}-2")
    _, user, project = scene("user disabled for a while")
    for enabled in (False, True):
        admin.update("user", user, enabled=enabled)
    _, user, project = scene("domain disabled")
    admin.update("domain", {"id": project["domain_id"]}, enabled=False)
    _, user, project = scene("project disabled")
    admin.update("project", project, enabled=False)
    _, user, project = scene("role removed")
    spared["unscoped"] = cloud.login(user)
    admin.delete(admin.grant("member", user=user, project=project))
    client, user, project = scene("credential deleted")
    path = f"/v3/users/{user['id']}/application_credentials"
    made = client.post(path, {"application_credential": {"name": "job"}}).json["application_credential"]
    secret = {"id": made["id"], "secret": made["secret"]}
    spared["its owner's"], ended["credential deleted"] = client, cloud.authenticate({"application_credential": secret})
    client.delete(f"{path}/{made['id']}")
    return ({name: client.token for name, client in each.items()} for each in (ended, spared))


@pytest.fixture(scope="module", params=["fernet", "jws"])
def moved(request, server_url, new_store, tmp_path_factory):
    home, provider = tmp_path_factory.mktemp("keystone"), request.param
    config = CONFIG + (jws_config(home) if provider == "jws" else "")
    with database(server_url("postgresql")) as source, keystone(home, source["identity.sql.url"], config) as process:
        made = prepare(theirs := connect(process))
        ended, spared = end_some(theirs)
        before = of_each_kind(theirs, made)
        with imported(process.config, home, new_store() | SETTINGS) as ours:
            yield SimpleNamespace(after=of_each_kind(theirs, made), ini=home / "identity.ini", **locals())


def test_every_payload_is_among_them(moved):
    if moved.provider == "jws":
        assert all(token.startswith("eyJ") for token in moved.before.values())
        return
    key = Fernet((moved.home / "fernet-keys/1").read_bytes())
    assert {msgpack.unpackb(key.decrypt(padded(token)))[0] for token in moved.before.values()} == set(range(11))


def test_each_shows_what_it_does_in_keystone(moved, subtests):
    for name, token in (*moved.before.items(), *moved.after.items()):
        with subtests.test(name):
            bodies = [validated(cloud.admin, token).json["token"] for cloud in (moved.theirs, moved.ours)]
            for body in bodies:
                body["roles"] = [{"id": role["id"], "name": role["name"]} for role in body.get("roles", ())]
                body.pop("extras", None)
                if "OS-TRUST:trust" in body:  # Keystone leaves it out of a trust's token alone
                    body.setdefault("is_domain", False)
            assert_same(*bodies)


def test_each_can_do_what_ours_of_its_kind_can(moved, subtests):
    cloud, made = moved.ours, moved.made

    def statuses(token):
        caller, any_status = Client(cloud.app, token), {"status": "*", "headers": made.holder.header}
        exchange = {"auth": {"token": {"id": token}, "tenantName": "admin"}}
        answers = {
            "as caller": caller.get("/v3/auth/projects", **any_status),
            "reading": caller.get(f"/v3/projects/{made.parent['id']}", **any_status),
            "rescoping": cloud.rescope(caller, project=made.parent, status="*"),
            "v2.0 caller": caller.get("/v2.0/tenants", **any_status),
            "v2.0 subject": cloud.admin.get(f"/v2.0/tokens/{token}", status="*"),
            "v2.0 exchange": cloud.anonymous.post("/v2.0/tokens", exchange, status="*"),
        }
        return {name: answer.status_int for name, answer in answers.items()}

    expected = {name: statuses(token) for name, token in of_each_kind(cloud, made).items()}
    assert {use for each in expected.values() for use in each if each[use] < 300} == set(expected["project"])
    for name, token in moved.after.items():
        with subtests.test(name):
            assert statuses(token) == expected[name]


def test_what_keystone_ended_stays_ended_after_a_rotation_and_a_copy(moved, new_store):
    copy = write_ini(moved.home / "copy.ini", new_store() | SETTINGS)
    command("keys", "rotate", moved.ini)
    moved.ours.admin.revoke(here := moved.before["project"])
    command("copy", moved.ini, copy)
    command("keys", "rotate", "--token", "--credential", "--master", copy)
    with serving(copy) as restarted:
        for name in ("domain", "project"):
            for each in restarted.admin.get(f"/v3/{name}s?enabled=false").json[f"{name}s"]:
                restarted.admin.update(name, each, enabled=True)
        for cloud in (moved.theirs, moved.ours, restarted):
            tokens = moved.ended | moved.spared
            assert {name for name, token in tokens.items() if cloud.admin.accepts(token)} == set(moved.spared)
        assert not restarted.admin.accepts(here)


def test_what_ends_ours_ends_each(moved, new_store):
    copy, made = write_ini(moved.home / "ending.ini", new_store() | SETTINGS), moved.made
    command("copy", moved.ini, copy)
    with serving(copy) as cloud:
        admin = cloud.admin
        for token in of_each_kind(moved.theirs, made).values():
            admin.revoke(padded(token) if moved.provider == "fernet" else token, status=204)
            for spelling in (token, padded(token), f"{token}=="):
                validated(admin, spelling, 404)

        def living(tokens):
            return {name for name, token in tokens.items() if validated(admin, token, [200, 404]).status_int == 200}

        pairs = moved.after, of_each_kind(cloud, made)
        assert living(pairs[0]) == set(pairs[0])
        for kind, entity, changes in (
            ("user", made.bob, [{"password": f"{PASSWORD}-2"}]),
            ("user", made.robot, [{"enabled": False}, {"enabled": True}]),
            ("user", made.guest, [{"enabled": False}, {"enabled": True}]),
            ("user", made.alice, [{"password": f"{PASSWORD}-2"}]),
            ("domain", made.domain, [{"enabled": False}, {"enabled": True}]),
        ):
            for each in changes:
                admin.update(kind, entity, **each)
            assert living(pairs[0]) == living(pairs[1])
        assert living(pairs[0]) == {"oauth1", "for v2.0"}  # of other users
