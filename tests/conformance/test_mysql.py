"""The SQL driver on MySQL 9, from conda-forge."""

import pytest
from webtest import TestApp

from pyramid_identity.drivers.contract import DriverContract
from tests.stores.drivers import driver_of
from tests.stores.mysql_family import MysqlFamilyTests
from tests.support.backends import started
from tests.support.client import Cloud
from tests.support.deployments import serving
from tests.support.servers import MySQL, database, execute

pytestmark = pytest.mark.xdist_group("mysql")


@pytest.fixture(scope="module")
def account():
    """The URL of a user with a password and rights to its databases alone, on a server with MySQL's defaults."""
    with started(MySQL()) as server:
        execute(server.url, "CREATE USER identity IDENTIFIED BY 'secret'")
        execute(server.url, "GRANT ALL ON `identity%`.* TO identity", "CREATE DATABASE identity")
        yield f"mysql://identity:secret@127.0.0.1:{server.port}/identity"


class TestContract(DriverContract):
    @pytest.fixture
    def driver(self, account):
        with database(account, drop=False) as settings:
            yield driver_of(settings)


class TestMySQL(MysqlFamilyTests):
    SERVER, WITHOUT_TLS = MySQL, ("--tls-version=",)


def test_two_nodes_serve_from_it(account, tmp_path):
    settings = {"identity.sql.url": account, "identity.data_dir": tmp_path / "var"}
    with serving(tmp_path, settings) as first, serving(tmp_path, settings, init=False) as second:
        one, other = Cloud(TestApp(first.url)), Cloud(TestApp(second.url))
        reader = one.persona("reader")
        assert other.admin.accepts(reader)
        one.admin.revoke(reader)
        assert not other.admin.accepts(reader)
