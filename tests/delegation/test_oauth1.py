import time
from urllib.parse import parse_qsl

from tests.delegation.scene import LOGIN, OAUTH1, oauth1_headers
from tests.support.client import login_body

ACCESS_TOKEN = f"{OAUTH1}/access_token"


def test_a_consumers_secret_is_shown_once_and_never_chosen(scene, admin, store):
    consumer = dict(scene.consumer)
    assert consumer.pop("secret") not in str(store.contents())
    path = consumer["links"]["self"]
    changed = admin.patch(path, {"consumer": {"description": "Photo printer"}}).json["consumer"]
    assert changed == consumer | {"description": "Photo printer"}
    assert admin.get(f"{OAUTH1}/consumers").json["consumers"] == [changed]
    admin.patch(path, {"consumer": {"secret": "chosen"}}, status=400)
    admin.post(f"{OAUTH1}/consumers", {"consumer": {"secret": "chosen"}}, status=400)
    scene.lender.get(path, status=403)


def test_an_access_token_logs_in_and_its_user_sees_it(scene, admin):
    token = scene.access_token()
    client = scene.client(scene.use_access_token(token, signature_method="HMAC-SHA256"))
    assert client.body["OS-OAUTH1"] == {"access_token_id": token["oauth_token"], "consumer_id": scene.consumer["id"]}
    (shown,) = scene.lender.get(f"{scene.home}/OS-OAUTH1/access_tokens").json["access_tokens"]
    assert scene.lender.get(shown["links"]["self"]).json["access_token"] == shown
    assert (shown["id"], shown["expires_at"]) == (token["oauth_token"], token["oauth_expires_at"])
    (role,) = scene.lender.get(shown["links"]["roles"]).json["roles"]
    assert scene.lender.get(f"{shown['links']['roles']}/{role['id']}").json["role"]["name"] == "member"
    stranger = scene.cloud.persona("member", project=scene.project)
    stranger.delete(shown["links"]["self"], status=403)
    stranger.delete(f"/v3/users/{stranger.body['user']['id']}/OS-OAUTH1/access_tokens/{shown['id']}", status=404)
    admin.delete(scene.consumer["links"]["self"])
    assert not admin.accepts(client)


def test_each_step_may_be_signed_with_plaintext(scene):
    path, plain = f"{OAUTH1}/request_token", {"signature_method": "PLAINTEXT"}
    headers = oauth1_headers(path, scene.consumer, **plain) | {"Requested-Project-Id": scene.project["id"]}
    asked = dict(parse_qsl(scene.anonymous.post(path, headers=headers, status=201).text))
    traded = scene.signed_post(ACCESS_TOKEN, asked, status=201, verifier=scene.authorize(asked), **plain)
    assert "OS-OAUTH1" in scene.client(scene.use_access_token(dict(parse_qsl(traded.text)), **plain)).body


def test_a_scope_that_the_login_asks_for_is_ignored(scene):
    body = login_body({"oauth1": {}}, project=scene.other_project())
    token = scene.signed_post(LOGIN, scene.access_token(), body, status=201).json["token"]
    assert token["project"]["id"] == scene.project["id"]


def test_a_request_token_is_traded_once_and_only_with_consent(scene):
    token = scene.request_token()
    scene.signed_post(ACCESS_TOKEN, token, status=401, verifier="guessing")
    scene.authorize(token, ["admin"], status=401)
    scene.authorize(token, [], status=400)
    verifier = scene.authorize(token)
    scene.authorize(token, by=scene.cloud.persona("member", project=scene.project), status=409)
    scene.use_access_token(token, status=401)
    scene.signed_post(ACCESS_TOKEN, token, status=400)
    scene.signed_post(ACCESS_TOKEN, token, status=401, verifier="guessing")
    scene.signed_post(ACCESS_TOKEN, token, status=201, verifier=verifier)
    scene.signed_post(ACCESS_TOKEN, token, status=401, verifier=verifier)


def test_a_request_token_expires(scene, wait):
    token = scene.request_token()
    verifier = scene.authorize(token)
    wait(8 * 3600 + 1)
    scene.authorize(token, by=scene.cloud.login(scene.user), status=401)
    assert "expired" in scene.signed_post(ACCESS_TOKEN, token, status=401, verifier=verifier).text


def test_a_signed_request_is_served_once_by_all_nodes(scene, deploy):
    headers, body = oauth1_headers(LOGIN, scene.consumer, scene.access_token()), login_body({"oauth1": {}})
    scene.anonymous.post(f"{LOGIN}?nocatalog", body, headers=headers, status=201)
    other = deploy({"identity.admin_scope": "global"}).anonymous
    assert "nonce" in other.post(LOGIN, body, headers=headers, status=401).text


def test_a_faulty_signature_is_refused_and_writes_nothing(scene, admin, store):
    token, body = scene.access_token(), login_body({"oauth1": {}})
    other = admin.post(f"{OAUTH1}/consumers", {"consumer": {}}).json["consumer"]
    good, before = oauth1_headers(LOGIN, scene.consumer, token)["Authorization"], store.contents()
    for headers, status in [
        (oauth1_headers(LOGIN, scene.consumer | {"secret": "wrong"}, token), 401),
        (oauth1_headers(LOGIN, scene.consumer, token | {"oauth_token_secret": "wrong"}), 401),
        (oauth1_headers(LOGIN, other, token), 401),
        (oauth1_headers("/elsewhere", scene.consumer, token), 401),
        (oauth1_headers(LOGIN, scene.consumer, token | {"oauth_token_secret": "x"}, signature_method="PLAINTEXT"), 401),
        (oauth1_headers(LOGIN, scene.consumer | {"secret": "wrong"}, token, signature_method="PLAINTEXT"), 401),
        ({"Authorization": good.replace("HMAC-SHA1", "RSA-SHA1")}, 400),
        (oauth1_headers(LOGIN, scene.consumer, token, timestamp=str(int(time.time()) - 700)), 401),
        (oauth1_headers(LOGIN, scene.consumer, token, timestamp="not a time"), 401),
        ({"Authorization": good.replace('oauth_signature="', 'oauth_signature="%C3%A9')}, 401),
        ({"Authorization": good, "Host": "[bad"}, 401),
        ({"Authorization": good.replace('oauth_token="', 'oauth_token="%00')}, 400),
        (oauth1_headers(LOGIN, scene.consumer), 400),
        ({"Authorization": "OAuth a, b="}, 400),
        ({"Authorization": "Bearer x"}, 400),
        ({}, 400),
    ]:
        scene.anonymous.post(LOGIN, body, headers=headers, status=status)
    scene.signed_post(f"{OAUTH1}/request_token", status=400)
    scene.signed_post(f"{OAUTH1}/request_token", headers={"Requested-Project-Id": "unknown"}, status=404)
    assert store.contents() == before
