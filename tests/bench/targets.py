"""The servers under load, each filled alike through the API."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from copy import copy
from pathlib import Path

import psutil
from webtest import TestApp

from tests.conformance.keystone import keystone
from tests.support.backends import fresh_store
from tests.support.client import Cloud
from tests.support.deployments import serving

USERS, SERVICES = 200, 10

KEYSTONE, OURS, WAITRESS = "Keystone 30", "PostgreSQL", "waitress"
# Ours, by the name of their column: the backend and the server.
SETUPS = {
    OURS: ("postgresql", "granian"),
    "SQLite": ("sqlite", "granian"),
    "MongoDB": ("mongodb", "granian"),
    WAITRESS: ("postgresql", "main"),
}


class Target:
    def __init__(self, name, process, settings, users):
        self.name, self.process, self.url, self.settings = name, process, process.url, settings
        self.cloud = cloud = Cloud(TestApp(self.url))
        self.admin = admin = cloud.admin
        self.member = admin.named("role", "member")
        for number in range(SERVICES):
            service = admin.create("service", type=f"type-{number}", name=f"service-{number}")
            for interface in ("public", "internal", "admin"):
                url = f"https://{interface}.service-{number}.example/v2/$(project_id)s"
                admin.create("endpoint", service_id=service["id"], interface=interface, url=url, region_id="RegionOne")
        self.pairs = self.enrol(users, self.member)
        self.members = in_parallel(lambda pair: cloud.login(pair[0], project=pair[1]), self.pairs)
        self.unscoped = in_parallel(lambda pair: cloud.login(pair[0]), self.pairs)
        self.unseen = []  # tokens that were never validated

    def enrol(self, count, role):
        """New users, each with the role on a new project."""

        def pair(_):
            user, project = self.admin.create("user", domain_id="default"), self.admin.create("project")
            self.admin.grant(role, user=user, project=project)
            return user, project

        return in_parallel(pair, range(count))

    def worker_megabytes(self, measure):
        """Of the largest worker. "rss" counts shared pages in full, and "pss" divides them among their users."""
        return max(getattr(process.memory_full_info(), measure) for process in workers_of(self.process)) / 1e6


def workers_of(process):
    server = psutil.Process(process.pid)
    return server.children() or [server]


def in_parallel(work, items):
    with ThreadPoolExecutor(4) as threads:
        return list(threads.map(work, items))


@contextmanager
def started(name, more_settings=None, config="", users=USERS, workers=2):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="identity-bench-")))
        backend, server = SETUPS.get(name, SETUPS[OURS])
        settings = stack.enter_context(fresh_store(backend))
        if name == KEYSTONE:
            process = stack.enter_context(keystone(folder, settings["identity.sql.url"], config))
        else:
            settings |= more_settings or {}
            process = stack.enter_context(serving(folder, settings, server=server, workers=workers))
        yield Target(name, process, settings, users)


@contextmanager
def beside(target, settings, workers=2):
    """Another node on the same store."""
    with (
        tempfile.TemporaryDirectory(prefix="identity-bench-") as folder,
        serving(Path(folder), settings, init=False, server="granian", workers=workers) as process,
    ):
        node = copy(target)
        node.process, node.url, node.unseen = process, process.url, []
        yield node
