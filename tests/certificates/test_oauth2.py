"""OAuth 2.0 with mutual TLS, and its bound tokens."""

from urllib.parse import urlencode

import pytest

from tests.certificates.pki import AUTHORITY, Holder, rule
from tests.certificates.scene import ON
from tests.support.client import Client
from tests.support.federated import BASE


def ask(client, client_id, status=200, **more):
    form = urlencode({"grant_type": "client_credentials", "client_id": client_id, **more}).encode()
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    answer = client.post("/v3/OS-OAUTH2/token", form, headers=headers, status=status).json
    return answer["access_token" if status == 200 else "error"]


@pytest.fixture
def token(scene, as_holder):
    return ask(as_holder(scene.holder), scene.user["id"])


def test_a_certificate_gets_a_bound_token_for_the_default_project(scene, admin, events, token):
    body = admin.validate(token).json["token"]
    assert (body["user"]["id"], body["project"]["id"]) == (scene.user["id"], scene.project["id"])
    assert (body["methods"], list(body["oauth2_credential"])) == (["oauth2_credential"], ["x5t#S256"])
    assert len(token) <= 255
    event = events[-1].payload
    assert (event["action"], event["outcome"], event["methods"]) == ("authenticate", "success", ["oauth2_credential"])
    admin.update("user", scene.user, enabled=False)
    assert not admin.accepts(token)


def test_all_that_the_mapping_gives_must_be_the_users(scene, as_holder, events, caplog):
    user, other = scene.user, scene.add_user("member")
    wrong = [{part: "other"} for part in ("CN", "UID", "emailAddress", "O", "DC")] + [{"UID": None}]
    for holder in (*(AUTHORITY.issue_to(user, **each) for each in wrong), Holder("CN=Elsewhere").issue_to(user)):
        assert ask(as_holder(holder), user["id"], 401) == "invalid_client"
    for client_id in ("unknown", "a\0b", "a" * 5000, "", other["id"]):
        assert ask(as_holder(scene.holder), client_id, 401) == "invalid_client"
    assert (events[-1].payload["outcome"], events[-1].payload["target"]["id"]) == ("failure", other["id"])
    assert f"which is not that of the user {other['id']}" in caplog.text


def test_a_mapping_that_names_no_user_admits_nobody(scene, admin, as_holder):
    rules = [rule([{"user": {"domain": {"id": "default"}}}], "SSL_CLIENT_SUBJECT_DN_CN")]
    admin.patch(f"{BASE}/mappings/oauth2_mapping", {"mapping": {"rules": rules}})
    ask(as_holder(scene.holder), scene.user["id"], 401)
    admin.delete(f"{BASE}/mappings/oauth2_mapping")
    ask(as_holder(scene.holder), scene.user["id"], 401)


def test_the_user_needs_a_role_on_its_default_project(scene, admin, as_holder):
    for project_id in (None, admin.create("project")["id"]):
        admin.update("user", scene.user, default_project_id=project_id)
        ask(as_holder(scene.holder), scene.user["id"], 401)


def test_a_certificate_counts_only_when_configured_and_from_a_trusted_proxy(scene, deploy, cloud, as_holder):
    ask(as_holder(scene.holder, address="10.0.0.1"), scene.user["id"], 401)
    ask(as_holder(scene.holder, node=deploy()), scene.user["id"], 401)
    for bad in ("(null)", "%ff", "\xff", scene.holder.header["ClientCertificate"][:200]):
        ask(as_holder(scene.holder, {"ClientCertificate": bad}), scene.user["id"], 401)
    ask(cloud.anonymous, scene.user["id"], 401)


@pytest.mark.parametrize(
    ("methods", "by_certificate", "by_secret"),
    [("", 200, 200), ("tls_client_auth", 200, 401), ("client_secret_basic", 401, 200)],
)
def test_each_method_can_be_turned_off(scene, deploy, as_holder, token, methods, by_certificate, by_secret):
    path, body = f"/v3/users/{scene.user['id']}/application_credentials", {"application_credential": {"name": "a"}}
    made = as_holder(scene.holder, token=token).post(path, body).json["application_credential"]
    client = as_holder(scene.holder, node=deploy(ON | {"identity.certificates.oauth2_methods": methods}))
    ask(client, scene.user["id"], by_certificate)
    ask(client, made["id"], by_secret, client_secret=made["secret"])


def test_this_api_takes_a_bound_token_only_with_its_certificate(scene, deploy, cloud, admin, as_holder, token):
    twin, thief = as_holder(AUTHORITY.issue_to(scene.user), token=token), Client(cloud.app, token)
    assert "bound to a client certificate" in thief.get("/v3/auth/projects", status=401).text
    for path in ("/v3/auth/projects", "/v2.0/tenants"):
        as_holder(scene.holder, token=token).get(path)
        for client in (thief, twin, as_holder(scene.holder, token=token, address="10.0.0.1")):
            client.get(path, status=401)
    thief.delete(f"/v3/users/{scene.user['id']}/tokens", headers={"X-Subject-Token": token}, status=401)
    auth = {"identity": {"token": {"id": token}}, "scope": {"service_provider": {"id": "partner"}}}
    cloud.anonymous.post("/v3/auth/OS-FEDERATION/saml2", {"auth": auth}, status=401)
    Client(deploy(ON | {"identity.certificates.enforce_binding": "false"}).app, token).get("/v3/auth/projects")
    cloud.anonymous.revoke(token)
    assert not admin.accepts(token)


def test_a_token_made_from_a_bound_one_is_bound(scene, cloud, admin, token):
    trust = {"trustor_user_id": admin.body["user"]["id"], "trustee_user_id": scene.user["id"], "impersonation": True}
    trust = admin.post("/v3/OS-TRUST/trusts", {"trust": trust}).json["trust"]
    binding = admin.validate(token).json["token"]["oauth2_credential"]
    for scope in ({"unscoped": {}}, {"project": {"id": scene.project["id"]}}, {"OS-TRUST:trust": {"id": trust["id"]}}):
        made = cloud.rescope(Client(cloud.app, token), scope=scope)
        assert made.body["oauth2_credential"] == binding
        made.get("/v3/auth/projects", status=401)
    cloud.anonymous.post("/v2.0/tokens", {"auth": {"token": {"id": token}}}, status=401)
