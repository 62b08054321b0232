"""The stores that tests run on.

TEST_BACKEND picks the store of the HTTP suite: sqlite (the default), postgresql, mariadb or mongodb.
TEST_POSTGRESQL_URL, TEST_MARIADB_URL and TEST_MONGODB_URL name a server of one's own, where tests may create
databases. Any other server is started when first needed, once for the whole run.
"""

import os
import tempfile
import threading
from contextlib import ExitStack, contextmanager
from functools import cache
from xmlrpc.client import ServerProxy
from xmlrpc.server import SimpleXMLRPCServer

import pytest

from tests.support.servers import SERVERS, Missing, database

BACKENDS = ("sqlite", *SERVERS)
CHOSEN = os.environ.get("TEST_BACKEND", "").strip().lower() or "sqlite"


def own_server(backend):
    return os.environ.get(f"TEST_{backend.upper()}_URL")


@contextmanager
def fresh_store(backend, durable=True):
    """Outside pytest: the settings of an empty store, on a server that lasts as long as the block."""
    with ExitStack() as stack:
        settings = {"identity.data_dir": stack.enter_context(tempfile.TemporaryDirectory(prefix="identity-"))}
        if backend != "sqlite":
            url = own_server(backend) or stack.enter_context(SERVERS[backend](durable)).url
            settings |= stack.enter_context(database(url))
        yield settings


def go_without(reason):
    """Skip a test whose server cannot be had. In CI that is a failure."""
    if os.environ.get("CI"):
        pytest.fail(str(reason), pytrace=False)
    pytest.skip(str(reason))


@contextmanager
def started(server):
    """Enter the block of a server that a test has to itself, or go without."""
    with ExitStack() as stack:
        try:
            entered = stack.enter_context(server)
        except Missing as reason:
            go_without(reason)
        yield entered


class Keeper:
    """Owns the servers of a run. It lives in pytest's main process, since xdist's workers end at any time."""

    def __init__(self):
        self.stack = ExitStack()
        self.find = cache(self._start)
        self.address = cache(self._listen)

    def _start(self, backend):
        try:
            return {"url": self.stack.enter_context(SERVERS[backend]()).url}
        except Missing as reason:
            return {"missing": str(reason)}

    def _listen(self):
        listener = self.stack.enter_context(SimpleXMLRPCServer(("127.0.0.1", 0), logRequests=False))
        listener.register_function(self.find, "find")
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        self.stack.callback(listener.shutdown)
        return f"http://127.0.0.1:{listener.server_address[1]}"


KEEPER = pytest.StashKey()


def pytest_configure(config):
    if CHOSEN not in BACKENDS:
        raise pytest.UsageError(f"TEST_BACKEND must be one of {', '.join(BACKENDS)}")
    if hasattr(config, "workerinput"):
        config.stash[KEEPER] = ServerProxy(config.workerinput["keeper"])
    else:
        config.stash[KEEPER] = keeper = Keeper()
        config.add_cleanup(keeper.stack.close)


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    node.workerinput["keeper"] = node.config.stash[KEEPER].address()


def pytest_report_header():
    return f"backend: {CHOSEN}"


@pytest.fixture(scope="session")
def server_url(pytestconfig):
    """Call it for the URL of the run's server of a backend."""

    def find(backend):
        if url := own_server(backend):
            return url
        found = pytestconfig.stash[KEEPER].find(backend)
        return found.get("url") or go_without(found["missing"])

    return find


@pytest.fixture(scope="session")
def new_store(server_url, tmp_path_factory):
    """Call it for the settings of a new, empty store: on the backend named, or else that of the HTTP suite."""

    def create(backend=CHOSEN):
        settings = {"identity.data_dir": str(tmp_path_factory.mktemp("store"))}
        if backend == "sqlite":
            return settings
        # A server that the run started goes with all its databases.
        return settings | stack.enter_context(database(server_url(backend), drop=bool(own_server(backend))))

    with ExitStack() as stack:
        yield create


@pytest.fixture(params=BACKENDS)
def backend(request):
    """Runs a test once for each backend."""
    return request.param
