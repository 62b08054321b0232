"""The servers under load, each filled alike through the API."""

import tempfile
from contextlib import ExitStack, contextmanager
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
    def __init__(self, name, process, settings):
        self.name, self.process, self.url, self.settings = name, process, process.url, settings
        self.cloud = cloud = Cloud(TestApp(self.url))
        self.admin = admin = cloud.admin
        self.member = admin.named("role", "member")
        for number in range(SERVICES):
            service = admin.create("service", type=f"type-{number}", name=f"service-{number}")
            for interface in ("public", "internal", "admin"):
                url = f"https://{interface}.service-{number}.example/v2/$(project_id)s"
                admin.create("endpoint", service_id=service["id"], interface=interface, url=url, region_id="RegionOne")
        pairs = [(admin.create("user", domain_id="default"), admin.create("project")) for _ in range(USERS)]
        for user, project in pairs:
            admin.grant(self.member, user=user, project=project)
        self.members = [cloud.login(user, project=project) for user, project in pairs]
        self.unscoped = [cloud.login(user) for user, _ in pairs]

    def worker_megabytes(self, measure):
        """Of the largest worker. "rss" counts shared pages in full, and "pss" divides them among their users."""
        server = psutil.Process(self.process.pid)
        return max(getattr(process.memory_full_info(), measure) for process in server.children() or [server]) / 1e6


@contextmanager
def started(name, more_settings=None, config=""):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="identity-bench-")))
        backend, server = SETUPS.get(name, SETUPS[OURS])
        settings = stack.enter_context(fresh_store(backend))
        if name == KEYSTONE:
            process = stack.enter_context(keystone(folder, settings["identity.sql.url"], config))
        else:
            process = stack.enter_context(serving(folder, settings | (more_settings or {}), server=server))
        yield Target(name, process, settings)
