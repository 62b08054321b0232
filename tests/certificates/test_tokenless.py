"""Calls with a certificate and no token."""

import subprocess
from hashlib import sha256

import pytest
from cryptography import x509

from pyramid_identity.auth import SetupError
from tests.access.examples import MAY_FAIL
from tests.access.test_routes import Trial, is_refusal
from tests.certificates.pki import AUTHORITY, PROVIDER, Holder, rule
from tests.certificates.scene import ON
from tests.support.client import PASSWORD, login_body
from tests.support.deployments import command_here, write_ini
from tests.support.federated import BASE, register

OWN = "/v3/auth/projects"


def test_a_local_user_has_its_roles_on_the_scope_that_the_headers_name(scene, admin, as_holder):
    admin.update("project", scene.project, name="zoë")
    by_name = {"X-Project-Name": "zoë".encode().decode("latin-1")}
    for domain in ({"X-Project-Domain-Id": "default"}, {"X-Project-Domain-Name": "Default"}):
        as_holder(scene.holder, by_name | domain).get(f"/v3/projects/{scene.project['id']}")
    assert "X-Project-Domain-Id" in as_holder(scene.holder, by_name).get(OWN, status=400).text
    assert "X-Domain-Id" in as_holder(scene.holder, {"X-Domain-Id": "a" * 256}).get(OWN, status=400).text
    client = as_holder(scene.holder, scene.scope)
    client.validate(admin, status=403)
    grant = admin.grant("service", user=scene.user, project=scene.project)
    client.validate(admin, status=200)
    admin.delete(grant)
    client.validate(admin, status=403)
    for scope in ({"X-Domain-Id": "default"}, {"X-Domain-Name": "Default"}):
        as_holder(scene.holder, scope).get("/v3/users", status=401)
        grant = admin.grant("reader", user=scene.user, domain={"id": "default"})
        as_holder(scene.holder, scope).get("/v3/users", status=200)
        admin.delete(grant)


def test_an_ephemeral_user_has_the_roles_of_its_groups_and_leaves_no_record(scene, admin, store, as_holder):
    client = as_holder(scene.guest, scene.scope)
    client.get(OWN, status=401)
    admin.grant("service", group=scene.group, project=scene.project)
    before = store.contents()
    client.validate(admin, status=200)
    assert [project["id"] for project in client.get(OWN).json["projects"]] == [scene.project["id"]]
    as_holder(AUTHORITY.issue("CN=robot,OU=others"), scene.scope).get(OWN, status=401)
    assert store.contents() == before
    admin.delete(f"/v3/groups/{scene.group['id']}")
    client.validate(admin, status=401)


def test_whatever_is_disabled_ends_the_access_at_once(scene, admin, as_holder):
    client = as_holder(scene.holder, scene.scope)
    paths = {"user": "/v3/users/" + scene.user["id"], "project": "/v3/projects/" + scene.project["id"]}
    for kind, path in (paths | {"identity_provider": f"{BASE}/identity_providers/{PROVIDER}"}).items():
        for enabled, status in ((False, 401), (True, 200)):
            admin.patch(path, {kind: {"enabled": enabled}})
            client.get(OWN, status=status)
    admin.delete(f"{BASE}/identity_providers/{PROVIDER}/protocols/x509")
    client.get(OWN, status=401)


def test_only_a_listed_issuers_certificate_counts_and_only_from_a_trusted_proxy(scene, deploy, as_holder):
    as_holder(scene.holder, scene.scope).get(OWN, status=200)
    as_holder(Holder("CN=Services").issue_to(scene.user), scene.scope).get(OWN, status=401)
    as_holder(scene.holder, scene.scope, address="10.0.0.1").get(OWN, status=401)
    as_holder(scene.holder, scene.scope, node=deploy()).get(OWN, status=401)
    as_holder(scene.holder, scene.scope).get("/v2.0/tenants", status=401)
    claimed = {"SSL-CLIENT-S-DN-CN": scene.user["name"], "SSL-CLIENT-S-DN-O": "Default"}
    as_holder(AUTHORITY.issue("L=Nowhere"), scene.scope | claimed).get(OWN, status=401)


def test_a_token_counts_before_a_certificate_and_no_scope_means_a_stranger(scene, admin, as_holder):
    as_holder(scene.holder, scene.scope, admin.token).get("/v3/users", status=200)
    as_holder(scene.holder, scene.scope, "made-up").get(OWN, status=401)
    client = as_holder(scene.holder)
    client.get(OWN, status=401)
    client.get("/v3", status=200)
    client.post("/v3/auth/tokens", login_body({"password": {"user": {"id": scene.user["id"], "password": PASSWORD}}}))


