"""How many connections a process holds, as the server counts them."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from pyramid_identity.drivers import Contention
from pyramid_identity.drivers.contract.samples import THING, fill, ids, thing
from tests.stores.drivers import driver_of
from tests.support.servers import eventually, execute

pytestmark = pytest.mark.parametrize("backend", ["postgresql", "mariadb"])
SLEEP = {"postgresql": "SELECT pg_sleep(%s)", "mariadb": "SELECT SLEEP(%s)"}
COUNT = {
    "postgresql": "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() "
    "AND application_name = 'pyramid_identity'",
    "mariadb": "SELECT count(*) FROM information_schema.processlist WHERE db = DATABASE() AND info IS NULL",
}


def test_a_stall_opens_no_more_than_the_setting_and_idle_ones_close(backend, new_store, monkeypatch):
    monkeypatch.setattr("pyramid_identity.drivers.sql.pool.IDLE_SECONDS", 3)
    settings = new_store(backend) | {"identity.sql.connections": 5}

    def count():
        return execute(settings["identity.sql.url"], COUNT[backend])[0][0]

    with closing(driver_of(settings)) as driver, ThreadPoolExecutor(12) as threads:
        driver.migrate([THING])
        fill(driver, thing("a"))
        list(threads.map(lambda _: driver._reading.fetch(SLEEP[backend], [0.3]), range(12)))
        assert count() == 5
        eventually(lambda: count() == 2, seconds=20)
        assert ids(driver) == ["a"]


def test_a_read_gives_up_waiting_for_a_connection(backend, new_store):
    settings = new_store(backend) | {"identity.sql.connections": 2, "identity.sql.timeout": 2}
    with closing(driver_of(settings)) as driver:
        driver.migrate([THING])
        with pytest.raises(Contention):
            driver._reading._run(lambda _: ids(driver))
        assert ids(driver) == []
