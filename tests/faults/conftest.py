"""Faults on real servers, under load. Each test has a database server to itself, which syncs to disk."""

import os
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from webtest import TestApp

from tests.support.backends import go_without, started
from tests.support.client import Cloud
from tests.support.deployments import serving
from tests.support.fixtures import SharedStore
from tests.support.processes import BIN
from tests.support.servers import SERVERS, database

FIRST_RELEASE = "e090f8924524135ea54e5925896c10fbd65b7ea9"  # 1.0.0
SERVER = "main" if os.environ.get("TEST_SERVER") == "waitress" else "granian"


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def start_server(stack):
    return lambda cls, **options: stack.enter_context(started(cls(durable=True, **options)))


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
def serve(stack, tmp_path):
    """Call it for a node on a store that is ready."""

    def start(settings, tools=BIN):
        server = SERVER if tools == BIN else "main"
        process = stack.enter_context(serving(tmp_path, settings, init=False, server=server, tools=tools))
        cloud = Cloud(TestApp(process.url))
        cloud.url, cloud.process = process.url, process
        return cloud

    return start


@pytest.fixture
def start_node(store, serve):
    return lambda: serve(store.settings)


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """The bin folder of a virtual environment with 1.0.0, from the repository's history."""
    source, home = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("release")
    archive = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        go_without("1.0.0 is not in this clone's history")
    subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
    subprocess.run([BIN / "uv", "venv", "-q", "--python", sys.executable, home], check=True)
    wanted = f"{source}[postgresql,mysql]", source / "plugins/mongodb"
    subprocess.run([BIN / "uv", "pip", "install", "-q", "--python", home, *wanted], check=True)
    return home / "bin"


@pytest.fixture
def report(record_property):
    return lambda text: record_property("figures", text)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for outcome in ("passed", "failed"):
        for result in terminalreporter.getreports(outcome):
            for text in (text for name, text in result.user_properties if name == "figures"):
                terminalreporter.write_line(f"{result.head_line}: {text}")
