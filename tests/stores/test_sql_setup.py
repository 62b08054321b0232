"""What an operator meets when pointing the service at a SQL database."""

import sqlite3
import stat
import subprocess
import sys
from contextlib import closing

import pytest
import sqlalchemy as sa

from pyramid_identity.drivers import Invalid, SetupError, Unavailable
from pyramid_identity.drivers.contract.samples import THING, fill, ids, thing, writing
from tests.stores.drivers import driver_of
from tests.support.fixtures import SharedStore
from tests.support.processes import free_port
from tests.support.servers import execute

SECRET = "s3cr3t"
on_servers = pytest.mark.parametrize("backend", ["postgresql", "mariadb"])


@pytest.fixture
def settings(backend, new_store):
    return new_store(backend)


@pytest.fixture
def driver(settings):
    with closing(driver_of(settings)) as driver:
        driver.migrate([THING])
        yield driver


def drop_connections(url):
    if url.startswith("postgres"):
        others = "datname = current_database() AND pid <> pg_backend_pid()"
        ended = execute(url, f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE {others}")
    else:
        ended = execute(url, "SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND info IS NULL")
        execute(url, *(f"KILL {id}" for (id,) in ended))
    assert ended


@pytest.mark.parametrize(
    ("url", "complaint"),
    [
        (SECRET, "must be a URL"),
        (f"postgresql://me:{SECRET}/identity", "must be a URL"),
        (f"oracle://me:{SECRET}@127.0.0.1/identity", "must begin with"),
        (f"postgresql://me:a@{SECRET}@127.0.0.1/identity", "%40"),
        (f"mysql://me:a@{SECRET}/b@127.0.0.1/identity", "%40"),
        (f"mysql://me:{SECRET}@127.0.0.1", "must name a database"),
        ("sqlite://", "in memory"),
        ("sqlite:///:memory:", "in memory"),
        ("sqlite:///file:x?mode=memory&uri=true", "no host or query"),
        ("sqlite://var/identity.db", "sqlite:///relative"),
    ],
)
def test_a_url_that_cannot_work_is_refused_without_being_repeated(url, complaint):
    with pytest.raises(SetupError, match=f"identity.sql.url.*{complaint}") as refusal:
        driver_of({"identity.sql.url": url})
    assert SECRET not in str(refusal.value)


@pytest.mark.parametrize("scheme", ["postgresql", "postgres", "postgresql+psycopg2", "mysql", "mariadb+pymysql"])
@pytest.mark.parametrize("query", ["", "?no_such_option=1"])
def test_an_unreachable_server_is_named_and_its_password_is_not(scheme, query, caplog):
    address = f"127.0.0.1:{free_port()}"
    driver = driver_of({"identity.sql.url": f"{scheme}://me:{SECRET}@{address}/identity{query}"})
    with pytest.raises(SetupError, match=f"{address}.*{'no_such_option' if query else 'refused'}") as refusal:
        driver.check([THING])
    with pytest.raises(Unavailable) as failure:
        driver.ping()
    assert SECRET not in f"{refusal.value} {failure.value} {caplog.text}"
    assert address not in str(failure.value)


@pytest.mark.parametrize(("extra", "module"), [("postgresql", "psycopg"), ("mysql", "pymysql")])
def test_a_missing_module_is_named_with_its_extra(extra, module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, f"pyramid_identity.drivers.sql.databases.{extra}", raising=False)
    with pytest.raises(SetupError, match=rf"{module}.*pip install '.\[{extra}\]'"):
        driver_of({"identity.sql.url": f"{extra}://127.0.0.1/identity"})


def test_the_core_runs_without_any_server_library(tmp_path):
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["pymongo", "bson", "psycopg", "pymysql"]))
from webtest import TestApp
from tests.support.client import Cloud
from tests.support.fixtures import SharedStore
Cloud(TestApp(SharedStore({{"identity.data_dir": {str(tmp_path)!r}}}).app({{}}))).admin.create("user")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_sqlite_lies_beside_the_ini_and_is_private_and_durable(tmp_path):
    with closing(driver_of({"identity.sql.url": "sqlite:///d\xe4ta no#1/id.db"}, here=tmp_path)) as driver:
        with pytest.raises(SetupError, match="pyramid-identity init"):
            driver.check([THING])
        assert list(tmp_path.iterdir()) == []
        driver.migrate([THING])
        fill(driver, thing("a"))
        modes = {file.name: stat.S_IMODE(file.stat().st_mode) for file in (tmp_path / "d\xe4ta no#1").iterdir()}
        assert modes == dict.fromkeys(["id.db", "id.db-wal", "id.db-shm"], 0o600)
        with writing(driver) as writer:
            assert writer._connection.execute("PRAGMA synchronous").fetchall() == [(2,)]  # FULL


