import pytest

from pyramid_identity.drivers.contract import DriverContract
from tests.stores.drivers import driver_of


class TestMongoDB(DriverContract):
    @pytest.fixture
    def driver(self, new_store):
        return driver_of(new_store("mongodb"))
