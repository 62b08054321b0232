"""What a replayed answer has of its own, and what turns replays off."""

import logging
import re

import pytest
from pyramid.config import Configurator
from pyramid.events import NewRequest
from pyramid.interfaces import INewResponse
from webtest import TestApp

from pyramid_identity.api.monitoring import access_log
from tests.support.client import Client, Cloud


@pytest.fixture
def lines(caplog):
    """Call it for the fields of the access log's lines so far."""
    caplog.set_level(logging.INFO, access_log.log.name)
    return lambda: [record.fields for record in caplog.records if record.name == access_log.log.name]


def replays_counted(admin):
    found = re.search(r'^identity_replays_total{route="/v3/auth/tokens"} (\S+)', admin.get("/metrics").text, re.M)
    return float(found[1]) if found else 0


def test_a_replay_has_its_own_request_id_and_is_logged_and_counted(cloud, admin, lines):
    member, before = cloud.persona("member", project=admin.create("project")), replays_counted(admin)
    answers = [admin.validate(member) for _ in range(5)]
    logged = lines()[-5:]
    assert [line["request_id"] for line in logged] == [each.headers["X-OpenStack-Request-ID"] for each in answers]
    assert len({line["request_id"] for line in logged}) == 5
    assert [line["replayed"] for line in logged] == [False, False, True, True, True]
    assert replays_counted(admin) == before + 3
    assert len({each.body for each in answers}) == 1


def test_the_access_log_holds_no_token(admin, lines, caplog):
    for _ in range(4):
        admin.get(f"/v2.0/tokens/{admin.token}")
    assert lines()[-1]["replayed"]
    assert admin.token not in caplog.text


def test_a_replay_reads_nothing_but_the_revision(admin, store_calls):
    for _ in range(2):
        admin.get("/v3/users")
    store_calls.clear()
    admin.get("/v3/users")
    assert store_calls == ["revision"]


def test_leave_to_see_ones_own_token_is_no_leave_to_see_another(cloud, admin):
    one, other = (cloud.persona("member", project=admin.create("project")) for _ in range(2))
    for _ in range(4):
        one.validate(one, status=200)
    one.validate(other, status=403)


def test_a_stored_secret_is_not_kept_as_an_answer(admin, lines):
    secret = admin.create("credential", type="cert", blob="secret", user_id=admin.body["user"]["id"])
    for _ in range(4):
        admin.get(f"/v3/credentials/{secret['id']}")
    assert not any(line["replayed"] for line in lines())


def test_answers_take_no_more_than_their_share_of_the_cache(deploy):
    cloud = deploy({"identity.cache.megabytes": "1"})
    for number in range(40):
        for _ in range(3):
            cloud.admin.get(f"/v3/roles?unknown={number}{'x' * 10_000}")
    kept = cloud.app.app.registry.identity.cache.answers._entries
    assert 50_000 < sum(len(key[2]) for key in kept if isinstance(key, tuple)) < (1 << 20) / 5


@pytest.mark.parametrize("event", [NewRequest, INewResponse])
def test_an_operators_subscriber_sees_every_request(store, event):
    seen = []
    with Configurator(settings=store.settings) as config:
        config.include("pyramid_identity")
        config.add_subscriber(lambda event: seen.append(event.request.path), event)
        app = config.make_wsgi_app()
    admin = Client(TestApp(app), Cloud(TestApp(app)).admin.token)
    for _ in range(5):
        admin.get("/v3/roles")
    app.registry.identity.close()
    assert seen.count("/v3/roles") == 5
