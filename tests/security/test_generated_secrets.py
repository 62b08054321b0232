"""A secret that we generated cannot be guessed, so the right one is accepted without a slow hash."""

import argon2
import pytest

from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.model.delegations import ApplicationCredential
from tests.delegation.scene import Scene

STANDARD = {"identity.password.cost": "standard"}


@pytest.fixture
def slow_turns(monkeypatch):
    """Call it with a request, for the number of times that this waited for the hasher's threads."""
    turns, in_turn = [], Hasher._in_turn
    monkeypatch.setattr(Hasher, "_in_turn", lambda hasher, work: turns.append(work) or in_turn(hasher, work))

    def count(send, *arguments, **more):
        turns.clear()
        send(*arguments, **more)
        return len(turns)

    return count


@pytest.mark.parametrize("way_back", ["false", "true"])
def test_only_a_right_generated_secret_skips_the_slow_hash(cloud, deploy, slow_turns, way_back):
    scene = Scene(cloud)
    generated, chosen = scene.credential(), scene.credential(secret="x" * 86)
    cloud = deploy(STANDARD | {"identity.keystone.way_back": way_back})

    def login(id, secret, status=201):
        return slow_turns(cloud.authenticate, {"application_credential": {"id": id, "secret": secret}}, status=status)

    assert [login(generated["id"], generated["secret"]) for _ in range(2)] == [0, 0]
    assert [login(chosen["id"], chosen["secret"]) for _ in range(2)] == [2, 1]  # the first one raises its cost
    for id in (generated["id"], chosen["id"], "unknown"):
        assert login(id, generated["secret"][:-1] + "!", status=401) == 1


def test_the_quick_hash_is_plain_argon2_which_earlier_releases_check(cloud, store):
    made = Scene(cloud).credential()
    with store.identity.transaction() as unit:
        assert argon2.PasswordHasher().verify(unit.need(ApplicationCredential, made["id"]).secret_hash, made["secret"])
