"""Notifications while nodes and the broker die. The queues are durable, or the broker itself would forget."""

import os
import random
import re
import signal
import socket
import time

import pytest
from webtest import TestApp

from pyramid_identity.drivers import Query
from pyramid_identity.features.messaging import backlog
from pyramid_identity.features.messaging.records import Lease
from tests.faults.load import BROKEN, call, repeating
from tests.support.backends import started
from tests.support.client import Cloud, unique
from tests.support.deployments import command, serving
from tests.support.rabbitmq import RabbitMQ, listening
from tests.support.servers import eventually

CLIENTS, NODE_KILLS = 4, 4


@pytest.fixture(scope="module")
def broker():
    with started(RabbitMQ()) as broker:
        yield broker


class Bus:
    def __init__(self, broker, store):
        self.url, self.topic = f"{broker.url}?amqp_durable_queues=true", unique("topic")
        self.settings = store.settings | {
            "identity.messaging.transport_url": self.url,
            "identity.messaging.topics": self.topic,
        }
        self.driver = store.identity.stores.main.driver

    def waiting(self):
        return backlog.extent(self.driver).size

    def heard_until(self, project_id):
        with listening(self.url, self.topic) as listener:
            listener.await_resource(project_id)
        return listener.heard


@pytest.fixture
def bus(broker, store):
    return Bus(broker, store)


def kill(node):
    os.killpg(node.pid, signal.SIGKILL)
    node.wait()


def test_kill_9_of_nodes_and_broker_under_writes(bus, broker, stack, tmp_path, report):
    def start():
        return stack.enter_context(serving(tmp_path, bus.settings, init=False, server="granian"))

    nodes, chance = [start(), start()], random.Random(7)
    admin = Cloud(TestApp(nodes[0].url)).admin
    answers, acknowledged, everyone = [], [], list(nodes)

    def write(verb, method, path, body=None):
        answers.append(answer := call(chance.choice(nodes).url, method, path, admin.token, body))
        id = answer.body["project"]["id"] if answer.status == 201 else path.rpartition("/")[2]
        if answer.status in (200, 201, 204):
            acknowledged.append(((f"identity.project.{verb}", id), answer))
            return id
        return None

    def life_of_a_project():
        if id := write("created", "POST", "/v3/projects", {"project": {"name": unique("project")}}):
            write("updated", "PATCH", f"/v3/projects/{id}", {"project": {"description": "new"}})
            if chance.random() < 0.7:
                write("deleted", "DELETE", f"/v3/projects/{id}")

    def await_sending():
        """Until a notification has left the backlog, with more on the way."""
        (first,) = eventually(lambda: backlog.oldest(bus.driver, 1))
        eventually(lambda: not bus.driver.get(backlog.KIND, first["id"]))
        time.sleep(chance.uniform(0, 0.2))

    def replace(number):
        kill(nodes[number])
        nodes[number] = start()
        everyone.append(nodes[number])

    with repeating(*[life_of_a_project] * CLIENTS, pause=0.1):
        for number in range(NODE_KILLS):
            await_sending()
            replace(number % 2)
        await_sending()
        broker.kill()
        try:
            before, waiting = len(answers), bus.waiting()
            eventually(lambda: bus.waiting() > waiting + 100)
            slowest = max(each.ended - each.started for each in answers[before:])
            replace(0)
        finally:
            broker.start()
        await_sending()

    last = Cloud(TestApp(nodes[0].url)).admin
    heard = bus.heard_until(last.create("project")["id"])
    firsts = list(
        {each["message_id"]: (each["event_type"], each["payload"]["resource_info"]) for each in heard}.values()
    )
    place = {event: number for number, event in enumerate(firsts)}
    report(
        f"{len(acknowledged)} acknowledged, {sum(each.status == BROKEN for each in answers)} cut off or refused, "
        f"{len(heard) - len(firsts)} sent twice; the slowest write without a broker took {slowest:.2f} s"
    )
    assert {answer.status for answer in answers} == {200, 201, 204, BROKEN}
    assert len(place) == len(firsts), "a repeated message keeps its id"
    assert not [event for event, _ in acknowledged if event not in place]
    # No change is heard after one that began once it was acknowledged.
    latest_start = 0
    for _, answer in sorted(acknowledged, key=lambda pair: place[pair[0]]):
        assert answer.ended > latest_start
        latest_start = max(latest_start, answer.started)
    # Those that were cut off are announced exactly if they were made.
    created, deleted = ({id for type, id in firsts if type.endswith(verb)} for verb in ("created", "deleted"))
    stored = {each["id"] for each in last.get("/v3/projects").json["projects"] if each["name"] != "admin"}
    assert stored == created - deleted
    assert not any("s3cret" in node.output() for node in everyone)


@pytest.mark.parametrize("backend", ["sqlite"])
@pytest.mark.parametrize("kind", ["main", "granian"])
def test_a_backlog_drains_after_a_restart_with_no_request_and_then_nothing_is_written(bus, broker, tmp_path, kind):
    with serving(tmp_path, bus.settings, init=False, server=kind) as node:
        admin = Cloud(TestApp(node.url)).admin
        ids = [admin.create("project")["id"]]
        eventually(lambda: not bus.waiting())
        with broker.frozen():
            ids += [admin.create("project")["id"] for _ in range(300)]
            assert "identity_notifications_waiting 300.0" in admin.get("/metrics").text
            kill(node)
    with serving(tmp_path, bus.settings, init=False, server=kind) as node:
        heard = bus.heard_until(ids[-1])
        assert list(dict.fromkeys(each["payload"]["resource_info"] for each in heard)) == ids
        eventually(lambda: not bus.waiting())
        idle = bus.driver.revision(), bus.driver.find(Lease.kind, Query())
        assert "broker" not in command("doctor", node.ini, check=False).stdout
        time.sleep(12)  # longer than a lease
        assert (bus.driver.revision(), bus.driver.find(Lease.kind, Query())) == idle


@pytest.mark.parametrize("backend", ["sqlite"])
def test_a_broker_that_refuses_loses_nothing_and_a_second_host_is_tried(bus, broker, stack, tmp_path):
    """First for the password, and then because the listener's queue is durable and this node's would not be."""
    refusing = stack.enter_context(socket.socket())
    refusing.bind(("127.0.0.1", 0))
    host = broker.url.removeprefix("rabbit://")
    urls = {
        "ACCESS_REFUSED": bus.url.replace("s3cret", "s3cret-of-old"),
        "PRECONDITION_FAILED": broker.url,
    }
    ids = []
    with listening(bus.url, bus.topic) as listener:
        for complaint, url in urls.items():
            with serving(tmp_path, bus.settings | {"identity.messaging.transport_url": url}, init=False) as node:
                ids.append(Cloud(TestApp(node.url)).admin.create("project")["id"])
                eventually(
                    lambda node=node, complaint=complaint: re.search(f"cannot be sent.*{complaint}", node.output())
                )
                assert bus.waiting() == len(ids) and "s3cret" not in node.output()
        url = bus.url.replace(host, f"me:s3cret@127.0.0.1:{refusing.getsockname()[1]},{host}")
        with serving(tmp_path, bus.settings | {"identity.messaging.transport_url": url}, init=False):
            listener.await_resource(ids[-1])
    assert [each["payload"]["resource_info"] for each in listener.heard] == ids
