"""Keystone's tokens after an import."""

import json
import time
from contextlib import contextmanager
from datetime import UTC, datetime

import pytest
from cryptography.fernet import Fernet

from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys
from tests.delegation.conftest import wait  # noqa: F401
from tests.delegation.scene import Scene
from tests.keystone.issuer import FernetIssuer, JwsIssuer, audit_id
from tests.keystone.small_keystone import SmallKeystone
from tests.keystone.test_command import keystone, run, section, serving, settings  # noqa: F401
from tests.keystone.test_federation import provider
from tests.support import federated
from tests.support.client import Client, unique
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini

# ruff: noqa: F811

HOUR = 3600
THEN = int(time.time()) - 100  # of Keystone's revocations
REVOKED, CHAIN = audit_id(), audit_id()
RULES = [
    {
        "local": [{"user": {"name": "{0}"}}, {"groups": "{1}", "domain": {"id": "default"}}],
        "remote": [{"type": "OIDC-sub"}, {"type": "OIDC-groups"}],
    }
]
PROXY = {"identity.federation.uni.trusted_proxies": "127.0.0.1", "identity.federation.uni.header_prefixes": "OIDC-"}


def revoke(keystone, second=THEN, **fields):
    keystone.add("revocation_event", issued_before=str(datetime.fromtimestamp(second, UTC)), **fields)


def fill(keystone):
    keystone.project("p-work", "work")
    keystone.role("r-member", "member")
    keystone.role("r-reader", "reader")
    for name in ("changed", "moved", "plain"):
        keystone.user(name, name)
        for project in ("p-admin", "p-work"):
            keystone.grant(name, project, "r-member")
    for second in (THEN - 50, THEN, THEN - 20):
        revoke(keystone, second, user_id="changed")
    revoke(keystone, user_id="moved", project_id="p-work", role_id="r-member")
    revoke(keystone, audit_id=REVOKED)
    revoke(keystone, audit_chain_id=CHAIN)

    keystone.domain("d-shut", "shut")
    keystone.user("shut", "shut")
    provider(keystone, "shut", "openid")
    for id, domain_id in (("p-shut", "default"), ("p-inside", "d-shut")):
        keystone.project(id, id, domain_id)
        keystone.grant("plain", id, "r-member")
    for table in ("project", "user", "identity_provider"):
        keystone.sql(f"UPDATE {table} SET enabled = 0 WHERE id LIKE '%shut'")

    provider(keystone, "uni", "openid", RULES)
    for name, role in (("staff", "r-member"), ("board", "r-reader"), ("late", "r-member")):
        keystone.add("group", id=name, name=name, domain_id="default")
        keystone.grant(name, "p-work", role, "GroupProject")
    keystone.grant("staff", "default", "r-member", "GroupDomain")
    for name in ("kim", "lee", "max"):
        keystone.add("user", id=name, domain_id="default", enabled=True)
        keystone.add("federated_user", user_id=name, idp_id="uni", protocol_id="openid", unique_id=name)
        for group in ("staff", "board"):
            row = {"user_id": name, "group_id": group, "last_verified": str(datetime.now(UTC))}
            keystone.add("expiring_user_group_membership", idp_id="uni", **row)


@contextmanager
def moved(home, issuer_class, more=None):
    keystone = SmallKeystone(home)
    issuer = issuer_class(keystone)
    fill(keystone)
    settings = CHEAP_HASHES | PROXY | {"identity.data_dir": str(home / "var")} | (more or {})
    ini = write_ini(home / "identity.ini", settings)
    report = command_here("import-keystone", keystone.conf, ini).output
    with serving(settings) as cloud:
        cloud.app.extra_environ["REMOTE_ADDR"] = "127.0.0.1"
        cloud.issue = lambda user, **claims: Client(cloud.app, issuer.issue(user, **claims))
        cloud.issuer, cloud.ini, cloud.report = issuer, ini, report
        yield cloud


@pytest.fixture(scope="module")
def fernet(tmp_path_factory, new_store):
    with moved(tmp_path_factory.mktemp("fernet"), FernetIssuer, new_store()) as cloud:
        yield cloud


@pytest.fixture(scope="module")
def jws(tmp_path_factory):
    with moved(tmp_path_factory.mktemp("jws"), JwsIssuer) as cloud:
        yield cloud


@pytest.fixture(params=["fernet", "jws"])
def either(request):
    return request.getfixturevalue(request.param)


def shown(cloud, client):
    return cloud.admin.validate(client).json["token"]