def test_a_file_that_is_no_database_is_refused_and_left_alone(tmp_path):
    file = tmp_path / "identity.db"
    file.write_text("notes\n" * 100)
    driver = driver_of({"identity.data_dir": tmp_path})
    for step in (driver.check, driver.migrate):
        with pytest.raises(SetupError, match="not a database"):
            step([THING])
    assert file.read_text() == "notes\n" * 100


def test_sqlite_in_utf16_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "identity.db")) as connection:
        connection.executescript("PRAGMA encoding = 'UTF-16'; CREATE TABLE other (a)")
    with pytest.raises(SetupError, match="not in UTF-8"):
        driver_of({"identity.data_dir": tmp_path}).migrate([THING])


@pytest.mark.parametrize("backend", ["postgresql"])
@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_postgresql_in_another_encoding_is_refused(settings, encoding):
    url = sa.make_url(settings["identity.sql.url"])
    other = url.set(database=f"{url.database}_other")
    execute(url, f"CREATE DATABASE {other.database} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'")
    try:
        with pytest.raises(SetupError, match=f"{encoding}. Create it with ENCODING 'UTF8'"):
            driver_of({"identity.sql.url": other.render_as_string(hide_password=False)}).migrate([THING])
    finally:
        execute(url, f"DROP DATABASE {other.database} WITH (FORCE)")


@pytest.mark.parametrize("backend", ["mariadb"])
def test_mariadb_needs_no_particular_character_set(settings):
    url = sa.make_url(settings["identity.sql.url"]).update_query_dict({"charset": "utf8"})
    execute(url, "ALTER DATABASE CHARACTER SET latin1")
    with closing(driver_of({"identity.sql.url": url.render_as_string(hide_password=False)})) as driver:
        driver.migrate([THING])
        fill(driver, row := thing("\U0001f600", note="\U0001f601", extra=["\U0001f602"]))
        assert driver.get(THING, "\U0001f600") == row


@on_servers
def test_dropped_connections_fail_nothing(settings, driver):
    fill(driver, thing("a"))
    for use in (driver.revision, lambda: ids(driver), lambda: fill(driver, thing("b"))):
        driver.revision()
        drop_connections(settings["identity.sql.url"])
        use()
    assert ids(driver) == ["a", "b"]


@on_servers
def test_a_connection_dropped_in_mid_write_writes_nothing(settings, driver):
    with pytest.raises(Unavailable), writing(driver) as writer:
        writer.create(THING, [thing("lost")])
        drop_connections(settings["identity.sql.url"])
    fill(driver, thing("kept"))
    assert ids(driver) == ["kept"]


@pytest.mark.parametrize("backend", ["mariadb"])
def test_a_key_that_is_too_long_is_refused_rather_than_cut(driver):
    with pytest.raises(Invalid):
        fill(driver, thing("x" * 256))


@pytest.mark.parametrize("backend", ["postgresql"])
def test_a_missing_index_stops_the_start_until_init_adds_it(settings, driver):
    execute(settings["identity.sql.url"], "DROP INDEX ix_contract_thing_owner")
    with pytest.raises(SetupError, match="pyramid-identity init"):
        driver.check([THING])
    driver.migrate([THING])
    driver.check([THING])


def test_the_first_init_logs_no_error(tmp_path, caplog):
    SharedStore({"identity.data_dir": str(tmp_path / "var")}).close()
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []
