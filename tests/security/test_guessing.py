"""A refused secret tells nothing of its owner. Time is nearly all hashing, so the hashing is counted."""

import argon2
import pytest

from tests.delegation.scene import Scene, basic
from tests.support.client import PASSWORD, login_body

LOCKOUT = {"identity.lockout.attempts": "1"}


def by_name(user, password):
    return {"password": {"user": {"name": user["name"], "domain": {"id": user["domain_id"]}, "password": password}}}


# Each gives the path and body of a request that checks a user's password.
ROUTES = {
    "v3 by id": lambda user, password: (
        "/v3/auth/tokens",
        login_body({"password": {"user": {"id": user["id"], "password": password}}}),
    ),
    "v3 by name": lambda user, password: ("/v3/auth/tokens", login_body(by_name(user, password))),
    "v3 change": lambda user, password: (
        f"/v3/users/{user['id']}/password",
        {"user": {"original_password": password, "password": "a-new-one-9"}},
    ),
    "v2.0 shipped": lambda user, password: (
        "/v2.0/tokens",
        {"auth": {"passwordCredentials": {"username": user["name"], "password": password}}},
    ),
    "v2.0 draft": lambda user, password: (
        "/v2.0/tokens",
        {"passwordCredentials": {"username": user["name"], "password": password}},
    ),
}


@pytest.fixture
def outcome(store, monkeypatch):
    """Of a request: what its sender sees, the cost of each hash that it took, and whether it wrote."""
    costs, revision = [], store.identity.stores.main.driver.revision
    hash, verify = argon2.PasswordHasher.hash, argon2.PasswordHasher.verify

    def counted_hash(hasher, password):
        costs.append((hasher.memory_cost, hasher.time_cost))
        return hash(hasher, password)

    def counted_verify(hasher, hashed, password):
        used = argon2.extract_parameters(hashed)
        costs.append((used.memory_cost, used.time_cost))
        return verify(hasher, hashed, password)

    monkeypatch.setattr(argon2.PasswordHasher, "hash", counted_hash)
    monkeypatch.setattr(argon2.PasswordHasher, "verify", counted_verify)

    def observe(send):
        costs.clear()
        before, response = revision(), send()
        headers = [pair for pair in response.headerlist if pair[0] != "X-OpenStack-Request-ID"]
        assert len(costs) == 1
        return response.status_int, headers, response.body, costs[0], revision() > before

    return observe


@pytest.mark.parametrize("settings", [{}, LOCKOUT], ids=["plain", "lockout"])
@pytest.mark.parametrize("route", ROUTES)
def test_every_refused_password_gets_one_answer_for_one_hash(deploy, outcome, route, settings):
    cloud = deploy(settings)
    admin = cloud.admin

    def guess(user, password="wrong"):
        return outcome(lambda: cloud.anonymous.post(*ROUTES[route](user, password), status=401))

    known = admin.create("user")
    wrong = guess(known)
    unknown = {"id": "nobody", "name": "nobody", "domain_id": "default"}
    assert guess(unknown) == wrong
    assert guess(unknown | {"domain_id": "nowhere"}) == wrong
    assert guess(admin.create("user", enabled=False)) == wrong
    assert guess(admin.create("user", password=None)) == wrong
    assert guess(admin.create("user", domain_id=admin.create("domain", enabled=False)["id"])) == wrong
    if route != "v3 change":  # which refuses these as malformed, whoever the user is
        assert guess(admin.create("user"), PASSWORD + "x" * 4096) == wrong
        assert guess(admin.create("user", password=None), "") == wrong
    if settings:
        assert guess(known) == guess(known, PASSWORD) == wrong


def test_an_unknown_application_credential_takes_the_hash_of_a_wrong_secret(cloud, outcome):
    scene = Scene(cloud)
    known = scene.credential()["id"]
    for send in (
        lambda id: scene.use_credential({"id": id, "secret": "wrong"}, status=401),
        lambda id: scene.oauth2(headers=basic(id, "wrong"), status=401),
    ):
        assert outcome(lambda send=send: send(known)) == outcome(lambda send=send: send("unknown"))
