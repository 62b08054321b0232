"""What `import-keystone` makes of a keystone.conf that sends notifications."""

from contextlib import closing

import pytest

from pyramid_identity.assembly import opened
from pyramid_identity.features.messaging import backlog
from tests.keystone.small_keystone import SmallKeystone
from tests.support.deployments import command_here, write_ini

SENDING = "[oslo_messaging_notifications]\ndriver = messagingv2\n"


@pytest.fixture
def keystone(tmp_path):
    return SmallKeystone(tmp_path)


@pytest.fixture
def run(keystone, tmp_path):
    def run(*flags, lines=()):
        ini = write_ini(tmp_path / "identity.ini", {})
        ini.write_text(ini.read_text().replace("\n\n", "\n".join(["", *lines, "\n"]), 1))
        report = command_here("import-keystone", *flags, keystone.conf, ini).output
        assert "hunter" not in report
        return report

    return run


def lines_of(report):
    return [line.strip() for line in report.splitlines() if line.startswith("  identity.messaging.")]


def test_its_lines_work_in_the_ini_and_are_then_not_given_again(keystone, run, tmp_path):
    keystone.configure(f"""
[DEFAULT]
transport_url = rabbit://open%40stack:hunter@2@127.0.0.1:1,other:hunter:2@[::1]:1/cell?heartbeat_rate=4
control_exchange = openstack
notification_format = basic
notification_opt_out = identity.user.created
notification_opt_out = identity.project tag.created
notification_opt_out = identity.role.created,identity.role.deleted
default_publisher_id = north
{SENDING}driver = log
topics = notifications,barbican_notifications
[oslo_messaging_rabbit]
rabbit_quorum_queue = True
ssl_ca_file = /etc/ssl/our ca.pem
rabbit_qos_prefetch_count = 5
""")
    report = run("--dry-run")
    assert lines_of(report) == [
        "identity.messaging.transport_url = rabbit://open%%40stack:PASSWORD@127.0.0.1:1,other:PASSWORD@[::1]:1/cell"
        "?rabbit_quorum_queue=True&ssl_ca_file=/etc/ssl/our+ca.pem&heartbeat_rate=4",
        "identity.messaging.exchange = openstack",
        "identity.messaging.topics = notifications,barbican_notifications",
        "identity.messaging.format = basic",
        "identity.messaging.opt_out = identity.user.created identity.project tag.created",
        "identity.messaging.publisher_id = north",
    ]
    idle = report.partition("Without effect")[2]
    assert all(part in idle for part in ("driver log", "identity.role.created,", "rabbit_qos_prefetch_count"))
    assert "rabbit_quorum_queue" not in idle and "./plugins/messaging" in report

    assert not lines_of(run("--dry-run", lines=lines_of(report)))
    with opened(tmp_path / "identity.ini") as identity, closing(identity.features["messaging"].publisher()) as sender:
        assert not list(sender.diagnose()), "the queues are durable"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[DEFAULT]\ntransport_url = rabbit://me:hunter2@bus/", []),
        (f"{SENDING}transport_url = kafka://me:hunter2@bus/", []),
        (
            f"[DEFAULT]\ntransport_url = rabbit://rpc/\nnotification_opt_out =\n{SENDING}transport_url = rabbit://bus/",
            ["transport_url = rabbit://bus/", "opt_out = none"],
        ),
        ("[DEFAULT]\nnotification_driver = messaging", ["transport_url = rabbit://localhost/"]),
        *(
            (f"{SENDING}transport_url = rabbit://me:hunter{sign}hunter@bus/", ["transport_url = (as in keystone.conf)"])
            for sign in "/,?"
        ),
    ],
)
def test_the_broker_is_the_one_that_keystone_notifies(keystone, run, text, expected):
    keystone.configure(text)
    report = run("--dry-run")
    assert lines_of(report) == [f"identity.messaging.{line}" for line in expected]
    assert ("RabbitMQ alone" in report) == ("kafka" in text)


def test_an_import_announces_nothing_and_drops_what_a_rehearsal_left(keystone, run, tmp_path):
    def waiting():
        with opened(ini) as identity:
            return backlog.extent(identity.stores.main.driver).size

    ini, lines = tmp_path / "identity.ini", ["identity.messaging.transport_url = rabbit://127.0.0.1:1/"]
    keystone.project("p-gone", "gone")
    run(lines=lines)
    assert waiting() == 0
    command_here("reset-password", ini)
    assert waiting() == 1
    keystone.sql("DELETE FROM project WHERE id = 'p-gone'")
    run("--replace", "--yes", lines=lines)
    assert waiting() == 0