def test_changes_and_refusals_are_audited(scene, admin, as_holder, events):
    admin.grant("admin", group=scene.group, domain={"id": "default"})
    as_holder(scene.guest, {"X-Domain-Id": "default"}).create("project", domain_id="default")
    assert (events[-1].event_type, events[-1].payload["initiator"]["username"]) == ("identity.project.created", "robot")
    as_holder(scene.holder, {"X-Domain-Id": "default"}).get(OWN, status=401)
    refused = events[-1].payload
    assert (refused["action"], refused["outcome"]) == ("authenticate", "failure")
    assert (refused["target"]["id"], refused["identity_provider"]) == (scene.user["id"], PROVIDER)


def test_every_operation_admits_an_ephemeral_user_as_it_does_a_token_with_its_role(scene, cloud, store):
    trial, app = Trial(cloud, store), cloud.app.app
    trial.app = lambda environ, start: app(environ | {"REMOTE_ADDR": "127.0.0.1"}, start)
    project = cloud.admin.body["project"]
    cloud.admin.grant("admin", group=scene.group, project=project)
    headers = scene.guest.header | {"X-Project-Id": project["id"]}
    for operation in (each for each in trial.operations if each.path.startswith("/v3/")):
        with_token = trial.send("admin project admin", operation, undo=True)
        without = trial.send("stranger", operation, headers=headers, undo=True)
        assert is_refusal(without) == is_refusal(with_token), operation
        assert without.status_int == with_token.status_int or (operation in MAY_FAIL and without.status_int < 500), (
            operation
        )


def test_a_mapping_sees_apaches_variables_and_an_issuer_may_be_spelled_as_openssl_does(deploy, admin, as_holder):
    authority = Holder(r"CN=Café+UID=7,2.5.4.5=12,STREET=\#1 a\;b\\AB,DC=org")
    show = ["openssl", "x509", "-noout", "-subject", "-nameopt", "RFC2253"]
    issuer = subprocess.check_output(show, input=authority.pem, text=True).strip().removeprefix("subject=")
    node = deploy(ON | {"identity.certificates.tokenless_issuers": f"\nCN=Another\n{issuer}"})
    holder = authority.issue(r"emailAddress=a@b.org,CN=admin,OU=x\;y,OU=Acme\, Inc.", x509.DNSName("nova.example"))
    expected = {
        "S_DN": r"emailAddress=a@b.org,CN=admin,OU=x\;y,OU=Acme\, Inc.",
        "S_DN_Email": "a@b.org",
        "S_DN_OU": "Acme, Inc.",
        "S_DN_OU_1": "x;y",
        "I_DN_CN": "Café",
        "SAN_DNS_0": "nova.example",
    }
    remote = ({"type": f"SSL_CLIENT_{name}", "any_one_of": [value]} for name, value in expected.items())
    rules = [rule([{"user": {"id": admin.body["user"]["id"], "type": "local"}}], *remote)]
    register(admin, sha256(issuer.encode()).hexdigest(), rules, "x509")
    as_holder(holder, {"X-Project-Id": admin.body["project"]["id"]}, node=node).get("/v3/users")


def test_a_provider_behind_the_proxy_gives_a_token_for_a_certificate(scene, deploy, as_holder):
    options = {"trusted_proxies": "127.0.0.1", "certificate_header": "ClientCertificate"}
    options["remote_id_attribute"] = "SSL_CLIENT_I_DN_CN"
    node = deploy({f"identity.federation.{PROVIDER}.{name}": value for name, value in options.items()})
    path = f"{BASE}/identity_providers/{PROVIDER}"
    node.admin.patch(path, {"identity_provider": {"remote_ids": ["Services"]}})
    login = f"{path}/protocols/x509/auth"
    assert as_holder(scene.holder, node=node).post(login).json["token"]["user"]["id"] == scene.user["id"]
    as_holder(Holder("CN=Elsewhere").issue_to(scene.user), node=node).post(login, status=401)
    as_holder(scene.holder, {"ClientCertificate": ""}, node=node).post(login, status=401)


def test_the_service_does_not_start_without_trusted_proxies(deploy):
    with pytest.raises(SetupError, match=r"needs identity\.certificates\.trusted_proxies"):
        deploy({"identity.certificates.tokenless_issuers": "CN=a"})


def test_doctor_names_what_the_settings_count_on(scene, admin, store, tmp_path):
    def findings(**changes):
        settings = store.settings | ON | {f"identity.certificates.{name}": value for name, value in changes.items()}
        return command_here("doctor", write_ini(tmp_path / "node.ini", settings), check=False).output

    assert not any(word in findings() for word in ("certificate", PROVIDER))
    found = findings(
        tokenless_issuers="CN=a\n    CN = b, O = c", header="X-Cert", trusted_proxies="::/0", oauth2_mapping="lost"
    )
    remedies = (f"provider create {sha256(b'CN=a').hexdigest()}", "-nameopt", "hyphen", "Narrow", "'lost'")
    assert [remedy for remedy in remedies if remedy not in found] == []
    assert f"protocol create --identity-provider {PROVIDER}" in findings(tokenless_protocol="other")
