from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pymongo
import pytest
from pyramid_identity_mongodb.documents import name_of
from transaction import TransactionManager

from pyramid_identity.drivers import Invalid, SetupError
from pyramid_identity.drivers.contract.samples import THING, fill, ids, thing
from tests.stores.drivers import driver_of
from tests.support.backends import go_without, started
from tests.support.processes import free_port
from tests.support.servers import Missing, MongoDB, eventually

SECRET = "s3cr3t"


def driver_at(url, timeout=2):
    return driver_of({"identity.driver": "mongodb", "identity.mongodb.url": url, "identity.mongodb.timeout": timeout})


@pytest.fixture
def driver(new_store):
    with closing(driver_of(new_store("mongodb"))) as driver:
        driver.migrate([THING])
        yield driver


@pytest.fixture
def database(driver):
    with pymongo.MongoClient(driver.config.options["url"]) as client:
        yield client.get_default_database()


def test_a_server_that_is_no_replica_set_is_refused_with_the_remedy():
    try:
        with MongoDB(replica_set=None) as server:
            for query, timeout in (("", 30), ("?replicaSet=rs", 2)):
                driver = driver_at(f"{server.url}identity{query}", timeout)
                with closing(driver), pytest.raises(SetupError, match=r"--replSet.*rs\.initiate"):
                    driver.migrate([THING])
            assert "identity" not in str(server.admin("listDatabases")["databases"])
    except Missing as reason:
        go_without(reason)


@pytest.mark.parametrize(
    ("url", "complaint"),
    [
        (SECRET, "must be a URL"),
        (f"mongodb://me:{SECRET}@127.0.0.1:PORT", "database's name"),
        (f"mongodb://me:a@{SECRET}@127.0.0.1:PORT/identity", "percent-encode"),
        (f"mongodb://me:{SECRET}/a@127.0.0.1:PORT/identity", "percent-encode"),
        (f"mongodb://me:{SECRET}%zz@127.0.0.1:PORT/identity", "percent-encode"),
        (f"mongodb://127.0.0.1:{SECRET}/identity", "ports"),
        (f"mongodb://me:{SECRET}@127.0.0.1:PORT/identity", "refused"),
        (f"mongodb://me:{SECRET}@127.0.0.1:PORT/identity?ssl=True", "ssl, which"),
        (f"mongodb://me:{SECRET}@127.0.0.1:PORT/identity?w=1;ssl_ca_certs=ca.pem", "ssl_ca_certs, which"),
        (f"mongodb://127.0.0.1:PORT/identity?tlsKeyPassword={SECRET}", "tlskeypassword, which"),
        ("mongodb://127.0.0.1:PORT/identity?tlsCAFile=missing.pem", "tlscafile that cannot be read"),
    ],
)
def test_a_url_that_cannot_work_is_refused_without_its_password(url, complaint, caplog):
    with (
        pytest.raises(SetupError, match=f"identity.mongodb.url.*{complaint}") as refusal,
        closing(driver_at(url.replace("PORT", str(free_port())))) as driver,
    ):
        driver.check([THING])
    assert SECRET not in f"{refusal.value} {caplog.text}"


def test_the_url_cannot_weaken_reads_or_writes(driver):
    url = driver.config.options["url"]
    weak = f"{url}{'&' if '?' in url else '?'}w=1&readPreference=secondaryPreferred&readConcernLevel=available"
    with closing(driver_at(weak, timeout=30)) as weakened:
        collection = weakened._connected().collection("identity_revision")
        assert collection.write_concern.document["w"] == "majority"
        assert collection.read_preference == pymongo.ReadPreference.PRIMARY
        assert collection.read_concern.level in ("majority", "linearizable")


def test_the_lock_of_a_node_that_is_gone_is_taken_over(driver):
    manager = TransactionManager(explicit=True)
    manager.begin()
    with closing(type(driver)(driver.config)) as dying:
        dying.begin(manager).create(THING, [thing("never committed")])
        for server in dying._connected().client._topology._servers.values():
            server.pool.reset()  # closes its sockets without a word, as a kill does
        fill(driver, thing("a"))
        manager.abort()
    assert ids(driver) == ["a"]


def test_a_record_past_the_size_of_a_document_is_bad_input(driver):
    with pytest.raises(Invalid, match="16 MiB"):
        fill(driver, thing("a", note="x" * (17 << 20)))


def test_a_missing_index_stops_the_start_until_init_adds_it(driver, database):
    database.identity_contract_thing.drop_index("name_1_group_1")
    with pytest.raises(SetupError, match="pyramid-identity init"):
        driver.check([THING])
    driver.migrate([THING])
    assert database.identity_contract_thing.index_information()["name_1_group_1"]["unique"]


def test_a_newer_database_is_refused_untouched(driver, database):
    database.identity_contract_thing.drop()
    database.identity_revision.update_one({}, {"$inc": {"schema": 1}})
    for step in (driver.check, driver.migrate):
        with pytest.raises(SetupError, match="newer"):
            step([THING])
    assert database.list_collection_names() == ["identity_revision"]


def test_idle_connections_close(monkeypatch):
    monkeypatch.setattr("pyramid_identity_mongodb.connection.IDLE_SECONDS", 2)
    monitors, options = 2, "heartbeatFrequencyMS=500"
    with started(MongoDB()) as server, closing(driver_at(f"{server.url}identity?{options}")) as driver:

        def count():
            steps = [{"$currentOp": {"idleConnections": True}}, {"$match": {"appName": "pyramid_identity"}}]
            return len(server.admin("aggregate", pipeline=steps, cursor={})["cursor"]["firstBatch"])

        driver.migrate([THING])
        fill(driver, thing("a"))
        things = driver._connected().database[name_of(THING)]
        with ThreadPoolExecutor(12) as threads:
            list(threads.map(lambda _: things.find_one({"$where": "sleep(300) || true"}), range(12)))
        assert count() > monitors + 5
        eventually(lambda: count() <= monitors, seconds=30)
