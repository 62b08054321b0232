import base64
import hashlib
import json
from functools import partial

import pytest
from botocore.auth import (
    HmacV1Auth,
    HmacV1PostAuth,
    HmacV1QueryAuth,
    S3SigV4Auth,
    S3SigV4PostAuth,
    S3SigV4QueryAuth,
    SigV2Auth,
    SigV4QueryAuth,
)
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials
from keystoneclient.contrib.ec2.utils import Ec2Signer

from tests.delegation.scene import TRUSTS, by_name, ec2_request, in_seconds

KEY = {"access": "AKIDEXAMPLE", "secret": "wJalrXUtnFEMI/K7MDENG+bPxRfiCYEXAMPLEKEY"}


def s3_request(key, signer, arguments=(), **options):
    """Sign with botocore, and return what an object store relays: the string that was signed, and the signature."""
    auth, relayed = signer(Credentials(key["access"], key["secret"]), *arguments), {"access": key["access"]}
    step = "sign_string" if isinstance(auth, HmacV1Auth) else "signature"
    sign = getattr(auth, step)

    def note(text, *rest):
        relayed.update(token=base64.urlsafe_b64encode(text.encode()).decode(), signature=sign(text, *rest))
        return relayed["signature"]

    setattr(auth, step, note)
    auth.add_auth(AWSRequest("GET", "http://s3.example/bucket/na%C3%AFve", **options))
    return relayed


SIGNERS = {
    "ec2 v2": partial(ec2_request, signer=SigV2Auth, arguments=()),
    "ec2 v2 post": partial(ec2_request, signer=SigV2Auth, arguments=(), method="POST"),
    "ec2 v4": ec2_request,
    "ec2 v4 post": partial(ec2_request, method="POST"),
    "ec2 v4 date header": partial(ec2_request, headers={"Date": "set by the signer"}),
    "ec2 v4 presigned": partial(ec2_request, signer=SigV4QueryAuth),
    "s3 v2": partial(s3_request, signer=HmacV1Auth),
}
HOUR, WEEK = 3600, 7 * 24 * 3600


def s3_form(key, seconds, signer, arguments=()):
    request = AWSRequest("POST", "http://s3.example/bucket")
    request.context["s3-presign-post-policy"] = {"expiration": in_seconds(seconds), "conditions": [{"key": "naïve"}]}
    signer(Credentials(key["access"], key["secret"]), *arguments).add_auth(request)
    fields = request.context["s3-presign-post-fields"]
    signature = fields.get("signature") or fields["x-amz-signature"]
    return {
        "access": key["access"],
        "token": base64.b64encode(fields["policy"].encode()).decode(),
        "signature": signature,
    }


# What shows its own expiry in the signed text.
LINKS = {
    "v2 presigned": lambda key, seconds: s3_request(key, HmacV1QueryAuth, (seconds,)),
    "v2 form": partial(s3_form, signer=HmacV1PostAuth),
    "v4 form": partial(s3_form, signer=S3SigV4PostAuth, arguments=("s3", "RegionOne")),
}


def check_s3(scene, signed, status):
    """With a new token each time, since these tests move the clock by days."""
    admin = scene.cloud.login(scene.admin.body["user"], system=True)
    return admin.post("/v3/s3tokens", {"credentials": signed}, status=status)


def store_key(scene, status=201, **blob):
    attributes = {"type": "ec2", "user_id": scene.user["id"], "project_id": scene.project["id"]}
    body = {"credential": {**attributes, "blob": json.dumps(KEY | blob)}}
    return scene.lender.post("/v3/credentials", body, status=status).json.get("credential")


@pytest.mark.parametrize("name", SIGNERS)
def test_a_signature_is_checked_for_a_service_and_for_15_minutes(scene, name, wait):
    service = scene.cloud.persona("service", project=scene.project)

    def check(status, client=service, key=KEY):
        return client.post(f"/v3/{name.split()[0]}tokens", {"credentials": SIGNERS[name](key)}, status=status)

    store_key(scene)
    answer = check(200)
    assert (answer.json["token"]["user"]["id"], answer.json["token"]["methods"]) == (
        scene.user["id"],
        ["ec2credential"],
    )
    assert ("X-Subject-Token" in answer.headers) == name.startswith("ec2")
    check(401, scene.anonymous)
    check(403, scene.lender)
    check(401, key=KEY | {"secret": "wrong"})
    check(404, key=KEY | {"access": "unknown"})
    wait(14 * 60)
    check(200)
    wait(2 * 60)
    check(401)
    wait(-32 * 60)
    check(401)


