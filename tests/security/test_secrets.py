"""No secret reaches a log, an error, a metric or the disk, and users' text forges no log line or header."""

import json
import logging
import re

import pytest

from pyramid_identity.core.accounts import passwords
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.upkeep import rotation
from pyramid_identity.features.federation.records import Arrival
from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys
from pyramid_identity.model.record import DAY, RECORDS, now
from tests.delegation.scene import Scene, basic, ec2_request
from tests.support.client import PASSWORD, Client, login_body

BLOB, BIND_PASSWORD = "a-stored-blob", "the-bind-password"
FORGERY = "x\r\nX-Forged: 1\x1b[2J"


@pytest.fixture
def log(caplog):
    """Call it for the lines so far. At DEBUG, libraries print queries and requests, those of these clients too."""
    caplog.set_level(logging.INFO)
    caplog.set_level(logging.DEBUG, "pyramid_identity")
    return lambda: list(map(logging.Formatter().format, (*caplog.get_records("setup"), *caplog.records)))


@pytest.fixture
def scene(cloud, log):
    return Scene(cloud, domain_id="default")


@pytest.fixture
def secrets(scene, admin):
    """One of each sort, made and then used in every way, rightly and wrongly. Also the errors that came back."""
    credential, ec2, pending, access = scene.credential(), scene.ec2_key(), scene.request_token(), scene.access_token()
    verifier = scene.authorize(pending)
    admin.create("credential", user_id=scene.user["id"], type="cert", blob=BLOB)
    config = {"ldap": {"password": BIND_PASSWORD}}
    admin.put(f"/v3/domains/{admin.create('domain')['id']}/config", {"config": config})
    admin.get("/v2.0/tokens/revoked")
    logins = (
        scene.use_credential(credential),
        scene.oauth2(headers=basic(credential["id"], credential["secret"])),
        scene.check_ec2(ec2_request(ec2)),
        scene.use_access_token(access),
        scene.use_trust(scene.trust()),
    )
    tokens = [admin.token, scene.lender.token, *(scene.client(each).token for each in logins)]
    anybody, token, name = scene.anonymous, scene.lender.token, scene.user["name"]
    admin.get(f"/v2.0/tokens/{token}")
    admin.delete(f"/v2.0/tokens/{token}")
    in_xml = f'<auth><passwordCredentials username="{name}" password="{PASSWORD}"></auth>'.encode()
    errors = [
        scene.use_credential(credential | {"id": "unknown"}, status=401),
        scene.oauth2(f"grant_type=password&client_secret={credential['secret']}".encode(), status=[400, 401]),
        scene.check_ec2(ec2_request(ec2) | {"path": "/other"}, status=401),
        scene.use_access_token(access | {"oauth_token": "unknown"}, status=401),
        scene.cloud.login({"id": PASSWORD}, status=401),  # typed into the wrong field
        anybody.post("/v2.0/tokens", {"passwordCredentials": {"username": PASSWORD, "password": ""}}, status=401),
        anybody.post("/v2.0/tokens", in_xml, headers={"Content-Type": "application/xml"}, status=400),
        anybody.post("/v2.0/tokens", {"auth": {"token": {"id": token}}}, status=[401, 404]),
        anybody.delete(f"/v2.0/tokens/{admin.token}", status=401),
        admin.get(f"/v2.0/tokens/{token}/endpoints", status=404),
        admin.get(f"/v2.0/tokens/{token}/nothing", status=404),
        admin.delete(f"/v2.0/tokens/{token}", status=404),
        admin.put(f"/v2.0/tokens/{token}", status=405),
        scene.lender.get("/v3/users", status=401),
    ]
    made = [credential["secret"], ec2["secret"], scene.consumer["secret"], verifier]
    made += [each["oauth_token_secret"] for each in (pending, access)]
    return [PASSWORD, BLOB, BIND_PASSWORD, "PRIVATE KEY", *made, *tokens], errors


def test_no_secret_is_in_a_log_an_error_a_metric_or_a_record(admin, store, log, secrets):
    secrets, errors = secrets
    places = {
        "log": "\n".join(log()),
        "errors": "".join(map(str, errors)),
        "metrics": admin.get("/metrics").text,
        "records": str([record.to_row() for records in store.contents().values() for record in records]),
    }
    assert "identity.authenticate" in places["log"] and "/v2.0/tokens/{token_id}" in places["metrics"]
    secrets.append(store.identity.master_key.path.read_text().strip())
    assert [(place, secret) for place, text in places.items() for secret in secrets if secret in text] == []


def test_every_sealed_field_outlasts_two_rotations(store, secrets):
    """The second retires the key that first sealed them."""

    def opened():
        with store.identity.transaction() as unit:
            return {
                (cls, name, record.id): keys.open_secret(unit, sealed, record.id)
                for cls in RECORDS.values()
                for name in keys.sealed_fields(cls)
                for record in unit.find(cls)
                if (sealed := getattr(record, name))
            }

    with store.identity.transaction() as unit:  # as an ECP login leaves it, between two steps
        unit.insert(Arrival(id="a", sealed_assertion=keys.seal_secret(unit, BLOB, "a"), discard_at=now() + DAY))
        sealed = keys.seal_secret(unit, "[]", "fernet")  # as an import leaves them
        unit.insert(
            KeystoneKeys(
                id="fernet", sealed_keys=sealed, methods=(), algorithms=(), event_shapes=(), discard_at=now() + DAY
            )
        )
    before = opened()
    assert {key[:2] for key in before} == {(cls, name) for cls in RECORDS.values() for name in keys.sealed_fields(cls)}
    for _ in range(2):
        rotation.rotate_credential_key(store.identity)
    assert opened() == before


def test_a_crash_shows_the_client_nothing_and_the_log_no_secret(admin, log, monkeypatch):
    monkeypatch.setattr(passwords, "hashed", lambda *_: 1 / 0)
    response = admin.post("/v3/users", {"user": {"name": "new", "password": PASSWORD}}, status=500)
    logged = "\n".join(log())
    assert "ZeroDivisionError" in logged and "division" not in response.text
    assert PASSWORD not in logged and admin.token not in logged


def test_users_text_forges_no_log_line_and_no_header(cloud, admin, log):
    user = admin.create("user", name=FORGERY)
    admin.grant("admin", user=user)
    own = cloud.login(user, system=True)
    in_path = "x%0d%0aX-Forged:%201%1b"
    responses = [
        own.post("/v3/regions", {"region": {"description": FORGERY}}, headers={"User-Agent": FORGERY}),
        own.delete(f"/v3/users/{in_path}", status=404),
        own.get(f"/v2.0/users/{in_path}", status=404),
        own.get(f"/{in_path}", status=404),
        cloud.anonymous.post("/v3/auth/tokens", login_body({FORGERY: {}}), status=401),
        cloud.login({"id": FORGERY}, status=401),
        Client(cloud.app).get("/v3/users", headers={"Host": FORGERY}, status=[400, 401]),
    ]
    lines = log()
    assert any(json.dumps(FORGERY) in line for line in lines)
    values = [value for response in responses for _, value in response.headerlist]
    assert [text for text in (*lines, *values) if re.search("[\r\n\x1b]", text)] == []