def lent_tokens(cloud, scene):
    """For each delegation, a token of ours and one of Keystone's."""
    user, project = scene.user["id"], {"project_id": scene.project["id"]}
    for impersonation in (False, True):
        trust = scene.trust(impersonation=impersonation)
        yield scene.client(scene.use_trust(trust)), cloud.issue(scene.trustee["id"], trust_id=trust["id"], **project)
    credential = scene.credential()
    theirs = cloud.issue(user, methods=["application_credential"], app_cred_id=credential["id"], **project)
    yield scene.client(scene.use_credential(credential)), theirs
    access = scene.access_token()
    theirs = cloud.issue(user, methods=["oauth1"], access_token_id=access["oauth_token"], **project)
    yield scene.client(scene.use_access_token(access)), theirs


def test_each_kind_shows_what_ours_does(either):
    cloud, scene = either, Scene(either)
    user, domain = scene.user, {"id": scene.project["domain_id"]}
    for scope in ({"domain": domain}, {"domain": {"id": "default"}}, {}):
        cloud.admin.grant("member", user=user, **scope)
    pairs = [
        (cloud.login(user), cloud.issue(user["id"])),
        (cloud.login(user, project=scene.project), cloud.issue(user["id"], project_id=scene.project["id"])),
        (cloud.login(user, domain=domain), cloud.issue(user["id"], domain_id=domain["id"])),
        (cloud.login(user, domain={"id": "default"}), cloud.issue(user["id"], domain_id="default")),
        (cloud.login(user, system=True), cloud.issue(user["id"], system="all")),
        *lent_tokens(cloud, scene),
    ]
    own = dict.fromkeys(("audit_ids", "issued_at", "expires_at"))
    for ours, theirs in pairs:
        assert shown(cloud, theirs) | own == shown(cloud, ours) | own
        theirs.validate(theirs, status=200)
    bound = cloud.issue(user["id"], methods=[], project_id=scene.project["id"], thumbprint="abc=")
    assert shown(cloud, bound)["oauth2_credential"] == {"x5t#S256": "abc="}


def test_it_is_exchanged_and_revoked_like_ours(either):
    cloud, first = either, audit_id()
    theirs = cloud.issue("plain", methods=["token", "password"], audit_ids=[audit_id(), first], lifetime=600)
    body, ours = shown(cloud, theirs), cloud.rescope(theirs, project={"id": "p-work"})
    assert not ours.token.startswith(KeystoneKeys.beginnings)
    assert (ours.body["audit_ids"][1], ours.body["expires_at"]) == (first, body["expires_at"])
    assert body["methods"] == ours.body["methods"] == ["token", "password"]
    cloud.admin.get(f"/v2.0/tokens/{theirs.token}", status=200)
    cloud.anonymous.post("/v2.0/tokens", {"auth": {"token": {"id": theirs.token}, "tenantId": "p-work"}}, status=200)

    cloud.admin.revoke(cloud.issue("plain", audit_ids=[first]))

    for token in (ours.token, theirs.token, theirs.token + "=", theirs.token + "=="):
        assert not cloud.admin.accepts(token)
        cloud.admin.get(f"/v2.0/tokens/{token}", status=404)


def test_an_expired_one_needs_allow_expired(either):
    token = either.issue("plain", age=2 * HOUR)
    either.admin.validate(token, status=404)
    either.admin.validate(token, "?allow_expired=1", status=200)


def test_a_delegation_cannot_be_exchanged_and_ends_with_its_record(fernet):
    scene = Scene(fernet)
    tokens = [theirs for _, theirs in lent_tokens(fernet, scene)]
    for token in tokens:
        fernet.rescope(token, status=403)
    trust = scene.trust(impersonation=True)
    assert not fernet.admin.accepts(
        fernet.issue(scene.user["id"], trust_id=trust["id"], project_id=trust["project_id"])
    )
    fernet.admin.delete(scene.grant)
    fernet.admin.put(scene.grant)
    assert not any(map(fernet.admin.accepts, tokens))


@pytest.mark.parametrize("name", ["fernet", "jws"])
def test_one_from_an_ec2_signature_stays_as_narrow_as_ours(request, name):
    cloud = request.getfixturevalue(name)
    scene = Scene(cloud)
    keys = [scene.ec2_key() for _ in range(2)]
    token = cloud.issue(scene.user["id"], methods=["ec2credential"], project_id=scene.project["id"])
    assert shown(cloud, token)["methods"] == ["ec2credential"]
    cloud.rescope(token, status=403)
    token.get(scene.home, status=403)
    scene.lender.delete(f"{scene.home}/credentials/OS-EC2/{keys[0]['access']}")
    assert not cloud.admin.accepts(token)


