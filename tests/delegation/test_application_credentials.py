from urllib.parse import quote_plus, urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st
from keystonemiddleware.auth_token import _path_matches

from pyramid_identity.core.delegation import access_rules
from tests.delegation.scene import Scene, basic, by_name, in_seconds

SERVERS = {"service": "compute", "method": "GET", "path": "/v2.1/servers/*"}
KNOWS_RULES = {"OpenStack-Identity-Access-Rules": "1"}


def test_the_secret_is_shown_once_and_not_kept(scene, store):
    made = scene.credential(name="Backup", description="nightly", expires_at="2099-01-02T03:04:05Z")
    assert made["expires_at"] == "2099-01-02T03:04:05.000000"
    assert {role["name"] for role in made["roles"]} == {"member", "reader"}
    token = scene.use_credential(made, status=201).json["token"]
    assert token["application_credential"] == {"id": made["id"], "name": "Backup", "restricted": True}
    assert made.pop("secret") not in str([vars(each) for kind in store.contents().values() for each in kind])
    assert scene.lender.get(made["links"]["self"]).json["application_credential"] == made
    scene.credential()
    assert scene.lender.get(f"{scene.home}/application_credentials?name=backup").json["application_credentials"] == [
        made
    ]
    scene.credential(name="BACKUP", status=409)


def test_a_login_by_name_needs_the_user(scene):
    scene.credential(name="backup", secret="chosen secret")
    by_names = {"name": scene.user["name"], "domain": {"id": scene.user["domain_id"]}}
    for user, status in (({"id": scene.user["id"]}, 201), (by_names, 201), ({"id": scene.trustee["id"]}, 401)):
        payload = {"name": "backup", "user": user, "secret": "chosen secret"}
        scene.cloud.authenticate({"application_credential": payload}, status=status)
    for unclear in ({}, {"user": {}}, {"user": {"name": "admin"}}, {"user": {"name": "admin", "domain": {}}}):
        payload = {"name": "backup", "secret": "chosen secret", **unclear}
        scene.cloud.authenticate({"application_credential": payload}, status=400)


def test_a_login_is_as_the_owner_whoever_it_names(scene, admin):
    made = scene.credential()
    # The Swift library of rclone and restic sends the empty one.
    for user in ({"id": admin.body["user"]["id"]}, {}, {"name": "admin"}, {"name": "", "domain": {"id": ""}}, None):
        payload = {"id": made["id"], "secret": made["secret"], "user": user}
        assert scene.cloud.authenticate({"application_credential": payload}).body["user"]["id"] == scene.user["id"]


def test_a_wrong_secret_and_an_unknown_id_look_alike(scene):
    made = scene.credential()
    wrong = scene.use_credential({**made, "secret": made["secret"][:-1]}, status=401)
    assert scene.use_credential({**made, "id": "unknown"}, status=401).json == wrong.json
    scene.use_credential(made, project=scene.project, status=401)


def test_a_credential_outlasts_a_new_password_but_not_the_disabling_of_its_user(scene, admin):
    made = scene.credential()
    admin.update("user", scene.user, password="another-one-7")
    scene.use_credential(made, status=201)
    for enabled in (False, True):
        admin.update("user", scene.user, enabled=enabled)
    scene.use_credential(made, status=401)


def test_a_faulty_credential_is_refused(scene, store):
    elsewhere, unscoped, before = scene.other_project(), scene.cloud.login(scene.user), store.contents()
    for attributes, status, cause in [
        ({"name": " "}, 400, "name"),
        ({"roles": by_name("admin")}, 400, "roles"),
        ({"roles": by_name("unknown")}, 404, "unknown"),
        ({"expires_at": in_seconds(-1), "access_rules": [SERVERS]}, 400, "expires_at"),
        ({"expires": in_seconds(60)}, 400, "expires"),
        ({"project_id": elsewhere["id"]}, 400, "project_id"),
        ({"access_rules": [{"path": "/"}]}, 400, "access_rules.0"),
        ({"access_rules": [SERVERS | {"method": "FETCH"}]}, 400, "access_rules.0.method"),
        ({"access_rules": [{"id": "unknown"}]}, 404, "access rule"),
        ({"by": unscoped}, 400, "scoped"),
        ({"by": scene.admin}, 403, "not authorized"),
    ]:
        assert cause in scene.credential(status=status, **attributes)["message"]
    assert store.contents() == before


def test_a_restricted_credential_changes_no_other(scene):
    made, other = scene.credential(), scene.credential(access_rules=[SERVERS])
    client = scene.client(scene.use_credential(made))
    client.get(made["links"]["self"])
    client.delete(other["links"]["self"], status=403)
    scene.lender.delete(other["links"]["self"])
    client.delete(f"{scene.home}/access_rules/{other['access_rules'][0]['id']}", status=403)


def test_an_unrestricted_credential_makes_only_narrower_ones(scene):
    parent = scene.credential(unrestricted=True, roles=by_name("reader"), expires_at=in_seconds(300))
    client = scene.client(scene.use_credential(parent))
    scene.credential(by=client, roles=by_name("member"), status=400)
    scene.credential(by=client, expires_at=in_seconds(600), status=403)
    scene.trust(by=client, roles=by_name("reader"), status=403)
    child = scene.credential(by=client)
    assert (child["roles"], child["expires_at"]) == (parent["roles"], parent["expires_at"])
    # This is how a secret is rotated.
    client.delete(parent["links"]["self"])
    scene.use_credential(child, status=201)