@pytest.mark.parametrize("seconds", [60, HOUR, WEEK])
@pytest.mark.parametrize("name", LINKS)
def test_an_s3_link_lasts_as_long_as_it_says(scene, wait, name, seconds):
    store_key(scene)
    link = LINKS[name](KEY, seconds)
    check_s3(scene, LINKS[name](KEY | {"secret": "wrong"}, seconds), 401)
    check_s3(scene, link | {"token": LINKS[name](KEY, seconds + 60)["token"]}, 401)
    assert "more than 7 days" in check_s3(scene, LINKS[name](KEY, WEEK + HOUR), 401).text
    assert check_s3(scene, link, 200).json["token"]["user"]["id"] == scene.user["id"]
    wait(seconds - 30)
    check_s3(scene, link, 200)
    wait(60)
    assert "has expired" in check_s3(scene, link, 401).text


@pytest.mark.parametrize("signer", [S3SigV4Auth, S3SigV4QueryAuth])
def test_version_4_hides_its_expiry_so_it_is_left_to_the_object_store_for_a_week(scene, wait, signer):
    store_key(scene)
    signed = s3_request(KEY, signer, ("s3", "RegionOne"))
    check_s3(scene, s3_request(KEY | {"secret": "wrong"}, signer, ("s3", "RegionOne")), 401)
    for seconds, status in ((0, 200), (16 * 60, 200), (WEEK - 17 * 60, 200), (HOUR, 401), (-WEEK - 2 * HOUR, 401)):
        wait(seconds)
        check_s3(scene, signed, status)


@pytest.mark.parametrize(
    ("policy", "status"),
    [
        ('{ "expiration" : "SOON",\n "conditions": [["starts-with", "$key", "\\$"],]}', 200),
        ('{"conditions": []}', 401),
        ('{"expiration": "never"}', 401),
        ('["expiration", "SOON"]', 401),
    ],
)
def test_a_policy_needs_an_expiry_but_not_strict_json(scene, policy, status):
    store_key(scene)
    text = base64.b64encode(policy.replace("SOON", in_seconds(HOUR)).encode())
    signature = HmacV1Auth(Credentials(KEY["access"], KEY["secret"])).sign_string(text.decode())
    check_s3(scene, {"access": KEY["access"], "token": base64.b64encode(text).decode(), "signature": signature}, status)


def test_an_object_store_reads_a_secret_by_its_access_key_and_can_do_no_more(scene, admin):
    key, home = scene.ec2_key(), admin.create("project")
    path, reader = key["links"]["self"], admin.create("role", name="ec2_secret_reader")
    scene.cloud.persona(reader, project=home).get(path, status=403)
    store = scene.cloud.persona("service", project=home)
    store.get(path, status=403)
    grant = admin.grant(reader, user=store.body["user"], project=home)
    assert store.get(path).json["credential"] == key

    store.delete(path, status=403)
    store.post(f"{scene.home}/credentials/OS-EC2", {"tenant_id": scene.project["id"]}, status=403)
    stored = f"/v3/credentials/{hashlib.sha256(key['access'].encode()).hexdigest()}"
    for other in (f"{scene.home}/credentials/OS-EC2", stored, scene.home, "/v3/users", "/v3/services"):
        store.get(other, status=403)
    assert store.get("/v3/credentials").json["credentials"] == []
    # The secret of an admin makes it no admin here.
    admins = admin.post(
        f"/v3/users/{admin.body['user']['id']}/credentials/OS-EC2", {"tenant_id": admin.body["project"]["id"]}
    )
    signed = ec2_request(store.get(admins.json["credential"]["links"]["self"]).json["credential"])
    scene.client(store.post("/v3/ec2tokens", {"credentials": signed})).get("/v3/users", status=403)
    admin.delete(grant)
    store.get(path, status=403)


def test_nothing_that_is_signed_can_be_altered(scene):
    store_key(scene)
    for name in ("ec2 v2", "ec2 v4", "ec2 v4 presigned"):
        signed = SIGNERS[name](KEY)
        for change in ({"path": "/"}, {"verb": "DELETE"}, {"params": signed["params"] | {"Action": "DeleteImage"}}):
            scene.check_ec2(signed | change, status=401)


@pytest.mark.parametrize(
    ("params", "status"),
    [
        ({"SignatureVersion": "2", "Timestamp": 0}, 200),
        ({"SignatureVersion": "2", "Expires": 600}, 200),
        ({"SignatureVersion": "2", "Expires": 86_400}, 401),
        ({"SignatureVersion": "2"}, 401),
        ({"SignatureVersion": "1", "Timestamp": 0}, 401),
    ],
)
def test_keystoneclients_signer_needs_version_2_and_a_time(scene, params, status):
    store_key(scene)
    params = {name: in_seconds(value) if isinstance(value, int) else value for name, value in params.items()}
    request = {"access": KEY["access"], "verb": "GET", "host": "ec2.example", "path": "/", "params": params}
    # It signs without the port that the service then reports.
    signature = Ec2Signer(KEY["secret"]).generate(request)
    scene.check_ec2(request | {"signature": signature, "host": "ec2.example:8788"}, status=status)


