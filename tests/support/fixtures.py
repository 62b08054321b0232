"""Fixtures. Every test starts from a store as `init` leaves it."""

from contextlib import ExitStack
from pathlib import Path

import pytest
from webtest import TestApp

import pyramid_identity
from pyramid_identity.assembly import assemble
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.upkeep import bootstrap
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.record import RECORDS
from tests.openapi.contract import watched
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import CHEAP_HASHES, serving

URL = "http://localhost"


class SharedStore:
    """One store for a whole run, since making a schema and an application takes longer than most tests."""

    def __init__(self, settings):
        self.settings = CHEAP_HASHES | settings
        self.identity = assemble(Configuration(self.settings, Path.cwd()))
        bootstrap.initialise(self.identity, PASSWORD, URL, URL)
        self._apps = {}
        self._pristine = self.contents()

    def contents(self):
        """Every record, to show that a refused request wrote nothing."""
        with self.identity.transaction() as unit:
            return {cls: list(unit.find(cls)) for cls in RECORDS.values() if cls is not Change}

    def reset(self):
        with self.identity.transaction() as unit:
            for cls, records in self.contents().items():
                unit.erase(*(record for record in records if record not in self._pristine[cls]))
                unit.insert(*(record for record in self._pristine[cls] if record not in records))

    def app(self, settings):
        key = tuple(sorted(settings.items()))
        if key not in self._apps:
            self._apps[key] = watched(pyramid_identity.main({}, **(self.settings | settings)))
        return self._apps[key]

    def close(self):
        for identity in (self.identity, *(app.registry.identity for app in self._apps.values())):
            identity.close()


@pytest.fixture(scope="session")
def shared_store(new_store):
    store = SharedStore(new_store())
    yield store
    store.close()


@pytest.fixture
def store(shared_store):
    shared_store.reset()
    yield shared_store
    shared_store.close()


@pytest.fixture
def deploy(store):
    """`deploy({"identity.x": "y"})` gives a node with those settings. The nodes of a test share one store."""
    return lambda settings=None: Cloud(TestApp(store.app(settings or {})))


@pytest.fixture
def cloud(deploy):
    return deploy()


@pytest.fixture
def admin(cloud):
    return cloud.admin


@pytest.fixture
def serve(new_store, tmp_path):
    """Like `deploy`, but each node is a real pserve process, which the cloud has as `process`, with its `url`."""
    shared, started = new_store(), []

    def start(settings=None, server="main"):
        process = stack.enter_context(serving(tmp_path, shared | (settings or {}), not started, server))
        started.append(process)
        cloud = Cloud(TestApp(process.url))
        cloud.process, cloud.url = process, process.url
        return cloud

    with ExitStack() as stack:
        yield start


@pytest.fixture
def store_calls(cloud, monkeypatch):
    """The names of the calls that reach the store: reads, in a transaction or not, and `begin`."""
    calls = []

    def watch(target, name):
        call = getattr(target, name)

        def noted(*arguments):
            calls.append(name)
            result = call(*arguments)
            if name == "begin":
                watch(result, "find")
            return result

        monkeypatch.setattr(target, name, noted)

    for name in ("find", "revision", "begin"):
        watch(cloud.app.app.registry.identity.stores.main.driver, name)
    return calls
