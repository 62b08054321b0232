import pytest

from pyramid_identity.drivers.contract import DriverContract
from tests.stores.drivers import driver_of


class TestSql(DriverContract):
    @pytest.fixture(params=["sqlite", "postgresql", "mariadb"])
    def driver(self, request, new_store):
        return driver_of(new_store(request.param))
