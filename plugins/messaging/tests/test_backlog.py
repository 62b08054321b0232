"""What is stored while the broker is away. Delivery is tested on RabbitMQ, in tests/conformance and tests/faults."""

import re
import socket
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
from webtest import TestApp

import pyramid_identity
from pyramid_identity.core.access import deletion
from pyramid_identity.drivers import Query
from pyramid_identity.features.messaging import backlog, settings
from pyramid_identity.features.messaging.records import Lease
from pyramid_identity.model.errors import SetupError, Unavailable
from tests.support.client import Cloud, login_body
from tests.support.deployments import command_here, write_ini
from tests.support.fixtures import SharedStore
from tests.support.servers import eventually

URL, SECRET = "identity.messaging.transport_url", "hunter2"


@pytest.fixture(scope="module")
def away():
    """The URL of a port that refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"rabbit://openstack:{SECRET}@127.0.0.1:{held.getsockname()[1]}/"


class Node:
    def __init__(self, store, app):
        self.driver, self.cloud = store.identity.stores.main.driver, Cloud(TestApp(app))
        self.admin, self.settings = self.cloud.admin, app.registry.settings

    def take(self):
        """Empty the backlog, and give its messages."""
        rows = self.driver.find(backlog.KIND, Query())
        with backlog.writing(self.driver) as writer:
            for row in rows:
                writer.delete(backlog.KIND, [row["id"]])
        return [row["message"] for row in rows]

    def events(self):
        return [
            (each["event_type"].removeprefix("identity."), each["payload"].get("resource_info")) for each in self.take()
        ]

    def metric(self, name):
        found = re.search(rf"^identity_notifications_{name} (\S+)", self.admin.get("/metrics").text, re.MULTILINE)
        return float(found[1]) if found else 0

    def ini(self, folder, **changes):
        own = {key: value for key, value in self.settings.items() if key.startswith("identity.")}
        return write_ini(folder / "node.ini", own | changes)


@pytest.fixture(scope="module")
def start(new_store, away):
    def start(**options):
        chosen = {URL: away} | {f"identity.messaging.{name}": value for name, value in options.items()}
        app = pyramid_identity.main({}, **store.settings, **chosen)
        stack.callback(app.registry.identity.close)
        stack.callback(app.registry.notifier.stop)
        return Node(store, app)

    with closing(SharedStore(new_store())) as store, ExitStack() as stack:
        yield start


@pytest.fixture(scope="module")
def shared(start):
    return start()


@pytest.fixture
def node(shared):
    shared.take()
    return shared


def test_a_change_is_stored_with_who_made_it_and_a_refused_one_is_not(node):
    answer = node.admin.post("/v3/projects", {"project": {"name": "one"}})
    node.admin.post("/v3/projects", {"project": {"name": "one"}}, status=409)
    (message,) = node.take()
    payload = message["payload"]
    assert (message["publisher_id"], message["priority"]) == (f"identity.{socket.gethostname()}", "INFO")
    assert (message["event_type"], payload["resource_info"]) == (
        "identity.project.created",
        answer.json["project"]["id"],
    )
    assert payload["initiator"]["request_id"] == answer.headers["X-OpenStack-Request-ID"]
    assert payload["initiator"]["user_id"] == node.admin.body["user"]["id"]


def test_a_change_whose_notification_cannot_be_stored_is_not_made(node, monkeypatch):
    def fail(*arguments):
        raise Unavailable("The disk is full.")

    with monkeypatch.context() as patch:
        patch.setattr(backlog, "append", fail)
        node.admin.post("/v3/groups", {"group": {"name": "lost"}}, status=503)
    group = node.admin.create("group", name="lost")
    assert node.events() == [("group.created", group["id"])]


def test_v2_is_announced_too(node):
    tenant = node.admin.post("/v2.0/tenants", {"tenant": {"name": "old"}}).json["tenant"]
    node.admin.delete(f"/v2.0/tenants/{tenant['id']}")
    assert node.events() == [("project.created", tenant["id"]), ("project.deleted", tenant["id"])]


@pytest.mark.parametrize("step", [1, deletion.WRITES_PER_STEP])
def test_a_deleted_domain_announces_each_project_and_user_once_and_no_grant(node, monkeypatch, step):
    monkeypatch.setattr(deletion, "WRITES_PER_STEP", step)
    domain = node.admin.create("domain", enabled=False)
    upper = node.admin.create("project", domain_id=domain["id"])
    lower = node.admin.create("project", parent_id=upper["id"])
    user = node.admin.create("user", domain_id=domain["id"])
    node.admin.grant("member", user=user, project=lower)
    node.admin.create("user", default_project_id=lower["id"])
    node.take()
    node.admin.delete(f"/v3/domains/{domain['id']}")
    *within, as_project, as_domain = node.events()
    assert (as_project, as_domain) == (("project.deleted", domain["id"]), ("domain.deleted", domain["id"]))
    expected = [("project.deleted", upper["id"]), ("project.deleted", lower["id"]), ("user.deleted", user["id"])]
    assert sorted(within) == sorted(expected)


def test_a_command_is_announced_and_a_rotation_of_keys_is_not(node, tmp_path):
    user = node.admin.create("user")
    node.admin.post("/v3/OS-OAUTH1/consumers", {"consumer": {}})
    node.take()
    command_here("keys", "rotate", "--credential", node.ini(tmp_path))
    command_here("reset-password", node.ini(tmp_path), user["id"])
    assert node.events() == [("user.updated", user["id"])]


def test_a_failed_login_is_announced_and_the_caches_have_no_log_to_read(node):
    user = node.admin.create("user")
    node.take()
    revision = node.driver.revision()
    node.cloud.login(user)
    node.cloud.login(user, "wrong", status=401)
    (message,) = eventually(node.take)
    assert (message["event_type"], message["payload"]["outcome"]) == ("identity.authenticate", "failure")
    assert message["payload"]["initiator"]["username"] == user["name"]
    assert node.driver.revision() == revision


def test_what_a_stranger_sends_is_bounded_and_holds_up_nothing(node):
    stranger = {"name": "ü" * 255, "domain": {"name": "nowhere"}, "password": SECRET}
    body = login_body({"password": {"user": stranger}})
    node.cloud.anonymous.post("/v3/auth/tokens", body, headers={"User-Agent": "\0" + "x" * 5000}, status=401)
    (message,) = eventually(node.take)
    initiator = message["payload"]["initiator"]
    assert (initiator["user_name"], initiator["domain_id"]) == (stranger["name"], None)
    assert initiator["host"]["agent"] == "?" + "x" * 254 and SECRET not in str(message)


def test_at_the_limit_changes_are_refused_and_logins_cannot_bring_that_about(node, start, tmp_path):
    node = start(backlog_limit="4", format="BASIC", opt_out="identity.group.created,\n identity.project tag.created")
    user, dropped = node.admin.create("user"), 'dropped_total{cause="backlog"}'
    for _ in range(3):
        node.cloud.login(user, "wrong", status=401)
    eventually(lambda: node.metric(dropped) >= 2 and node.metric("waiting") == 2)
    node.admin.create("role"), node.admin.create("role")
    assert "waiting for the message broker" in node.admin.delete(f"/v3/users/{user['id']}", status=503).text
    node.admin.create("group")
    node.admin.revoke(node.cloud.login(user))
    assert node.metric("waiting") == node.metric("limit") == 4 and node.metric("oldest_seconds") > 0

    report = command_here("doctor", node.ini(tmp_path), check=False).output
    assert "Error: The message broker cannot be used" in report and "Changes are refused" in report
    assert SECRET not in report
    assert "This node sends none" in command_here("doctor", node.ini(tmp_path, **{URL: ""}), check=False).output
    command_here("reset-password", node.ini(tmp_path), user["id"])
    assert node.take()[-1]["payload"] == {"resource_info": user["id"]}
    node.admin.delete(f"/v3/users/{user['id']}")
    assert not node.driver.find(Lease.kind, Query()), "nothing is written for a broker that is away"


@pytest.mark.parametrize(
    ("url", "told"),
    [
        (f"kafka://me:{SECRET}@127.0.0.1/", "no installed plugin sends to kafka://"),
        (f'"rabbit://me:{SECRET}@127.0.0.1/"', "without quotes"),
        ("rabbit:///", "must be rabbit://USER:PASSWORD@HOST"),
        (f"rabbit://me:{SECRET}@127.0.0.1:port/", "must be rabbit://"),
        *((f"rabbit://me:{SECRET}{sign}x@127.0.0.1/", "%-encoded") for sign in "/,?#["),
        (f"rabbit://me:{SECRET}%2Fx@127.0.0.1/", "with a / in it"),
        (f"rabbit://me:{SECRET}@127.0.0.1/?durable=true", "durable is not an option"),
        (f"rabbit://me:{SECRET}@127.0.0.1/?ssl=perhaps", "wrong value"),
    ],
)
def test_a_wrong_url_is_named_without_its_password(node, tmp_path, url, told):
    report = command_here("doctor", node.ini(tmp_path, **{URL: url}), check=False).output
    assert told in report and SECRET not in report


def test_without_the_plugin_the_start_says_what_to_install(start, monkeypatch):
    monkeypatch.setattr(settings, "entry_points", lambda group: [])
    with pytest.raises(SetupError, match=r"pip install \. \./plugins/messaging"):
        start()


def test_a_cloud_without_the_setting_loads_none_of_it(node, tmp_path):
    load = "import sys, pyramid.paster; pyramid.paster.get_app(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", load, node.ini(tmp_path, **{URL: ""})], text=True)
    assert not re.search(r"oslo_messaging|kombu|messaging\.(serving|changes|threads)", loaded)
