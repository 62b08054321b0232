"""Faults on real servers, under load. Each test has a database server to itself, which syncs to disk."""

from contextlib import ExitStack, closing

import pytest
from webtest import TestApp

from tests.support.backends import go_without
from tests.support.client import Cloud
from tests.support.deployments import serving
from tests.support.fixtures import SharedStore
from tests.support.servers import SERVERS, Missing, database


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def start_server(stack):
    def start(cls, **options):
        try:
            return stack.enter_context(cls(durable=True, **options))
        except Missing as reason:
            go_without(reason)

    return start


@pytest.fixture
def server(backend, start_server):
    return start_server(SERVERS[backend]) if backend in SERVERS else None


@pytest.fixture
def empty(server, stack, tmp_path):
    """The settings of an empty store."""
    chosen = stack.enter_context(database(server.url, drop=False)) if server else {}
    return {"identity.data_dir": str(tmp_path / "var"), **chosen}


@pytest.fixture
def store(empty):
    with closing(SharedStore(empty)) as store:
        store.close()
        yield store


@pytest.fixture
def start_node(store, stack, tmp_path):
    def start():
        process = stack.enter_context(serving(tmp_path, store.settings, init=False))
        cloud = Cloud(TestApp(process.url))
        cloud.url, cloud.process = process.url, process
        return cloud

    return start


@pytest.fixture
def report(record_property):
    return lambda text: record_property("figures", text)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for outcome in ("passed", "failed"):
        for result in terminalreporter.getreports(outcome):
            for text in (text for name, text in result.user_properties if name == "figures"):
                terminalreporter.write_line(f"{result.head_line}: {text}")
