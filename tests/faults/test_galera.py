"""Nodes that write through different members of a Galera cluster of three."""

import time
from collections import Counter
from contextlib import closing
from itertools import chain

import pytest

from pyramid_identity.drivers.contract import DriverContract
from tests.faults.load import at_once, call, repeating
from tests.faults.test_outages import SLOWEST_ANSWER, endure
from tests.faults.test_races import race_through
from tests.faults.test_upgrade import assert_they_share_the_store
from tests.stores.drivers import driver_of
from tests.stores.mysql_family import assert_a_hung_writer_loses_the_lock
from tests.support.backends import started
from tests.support.client import unique
from tests.support.deployments import command, write_ini
from tests.support.galera import galera
from tests.support.servers import database, eventually


@pytest.fixture(scope="module")
def members():
    # A cut-off member would answer, if the driver let it.
    with started(galera(durable=True, options=["--wsrep-dirty-reads=ON"])) as members:
        yield members


@pytest.fixture
def through(members, tmp_path):
    """The settings of one empty database, through each member."""
    with database(members[0].url, drop=False) as settings:
        name = settings["identity.sql.url"].rpartition("/")[2]
    for member in members:
        eventually(lambda: member.has(name))  # noqa: B023 (called at once)
    urls = (member.url.removesuffix("mysql") + name for member in members)
    return [{"identity.data_dir": str(tmp_path / "var"), "identity.sql.url": url} for url in urls]


@pytest.fixture
def node_on(through, serve, tmp_path):
    command("init", write_ini(tmp_path / "init.ini", through[0]))
    return lambda number: serve(through[number])


def create_group(node, token):
    return call(node.url, "POST", "/v3/groups", token, {"group": {"name": unique("group")}})


def groups_at(node):
    return {group["id"] for group in node.admin.get("/v3/groups").json["groups"]}


class TestContractThroughTwoMembers(DriverContract):
    @pytest.fixture
    def driver(self, through):
        return driver_of(through[0])

    @pytest.fixture
    def other_node(self, node, through):
        with closing(driver_of(through[1])) as other:
            yield other


@pytest.mark.parametrize("placement", [(0, 1), (0, 0, 1, 2)], ids=["two members", "four nodes on three members"])
def test_8_writers(node_on, placement, report):
    nodes = [node_on(number) for number in placement]
    token = nodes[0].admin.token
    answers = list(chain(*at_once(8, lambda n: [create_group(nodes[n % len(nodes)], token) for _ in range(100)])))
    statuses = Counter(answer.status for answer in answers)
    report(f"{statuses[503]} of {len(answers)} got 503; slowest {max(a.ended - a.started for a in answers):.1f} s")
    assert statuses == {201: 800}
    for node in nodes:
        assert groups_at(node) == {answer.body["group"]["id"] for answer in answers}


def test_32_clients_race_through_two_members(node_on, report):
    race_through((node_on(0), node_on(1)), report)


def test_init_through_two_members_at_once(through, tmp_path):
    runs = at_once(2, lambda n: command("init", write_ini(tmp_path / f"{n}.ini", through[n])))
    assert sorted("Created" in run.stdout for run in runs) == [False, True]
    command("doctor", write_ini(tmp_path / "third.ini", through[2]))


def test_a_node_that_hangs_loses_the_lock_on_every_member(through, monkeypatch):
    monkeypatch.setattr("pyramid_identity.drivers.sql.databases.mysql.IDLE_TRANSACTION_SECONDS", 6)
    with closing(driver_of(through[0])) as hung, closing(driver_of(through[1])) as other:
        assert_a_hung_writer_loses_the_lock(hung, other)


def test_the_first_release_runs_beside_this_one_on_another_member(through, node_on, serve, first_release, report):
    assert_they_share_the_store(serve(through[1], first_release), node_on(0), through[0], report)


def test_a_lagging_member_gives_no_stale_answer(members, node_on, report):
    ahead, behind = node_on(0), node_on(1)
    admin, reader = ahead.admin, ahead.persona("reader")

    def validate():
        return call(behind.url, "GET", "/v3/auth/tokens", admin.token, subject=reader.token)

    assert validate().status == 200
    with members[1].lagging():
        admin.revoke(reader)
        answer = validate()
    report(f"{answer.status} after {answer.ended - answer.started:.1f} s")
    assert answer.status == 503 and answer.ended - answer.started < SLOWEST_ANSWER
    assert eventually(lambda: {validate().status} - {503}) == {404}


def test_a_member_cut_off_from_the_others_vouches_for_nothing(members, through, node_on, tmp_path, report):
    assert {answer.status for answer in endure(node_on(1), members[1].cut_off, report)} == {503}
    with members[1].cut_off():
        refusal = command("init", write_ini(tmp_path / "node.ini", through[1]), check=False)
    assert refusal.returncode and "cut off from its Galera cluster" in refusal.stderr


def test_losing_a_member_loses_nothing(members, node_on, report):
    nodes = node_on(0), node_on(1)
    token = nodes[0].admin.token

    def await_writes(clients):
        since = time.monotonic()
        eventually(lambda: all(each and each[-1].started > since and each[-1].status == 201 for each in clients))
        return time.monotonic() - since

    with repeating(*[lambda node=node: create_group(node, token) for node in nodes] * 4) as results:
        await_writes(results)
        time.sleep(2)
        members[1].kill()
        pause = await_writes(results[::2])
        members[1].start()
        await_writes(results)

    answers = list(chain(*results))
    acknowledged = {answer.body["group"]["id"] for answer in answers if answer.status == 201}
    report(f"{len(acknowledged)} acknowledged, all kept; the other member wrote again after {pause:.1f} s")
    assert {answer.status for answer in answers} == {201, 503}
    assert acknowledged <= groups_at(nodes[0]) == groups_at(nodes[1])
