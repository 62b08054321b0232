"""TOTP, multi-factor rules and auth receipts."""

import base64
import hmac
import time

import pytest
from keystoneauth1 import exceptions, session
from keystoneauth1.identity import v3

from tests.support.client import PASSWORD, login_body

SETTINGS = {"identity.auth.methods": "password token totp application_credential"}
SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"  # that of RFC 6238's examples
RULES = {"multi_factor_auth_enabled": True, "multi_factor_auth_rules": [["password", "totp"]]}
RECEIPT = "Openstack-Auth-Receipt"


def code(periods_ago=0):
    counter = time.time_ns() // 10**9 // 30 - periods_ago
    digest = hmac.digest(base64.b32decode(SECRET), counter.to_bytes(8), "sha1")
    return f"{int.from_bytes(digest[digest[-1] & 15 :][:4]) % 2**31 % 10**6:06d}"


def totp(user, passcode=None):
    return {"totp": {"user": {"id": user["id"], "passcode": passcode or code()}}}


def password(user):
    return {"password": {"user": {"id": user["id"], "password": PASSWORD}}}


def enrolled(admin, secret=SECRET, **options):
    user = admin.create("user", options=options)
    admin.create("credential", user_id=user["id"], type="totp", blob=secret)
    return user


def step(cloud, identity, receipt=None, status=401):
    headers = {RECEIPT: receipt} if receipt else {}
    return cloud.anonymous.post("/v3/auth/tokens", login_body(identity), headers=headers, status=status)


@pytest.fixture
def cloud(deploy, wait):
    wait(seconds=30 - int(time.time()) % 30)  # to the start of a period
    return deploy(SETTINGS)


def test_a_code_works_once_and_for_two_periods(cloud, admin):
    user = enrolled(admin)
    assert cloud.authenticate(totp(user)).body["methods"] == ["totp"]
    cloud.authenticate(totp(user), status=401)
    cloud.authenticate(totp(user, code(periods_ago=2)), status=401)
    cloud.authenticate(totp(user, code(periods_ago=1)))
    cloud.authenticate(totp(enrolled(admin)))


@pytest.mark.parametrize("secret", [SECRET.lower(), f"\ufeff{SECRET[:4]} {SECRET[4:]}\r\n"])
def test_a_secret_is_read_as_people_copy_it(cloud, admin, secret):
    cloud.authenticate(totp(enrolled(admin, secret)))


def test_every_refusal_of_a_code_looks_alike(cloud, admin):
    disabled = admin.update("user", enrolled(admin), enabled=False)
    users = [{"id": "unknown"}, admin.create("user"), disabled, *(enrolled(admin, bad) for bad in ("", "é!", "A"))]
    attempts = [*map(totp, users), totp(enrolled(admin), "١٢٣٤٥٦")]
    assert len({cloud.authenticate(identity, status=401).body for identity in attempts}) == 1


def test_wrong_codes_lock_codes_and_a_right_password_does_not_help(cloud, admin, wait):
    user = enrolled(admin)
    for _ in range(5):
        cloud.authenticate(password(user) | totp(user, "wrong"), status=401)
    cloud.login(user)
    cloud.authenticate(totp(user), status=401)
    wait(seconds=300)
    cloud.authenticate(totp(user))


def test_a_rule_is_met_in_one_request_and_holds_through_rescoping(cloud, admin):
    user = enrolled(admin, **RULES)
    cloud.authenticate(password(user) | totp(enrolled(admin)), status=401)
    client = cloud.authenticate(password(user) | totp(user))
    assert set(cloud.rescope(client).body["methods"]) == {"password", "totp", "token"}


def test_a_receipt_carries_a_login_to_its_next_step(cloud, admin):
    user = enrolled(admin, **RULES)
    first = step(cloud, password(user))
    assert first.json["required_auth_methods"] == [["password", "totp"]]
    assert (first.json["receipt"]["methods"], first.json["receipt"]["user"]["id"]) == (["password"], user["id"])
    receipt = first.headers[RECEIPT]
    assert not admin.accepts(receipt)
    step(cloud, totp(enrolled(admin)), receipt)
    step(cloud, totp(user), admin.token)
    assert set(step(cloud, totp(user), receipt, status=201).json["token"]["methods"]) == {"password", "totp"}


def test_a_receipt_expires_and_is_not_renewed(cloud, admin, wait):
    user = enrolled(admin, **RULES)
    receipt = step(cloud, totp(user)).headers[RECEIPT]
    wait(seconds=200)
    receipt = step(cloud, totp(user), receipt).headers[RECEIPT]
    wait(seconds=101)
    assert "receipt is unknown, expired" in step(cloud, password(user), receipt)


@pytest.mark.parametrize("changes", [[{"password": "new"}], [{"enabled": False}, {"enabled": True}]])
def test_a_receipt_ends_with_the_users_tokens(cloud, admin, changes):
    user = enrolled(admin, **RULES)
    receipt = step(cloud, password(user)).headers[RECEIPT]
    for change in changes:
        admin.update("user", user, **change)
    assert RECEIPT not in step(cloud, totp(user), receipt).headers


def test_a_token_from_before_the_rule_needs_the_second_factor_and_gets_no_receipt(cloud, admin):
    user = enrolled(admin)
    client = cloud.login(user)
    admin.update("user", user, options=RULES)
    assert RECEIPT not in cloud.rescope(client, status=401).headers
    cloud.authenticate({"token": {"id": client.token}} | totp(user))


@pytest.mark.parametrize(
    "options",
    [
        {"multi_factor_auth_enabled": False},
        {"multi_factor_auth_rules": [["totp"], ["password"]]},
        {"multi_factor_auth_rules": [["password", "not offered"]]},
    ],
)
def test_rules_that_a_password_meets(cloud, admin, options):
    cloud.login(enrolled(admin, **RULES | options))


def test_an_application_credential_needs_no_second_factor_and_goes_when_its_user_is_disabled(cloud, admin):
    member = cloud.persona("member", project=admin.create("project"))
    user = member.body["user"]
    path = f"/v3/users/{user['id']}/application_credentials"
    made = member.post(path, {"application_credential": {"name": "ci"}}).json["application_credential"]
    identity = {"application_credential": {"id": made["id"], "secret": made["secret"]}}
    admin.update("user", user, options=RULES)
    cloud.authenticate(identity)
    for enabled in (False, True):
        admin.update("user", user, enabled=enabled)
    cloud.authenticate(identity, status=401)


def test_keystoneauth_logs_in_at_once_and_by_receipt(serve):
    cloud = serve(SETTINGS)
    url, (one, two) = f"{cloud.url}/v3", (enrolled(cloud.admin, **RULES)["id"] for _ in range(2))
    both = v3.MultiFactor(url, ["v3password", "v3totp"], user_id=one, password=PASSWORD, passcode=code())
    assert session.Session(both).get_user_id() == one

    with pytest.raises(exceptions.MissingAuthMethods) as missing:
        session.Session(v3.Password(url, user_id=two, password=PASSWORD)).get_token()
    assert missing.value.required_auth_methods == [["password", "totp"]]
    second = v3.TOTP(url, user_id=two, passcode=code())
    second.add_method(v3.ReceiptMethod(receipt=missing.value.receipt))
    assert session.Session(second).get_user_id() == two
