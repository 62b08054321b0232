"""PostgreSQL behind PgBouncer, over TLS, and when it stops being the primary."""

import shutil
from contextlib import closing

import pytest
import sqlalchemy as sa
from webtest import TestApp

from pyramid_identity.drivers import SetupError, Unavailable
from pyramid_identity.drivers.contract import DriverContract
from pyramid_identity.drivers.contract.samples import THING, fill, ids, thing, writing
from tests.stores.drivers import driver_of
from tests.stores.mysql_family import assert_a_hung_writer_loses_the_lock
from tests.support.backends import started
from tests.support.certificates import certificate
from tests.support.client import Cloud
from tests.support.fixtures import SharedStore
from tests.support.servers import PgBouncer, Postgres, database, eventually, execute


@pytest.fixture(scope="module")
def server():
    with started(Postgres()) as server:
        yield server


@pytest.fixture(scope="module")
def bouncer(server):
    with started(PgBouncer(server.url)) as bouncer:
        yield bouncer


@pytest.fixture
def pooled(bouncer):
    with database(bouncer.url, drop=False) as settings:
        yield settings


@pytest.fixture(params=["server", "bouncer"])
def settings(request):
    with database(request.getfixturevalue(request.param).url, drop=False) as settings:
        yield settings | {"identity.sql.timeout": 2}


class TestBehindPgBouncer(DriverContract):
    @pytest.fixture
    def driver(self, pooled):
        return driver_of(pooled | {"identity.sql.timeout": 2})


def test_the_service_runs_behind_pgbouncer(pooled, tmp_path):
    with closing(SharedStore(pooled | {"identity.data_dir": str(tmp_path)})) as store:
        cloud = Cloud(TestApp(store.app({})))
        reader = cloud.persona("reader")
        assert cloud.admin.accepts(reader)
        cloud.admin.revoke(reader)
        assert not cloud.admin.accepts(reader)


def test_time_outs_bind_every_transaction_and_no_other_client(settings):
    show = "SELECT current_setting('statement_timeout'), current_setting('enable_seqscan')"
    with closing(driver_of(settings)) as driver:
        driver.migrate([THING])
        for _ in range(5):
            assert driver._reading.fetch(show, ()) == [("1600ms", "off")]
            with writing(driver) as writer:
                assert writer._connection.execute(show).fetchall() == [("1600ms", "off")]
                assert execute(settings["identity.sql.url"], show) == [("0", "on")]
            assert execute(settings["identity.sql.url"], show) == [("0", "on")]


def test_statement_mode_is_named_at_the_start(server):
    with started(PgBouncer(server.url, "statement")) as bouncer:
        driver = driver_of({"identity.sql.url": bouncer.url})
        for step in (driver.migrate, driver.check):
            with pytest.raises(SetupError, match="statement pooling mode"):
                step([THING])


def test_a_node_that_hangs_loses_the_lock(settings, monkeypatch):
    monkeypatch.setattr("pyramid_identity.drivers.sql.databases.postgresql.IDLE_TRANSACTION_SECONDS", 3)
    with closing(driver_of(settings)) as hung, closing(driver_of(settings)) as other:
        assert_a_hung_writer_loses_the_lock(hung, other)


def reconfigure(server, **values):
    changes = (f"ALTER SYSTEM SET {name} = '{value}'" for name, value in values.items())
    execute(server.url, *changes, "SELECT pg_reload_conf()")
    for name, value in values.items():
        eventually(lambda: execute(server.url, f"SHOW {name}") == [(str(value),)])  # noqa: B023 (called at once)


def test_a_server_that_turns_read_only_vouches_for_nothing_meanwhile(server, settings):
    with closing(driver_of(settings)) as driver:
        driver.migrate([THING])
        fill(driver, thing("a"))
        driver.ping()
        reconfigure(server, default_transaction_read_only="on")
        try:
            for use in (driver.revision, lambda: ids(driver), lambda: fill(driver, thing("b"))):
                with pytest.raises(Unavailable):
                    use()
            with pytest.raises(SetupError, match="read-only"):
                driver.check([THING])
        finally:
            reconfigure(server, default_transaction_read_only="off")
        fill(driver, thing("c"))
        assert ids(driver) == ["a", "c"]


def test_tls_options_take_effect(server):
    def connect(host, **query):
        url = sa.make_url(server.url).set(host=host, query={name: str(value) for name, value in query.items()})
        driver_of({"identity.sql.url": str(url)}).migrate([])

    with pytest.raises(SetupError, match="does not support SSL"):
        connect("localhost", sslmode="require")
    (authority, _), (other, _) = certificate(server.home, "ca"), certificate(server.home, "other")
    shown, key = certificate(server.home, "server", "ca")
    if server.user:
        shutil.chown(key, server.user)
    reconfigure(server, ssl_cert_file=shown, ssl_key_file=key, ssl="on")
    connect("localhost", sslmode="verify-full", sslrootcert=authority)
    with pytest.raises(SetupError, match="does not match host name"):
        connect("127.0.0.1", sslmode="verify-full", sslrootcert=authority)
    with pytest.raises(SetupError, match="certificate verify failed"):
        connect("localhost", sslmode="verify-ca", sslrootcert=other)