def test_an_unrestricted_credential_stays_in_its_project(scene):
    own, other = (
        scene.credential(unrestricted=True),
        scene.credential(by=scene.cloud.login(scene.user, project=scene.other_project())),
    )
    client = scene.client(scene.use_credential(own))
    listed = client.get(f"{scene.home}/application_credentials").json["application_credentials"]
    assert [each["id"] for each in listed] == [own["id"]]
    client.get(other["links"]["self"], status=403)
    client.delete(other["links"]["self"], status=403)


def test_access_rules_pass_to_a_credential_made_under_them(scene):
    making = {"service": "identity", "method": "POST", "path": "/v3/users/*/application_credentials"}
    parent = scene.credential(unrestricted=True, access_rules=[making])
    client = scene.client(scene.use_credential(parent))
    scene.credential(by=client, access_rules=[SERVERS], status=403)
    assert scene.credential(by=client)["access_rules"] == parent["access_rules"]


def test_access_rules_are_reused_and_kept_while_in_use(scene):
    first = scene.credential(access_rules=[SERVERS, SERVERS])
    (rule,) = first["access_rules"]
    others = [scene.credential(access_rules=[reference]) for reference in (SERVERS, {"id": rule["id"]})]
    assert [each["access_rules"] for each in others] == [[rule], [rule]]
    (listed,) = scene.lender.get(f"{scene.home}/access_rules?service=compute").json["access_rules"]
    path = listed["links"]["self"]
    assert scene.lender.get(path).json["access_rule"] == listed
    admins_own = f"/v3/users/{scene.admin.body['user']['id']}"
    scene.admin.get(f"{admins_own}/access_rules/{rule['id']}", status=404)
    for each in (first, *others):
        scene.lender.delete(path, status=403)
        scene.lender.delete(each["links"]["self"])
    scene.lender.delete(path, status=204)


def test_a_token_with_rules_is_valid_only_for_a_service_that_knows_them(scene, admin):
    made = scene.credential(access_rules=[SERVERS])
    client = scene.client(scene.use_credential(made))
    admin.validate(client, status=404)
    token = admin.get("/v3/auth/tokens", headers={"X-Subject-Token": client.token, **KNOWS_RULES}).json["token"]
    assert token["application_credential"]["access_rules"] == made["access_rules"]
    client.revoke(client, status=204)


def test_v2_cannot_show_access_rules_so_it_refuses_their_tokens(cloud, admin):
    scene = Scene(cloud, domain_id="default")
    for rules, status in (([], 200), ([SERVERS], 404)):
        client = scene.client(scene.use_credential(scene.credential(access_rules=rules)))
        admin.get(f"/v2.0/tokens/{client.token}", status=status)


def test_access_rules_hold_on_our_own_api(scene):
    rules = [
        {"service": "identity", "method": "GET", "path": "/v3/users/{user_id}"},
        {"service": "compute", "method": "GET", "path": "/**"},
    ]
    client = scene.client(scene.use_credential(scene.credential(access_rules=rules)))
    client.get(scene.home, status=200)
    client.head(scene.home, status=401)
    client.get(f"{scene.home}/application_credentials", status=401)
    client.get(f"/v3/projects/{scene.project['id']}", status=401)


@given(
    st.lists(st.sampled_from(["/", "a", "b", ".", "*", "**", "{id}"]), max_size=7).map("".join),
    st.text("/ab.", max_size=9),
)
def test_paths_match_as_in_keystonemiddleware(pattern, path):
    assert access_rules.matches(pattern, path) == _path_matches(path, pattern)


@pytest.mark.parametrize("secret", ["plain", "a+b%41 c:ü"])
def test_oauth2_takes_a_secret_in_a_header_or_the_form(scene, secret):
    id = scene.credential(secret=secret)["id"]
    form = urlencode({"grant_type": "client_credentials", "client_id": id, "client_secret": secret}).encode()
    for answer in (
        scene.oauth2(headers=basic(id, secret)),
        scene.oauth2(headers=basic(id, quote_plus(secret))),
        scene.oauth2(form),
        scene.oauth2(b"\xef\xbb\xbf" + form + b"\r\n"),
    ):
        assert (answer.json["token_type"], answer.json["expires_in"]) == ("Bearer", 3600)
        assert answer.headers["Cache-Control"] == "no-store"


def test_oauth2_errors_are_those_of_its_standard(scene):
    id = scene.credential()["id"]
    for answer, status, error in [
        (scene.oauth2(b""), 400, "invalid_request"),
        (scene.oauth2(b"\xff"), 400, "invalid_request"),
        (scene.oauth2(b"grant_type=password"), 400, "unsupported_grant_type"),
        (scene.oauth2(), 401, "invalid_client"),
        (scene.oauth2(headers=basic(id, "wrong")), 401, "invalid_client"),
        (scene.oauth2(headers=basic("\0", "\0")), 401, "invalid_client"),
        (scene.oauth2(headers={"Authorization": "Basic \xe9"}), 401, "invalid_client"),
    ]:
        assert (answer.status_int, answer.json["error"]) == (status, error)
