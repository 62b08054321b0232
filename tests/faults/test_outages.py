"""While the database is away every answer is a prompt 503, and the node recovers by itself."""

import time
from contextlib import contextmanager
from itertools import chain
from types import SimpleNamespace

import pytest

from tests.faults.load import call, repeating
from tests.support.client import unique
from tests.support.servers import SERVERS, MongoDB, eventually

OUTAGE_SECONDS = 12
# One time-out of 5 s, and for a write that was under way, a little to give up its transaction.
SLOWEST_ANSWER = 9


def endure(node, outage, report, slowest_allowed=SLOWEST_ANSWER):
    """Run 12 clients, more than the node has threads, through an outage. Returns the answers given within it."""
    admin = node.admin
    live, revoked = node.persona("reader"), node.persona("reader")
    assert admin.accepts(live) and admin.accepts(revoked)
    admin.revoke(revoked)

    def validation(subject):
        return lambda: call(node.url, "GET", "/v3/auth/tokens", admin.token, subject=subject.token)

    def write():
        return call(node.url, "POST", "/v3/groups", admin.token, {"group": {"name": unique("group")}})

    def await_service(since):
        eventually(lambda: all(each and each[-1].started > since and each[-1].status != 503 for each in results))
        return time.monotonic() - since

    with repeating(*[validation(live), validation(revoked), write] * 4, pause=0.1) as results:
        await_service(0)
        with outage():
            began = time.monotonic()
            time.sleep(OUTAGE_SECONDS)
            ended = time.monotonic()
        recovery = await_service(time.monotonic())

    answers = list(chain(*results))
    slowest = max(answer.ended - answer.started for answer in answers)
    refused = sum(answer.status == 503 for answer in answers)
    report(f"{refused} of {len(answers)} answers were 503; slowest {slowest:.1f} s; all served {recovery:.1f} s after")
    for place, status in enumerate((200, 404, 201)):
        assert {answer.status for answer in chain(*results[place::3])} <= {status, 503}, node.process.output()[-5000:]
    acknowledged = {answer.body["group"]["id"] for answer in answers if answer.status == 201}
    assert acknowledged <= {group["id"] for group in admin.get("/v3/groups").json["groups"]}
    assert slowest < slowest_allowed
    return [answer for answer in answers if began < answer.started and answer.ended < ended]


@pytest.mark.parametrize("backend", SERVERS)
def test_database_stopped_and_restarted(server, start_node, report):
    @contextmanager
    def stopped():
        server.stop()
        yield
        server.start()

    assert {answer.status for answer in endure(start_node(), stopped, report)} == {503}


@pytest.mark.parametrize("backend", SERVERS)
def test_database_frozen(server, start_node, report):
    assert {answer.status for answer in endure(start_node(), server.frozen, report)} == {503}


def test_a_writer_that_hangs_holds_up_writes_alone(store, start_node, report):
    """This is also the nearest that SQLite comes to being frozen."""

    @contextmanager
    def lock_held():
        with store.identity.transaction() as unit:
            unit.lock()
            yield

    # A write is tried three times, so it may outlast the outage.
    answers = endure(start_node(), lock_held, report, slowest_allowed=OUTAGE_SECONDS + SLOWEST_ANSWER)
    assert {answer.status for answer in answers} - {503} == {200, 404}
    assert all(answer.ended - answer.started > 1 for answer in answers if answer.status == 503)


class TestReplicaSet:
    @pytest.fixture
    def members(self, start_server):
        members = [start_server(MongoDB, initiate=False) for _ in range(3)]
        hosts = [{"_id": number, "host": member.address} for number, member in enumerate(members)]
        members[0].admin("replSetInitiate", {"_id": "rs", "members": hosts})
        eventually(lambda: primary_among(members))
        return members

    @pytest.fixture
    def server(self, members):
        url = f"mongodb://{','.join(each.address for each in members)}/?replicaSet=rs"
        return SimpleNamespace(url=url)

    def test_primary_steps_down(self, members, start_node, report):
        node, primary = start_node(), primary_among(members)

        @contextmanager
        def stepping_down():
            primary.admin("replSetStepDown", 60)
            yield

        endure(node, stepping_down, report)
        assert primary_among(members) not in (None, primary)

    def test_a_primary_cut_off_from_the_others_vouches_for_nothing(self, members, start_node, report):
        """For all it knows, they have chosen another and revoked the token."""
        node, primary = start_node(), primary_among(members)

        @contextmanager
        def cut_off():
            one, other = (member for member in members if member is not primary)
            with one.frozen(), other.frozen():
                yield

        assert {answer.status for answer in endure(node, cut_off, report)} == {503}


def primary_among(members):
    return next((member for member in members if member.admin("hello")["isWritablePrimary"]), None)