def test_a_malformed_request_is_refused(scene, admin):
    store_key(scene)
    signed = ec2_request(KEY)
    for change, status in [
        ({"params": {"Action": 1}}, 400),
        ({"headers": []}, 400),
        ({"headers": None}, 401),
        ({"signature": "é"}, 401),
        ({"headers": {}}, 401),
        ({"headers": {"Authorization": "AWS4-HMAC-SHA256"}}, 401),
        ({"headers": {"Authorization": "AWS4-HMAC-SHA256", "X-Amz-Date": "00010101T000000+0100"}}, 401),
        ({"headers": signed["headers"] | {"Authorization": "AWS4-HMAC-SHA256 Credential=a/b"}}, 401),
    ]:
        scene.check_ec2(signed | change, status=status)
    admin.post("/v3/ec2tokens", {}, status=400)
    for_ec2 = s3_request(KEY, S3SigV4Auth, ("ec2", "RegionOne"))
    for change, status in [({}, 401), ({"token": ""}, 401), ({"token": "é"}, 400), ({"token": "a"}, 400)]:
        admin.post("/v3/s3tokens", {"credentials": for_ec2 | change}, status=status)


def test_both_apis_show_one_key(scene, store):
    key = scene.ec2_key()
    assert scene.lender.get(key["links"]["self"]).json["credential"] == key
    assert scene.lender.get(f"{scene.home}/credentials/OS-EC2").json["credentials"] == [key]
    stored = scene.lender.get(f"/v3/credentials/{hashlib.sha256(key['access'].encode()).hexdigest()}").json[
        "credential"
    ]
    assert json.loads(stored["blob"])["secret"] == key["secret"]
    assert key["secret"] not in str(store.contents())
    assert "secret" not in scene.cloud.persona("reader").get(key["links"]["self"]).json["credential"]
    stranger = scene.cloud.persona("member", project=scene.project)
    stranger.get(f"/v3/users/{stranger.body['user']['id']}/credentials/OS-EC2/{key['access']}", status=403)


def test_a_plain_blob_is_kept_and_signs_nothing(scene):
    attributes = {"type": "ec2", "user_id": scene.user["id"], "blob": KEY["secret"]}
    scene.lender.post("/v3/credentials", {"credential": attributes}, status=400)
    assert scene.lender.create("credential", project_id=scene.project["id"], **attributes)["blob"] == KEY["secret"]
    assert scene.lender.get(f"{scene.home}/credentials/OS-EC2").json["credentials"] == []


def test_a_new_secret_or_a_key_made_again_revives_no_token(scene, admin):
    stored = store_key(scene)
    store_key(scene, status=409)
    first = scene.client(scene.check_ec2(ec2_request(KEY)))
    admin.delete(stored["links"]["self"])
    store_key(scene)
    assert not admin.accepts(first)
    second, renewed = scene.client(scene.check_ec2(ec2_request(KEY))), {"access": "NEW", "secret": "new"}
    admin.update("credential", stored, blob=json.dumps(renewed))
    assert not admin.accepts(second)
    scene.check_ec2(ec2_request(KEY), status=404)
    scene.check_ec2(ec2_request(renewed), status=200)
    admin.patch(stored["links"]["self"], {"credential": {"blob": json.dumps(scene.ec2_key())}}, status=409)


def test_a_key_keeps_its_owner_its_project_and_its_origin(scene, admin):
    trust = scene.trust(impersonation=True, roles=by_name("reader"))
    stored = store_key(scene, trust_id=trust["id"])
    for change in (
        {"user_id": scene.trustee["id"]},
        {"project_id": scene.other_project()["id"]},
        {"type": "cert"},
        {"blob": json.dumps(KEY)},
        {"blob": "plain"},
    ):
        admin.patch(stored["links"]["self"], {"credential": change}, status=400)
    client = scene.client(scene.check_ec2(ec2_request(KEY)))
    assert admin.roles_of(client) == {"reader"}
    admin.delete(f"{TRUSTS}/{trust['id']}")
    assert not admin.accepts(client)


def test_a_key_gains_nothing_by_naming_anothers_delegation(scene, admin):
    admins_own = scene.trust(by=admin, project_id=admin.body["project"]["id"], roles=by_name("admin"))
    store_key(scene, trust_id=admins_own["id"])
    scene.check_ec2(ec2_request(KEY), status=401)