ENDINGS = {
    "password": lambda admin, scene: admin.update("user", scene.user, password="another-one-9"),
    "user": lambda admin, scene: [admin.update("user", scene.user, enabled=each) for each in (False, True)],
    "project": lambda admin, scene: [admin.update("project", scene.project, enabled=each) for each in (False, True)],
    "grant": lambda admin, scene: (admin.delete(scene.grant), admin.put(scene.grant)),
    "all tokens": lambda admin, scene: admin.delete(f"{scene.home}/tokens"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_what_ends_ours_ends_it_whenever_keystone_issued_it(fernet, ending):
    scene = Scene(fernet)
    before = fernet.issue(scene.user["id"], project_id=scene.project["id"])
    assert fernet.admin.accepts(before)
    ENDINGS[ending](fernet.admin, scene)
    after = fernet.issue(scene.user["id"], project_id=scene.project["id"], age=-5)
    assert not fernet.admin.accepts(before) and not fernet.admin.accepts(after)


def test_enabling_what_came_over_disabled_revives_none(fernet):
    shut = {"methods": ["openid"], "idp_id": "shut", "protocol_id": "openid", "group_ids": []}
    tokens = {
        "projects/p-shut": fernet.issue("plain", project_id="p-shut"),
        "domains/d-shut": fernet.issue("plain", project_id="p-inside"),
        "users/shut": fernet.issue("shut"),
        "OS-FEDERATION/identity_providers/shut": fernet.issue("kim", **shut),
    }
    for path, token in tokens.items():
        assert not fernet.admin.accepts(token)
        fernet.admin.patch(f"/v3/{path}", {path.split("/")[-2].removesuffix("s"): {"enabled": True}})
    assert [path for path, token in tokens.items() if fernet.admin.accepts(token)] == []


def test_one_from_a_protocol_that_keystone_deleted_stays_ended(fernet):
    token = fernet.issue("kim", methods=["openid"], idp_id="uni", protocol_id="gone", group_ids=[])
    assert not fernet.admin.accepts(token)
    fernet.admin.put(f"{federated.BASE}/identity_providers/uni/protocols/gone", {"protocol": {"mapping_id": "uni"}})
    assert not fernet.admin.accepts(token)


def test_keystones_revocations_hold_to_the_second(either):
    def accepts(user, second=THEN, **claims):
        payload = {"methods": ["password"], "audit_ids": [audit_id()], **claims}
        token = either.issuer.seal(user, second, second + HOUR, payload)
        answers = {either.admin.accepts(token + padding) for padding in ("", "=" * (-len(token) % 4))}
        return any(answers)

    assert not accepts("changed") and accepts("changed", THEN + 1)
    assert not accepts("moved", project_id="p-work") and accepts("moved", project_id="p-admin") and accepts("moved")
    assert not accepts("plain", audit_ids=[REVOKED]) and accepts("plain", audit_ids=[audit_id(), REVOKED])
    assert not accepts("plain", audit_ids=[audit_id(), CHAIN]) and accepts("plain")
    assert "Keystone had revoked those" in command_here("explain", either.ini, "changed", "work").output


def guest(cloud, name, *groups, **scope):
    return cloud.issue(name, methods=["openid"], idp_id="uni", protocol_id="openid", group_ids=groups, **scope)


def groups_of(cloud, token):
    return [each["id"] for each in shown(cloud, token)["user"]["OS-FEDERATION"]["groups"]]


def test_a_federated_one_has_its_own_groups_until_a_login_drops_them(either):
    cloud, work = either, {"project_id": "p-work"}
    assert cloud.admin.roles_of(guest(cloud, "kim", "board", **work)) == {"reader"}
    assert cloud.admin.roles_of(guest(cloud, "kim", "staff", domain_id="default")) == {"member"}
    assert not cloud.admin.accepts(guest(cloud, "kim", **work))
    unscoped = guest(cloud, "kim", "staff", "board", "late", *(unique("gone") for _ in range(100)))
    assert [each["id"] for each in unscoped.get("/v3/auth/projects").json["projects"]] == ["p-work"]
    ours = cloud.rescope(unscoped, project={"id": "p-work"})
    assert groups_of(cloud, unscoped) == groups_of(cloud, ours) == ["staff", "board", "late"]

    for asserted in ("board;late", "staff;board;late"):
        federated.log_in(cloud, "uni", {"OIDC-sub": "kim", "OIDC-groups": asserted})
        assert groups_of(cloud, unscoped) == groups_of(cloud, ours) == ["board", "late"]


def test_a_federated_one_ends_for_good_with_its_role_or_provider(tmp_path):
    with moved(tmp_path, FernetIssuer) as cloud:
        both = guest(cloud, "kim", "staff", "board", project_id="p-work")
        for name, group in (("lee", "staff"), ("max", "late")):
            token = guest(cloud, name, group, project_id="p-work")
            assert cloud.admin.accepts(token)
            for change in (cloud.admin.delete, cloud.admin.put):
                change(f"/v3/projects/p-work/groups/{group}/roles/r-member")
            assert not cloud.admin.accepts(token)
        assert cloud.admin.roles_of(both) == {"member", "reader"}
        token = guest(cloud, "kim")
        assert cloud.admin.accepts(token)
        for enabled in (False, True):
            cloud.admin.patch(f"{federated.BASE}/identity_providers/uni", {"identity_provider": {"enabled": enabled}})
        assert not cloud.admin.accepts(token)


def test_other_keys_and_damaged_tokens_are_refused(fernet, jws):
    for cloud, other in ((fernet, jws), (jws, fernet)):
        token = cloud.issue("plain").token
        head, tail = token[:60], token[61:]
        unsigned = "eyJhbGciOiJub25lIn0." + jws.issue("plain").token.split(".")[1] + "."
        wrong = [other.issue("plain").token, head + tail, head, f"{head}é{tail}", unsigned]
        wrong += [fernet.issuer.key.encrypt(each).decode() for each in (b"", b"\x91\x0b", b"\x92\x00\x00", b"\x01")]
        for each in [*wrong, Fernet(Fernet.generate_key()).encrypt(b"\x90").decode()]:
            cloud.authenticate({"token": {"id": each}}, status=404)


def test_the_keys_are_sealed_and_outlive_a_rotation_and_a_copy_but_not_their_time(tmp_path, new_store, wait):
    with moved(tmp_path, FernetIssuer) as cloud:
        assert "Its keys are trusted until" in cloud.report
        stored = b"".join(path.read_bytes() for path in (tmp_path / "var").iterdir())
        assert (cloud.issuer.folder / "1").read_bytes() not in stored
        live, revoked = (
            cloud.issue("plain", lifetime=100 * HOUR),
            cloud.issue("changed", age=int(time.time()) - THEN + 100),
        )
        command_here("keys", "rotate", cloud.ini)
        assert cloud.admin.accepts(live)
        elsewhere = CHEAP_HASHES | new_store() | PROXY
        command_here("copy", cloud.ini, write_ini(tmp_path / "copy.ini", elsewhere))
        command_here("keys", "rotate", "--end-tokens", cloud.ini)
        live.validate(live, status=401)
    with serving(elsewhere) as copy:
        assert copy.admin.accepts(live) and not copy.admin.accepts(revoked)
        caller = Client(copy.app, live.token)
        wait(72 * HOUR)
        caller.validate(live, status=200)
        wait(2 * HOUR)
        caller.validate(live, status=401)


def test_a_validation_reads_as_much_whatever_the_number_of_events(keystone, run, settings, monkeypatch):
    issuer, rows = FernetIssuer(keystone), []
    for each in range(50):
        revoke(keystone, audit_id=audit_id())
        revoke(keystone, THEN - each, user_id="u-admin")
    run()
    with serving(settings) as cloud:
        cloud.admin.validate(issuer.issue("u-admin"))
        driver = cloud.app.app.registry.identity.stores.main.driver
        find = driver.find
        monkeypatch.setattr(driver, "find", lambda *query: rows.extend(found := find(*query)) or found)
        cloud.admin.validate(issuer.issue("u-admin"))
    assert len(rows) == 1  # the user's latest event


@pytest.mark.filterwarnings("ignore:EdDSA")
@pytest.mark.parametrize("algorithm", ["ES512", "EdDSA"])
def test_other_algorithms_and_key_files_as_editors_save_them(keystone, run, settings, algorithm):
    issuer = JwsIssuer(keystone, algorithm)
    path = issuer.folder / "this-node.pem"
    path.write_text(path.read_text(), encoding="utf-16", newline="\r\n")
    (issuer.folder / "README").write_text(json.dumps("no key"))
    assert "README holds no key" in run()
    with serving(settings) as cloud:
        assert cloud.admin.accepts(issuer.issue("u-admin"))


def test_without_the_keys_the_report_says_that_clients_log_in_again(keystone, run):
    keystone.configure(f"[fernet_tokens]\nkey_repository = {keystone.home}/missing")
    notes = section(run("--dry-run"), "Notes")
    assert "clients log in again" in notes and "Cannot read [fernet_tokens] key_repository" in notes
