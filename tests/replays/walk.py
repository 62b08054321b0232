"""Random reads, writes, revocations and clock steps. Every node must answer each read as one with no cache does."""

import http.client
import json
import sys
import time
from collections import Counter
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from random import Random
from unittest import mock

import webob
from webtest import TestApp

import pyramid_identity
from pyramid_identity.api.http.formats import timestamp
from tests.replays.clocked import Clock
from tests.support.client import PASSWORD, Client, Cloud, login_body
from tests.support.deployments import write_ini
from tests.support.fixtures import SharedStore
from tests.support.processes import free_port, running

LIFETIME = 600
SETTINGS = {
    "identity.token.lifetime": str(LIFETIME),
    "identity.token.allow_expired": "300",
    "identity.cors.origins": "https://a.example",
    "identity.metrics.token": "scraper-0123456789abcdef",
}
# Each changes some answer, or might.
HEADERS = {
    "Host": ("one.example", "two.example:8443"),
    "Accept": ("application/json", "application/xml", "text/plain"),
    "Origin": ("https://a.example", "https://b.example"),
    "OpenStack-Identity-Access-Rules": ("1.0", "0"),
    "User-Agent": ("nova", "glance"),
    "X-OpenStack-Request-ID": ("req-00000000-0000-4000-8000-000000000000",),
    "Accept-Encoding": ("gzip",),
    "X-Service-Token": ("none",),
}
OF_THE_SERVER = {"date", "server", "x-openstack-request-id", "connection"}


class Node:
    def __init__(self, port):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self.app = TestApp(f"http://127.0.0.1:{port}")

    def ask(self, method, path, headers):
        self.connection.putrequest(method, path, skip_host=True, skip_accept_encoding=True)
        for header in headers.items():
            self.connection.putheader(*header)
        self.connection.endheaders()
        answer = self.connection.getresponse()
        return _comparable(answer.status, answer.getheaders(), answer.read())

    def replays(self):
        headers = {"Authorization": f"Bearer {SETTINGS['identity.metrics.token']}"}
        lines = self.app.get("/metrics", headers=headers).text.splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith("identity_replays_total"))


class Forgetful:
    """The same application, with a cache that keeps nothing and vouches for nothing."""

    def __init__(self, settings):
        self.app = pyramid_identity.main({}, **settings)
        cache = self.app.registry.identity.cache
        cache.values.put = cache.parts.put = cache.answers.put = cache.is_untouched = lambda *_, **__: False
        self.close = self.app.registry.identity.close

    def ask(self, method, path, headers):
        answer = webob.Request.blank(path, method=method, headers=headers).get_response(self.app)
        return _comparable(answer.status_int, answer.headerlist, answer.body)


def _comparable(status, headers, body):
    return status, sorted((name.lower(), value) for name, value in headers if name.lower() not in OF_THE_SERVER), body


@contextmanager
def nodes_on(settings, folder):
    """Two real servers, the node without a cache, and the clock of all three."""
    clock = Clock(folder / "clock")
    clock.move(time.time())
    with ExitStack() as stack:
        stack.enter_context(mock.patch("time.time_ns", clock.time_ns))
        settings = stack.enter_context(closing(SharedStore(settings | SETTINGS))).settings
        nodes = []
        for server in ("granian", "main"):
            ini = write_ini(folder / f"{server}.ini", settings, port := free_port())
            command = [sys.executable, "-m", "tests.replays.clocked", folder / "clock", ini, "--server-name", server]
            stack.enter_context(running(command, port, cwd=Path(__file__).parents[2]))
            nodes.append(Node(port))
            stack.callback(nodes[-1].connection.close)
        yield nodes, stack.enter_context(closing(Forgetful(settings))), clock


class Walk:
    def __init__(self, nodes, forgetful, clock, seed):
        self.nodes, self.forgetful, self.clock, self.random = nodes, forgetful, clock, Random(seed)
        self.statuses, self.history = Counter(), []
        self.log_admin_in()
        admin = self.admin
        self.users = [admin.create("user", domain_id="default") for _ in range(3)]
        self.projects = [admin.create("project") for _ in range(2)]
        self.group, self.roles = admin.create("group"), [admin.named("role", name) for name in ("member", "service")]
        service = admin.create("service", type="compute")
        self.endpoint = admin.create("endpoint", service_id=service["id"], interface="public", url="http://nova")
        for user in self.users:
            admin.grant(self.roles[0], user=user, project=self.projects[0])
        admin.grant(self.roles[1], user=self.users[0], project=self.projects[0])
        admin.grant("admin", group=self.group, project=self.projects[1])
        self.tokens = [(user, self.cloud.login(user, project=self.projects[0]).token) for user in self.users]
        self.questions = [self.new_question() for _ in range(8)]

    def run(self, steps):
        """Most questions have been asked before, or differ from such a one in a single header."""
        acts = [self.log_in] * 4 + [self.rescope, self.delegate, self.revoke, self.change, self.change, self.step_clock]
        for _ in range(steps):
            self.clock.move(0.001)
            act = self.pick(acts)
            self.history.append(act.__name__)
            act()
            self.questions = [*self.questions[2:], self.new_question(), self.variation(self.pick(self.questions))]
            for question in self.questions:
                self.compare(*question)

    def compare(self, method, path, headers):
        right = self.forgetful.ask(method, path, headers)
        self.statuses[right[0]] += 1
        for node in self.nodes:
            assert node.ask(method, path, headers) == right, (method, path, headers, self.history[-8:])

    def pick(self, choices):
        return self.random.choice(choices)

    def token(self):
        return self.pick(self.tokens[-6:])[1]

    def new_question(self):
        subject, user, project = self.token(), self.pick(self.users)["id"], self.pick(self.projects)["id"]
        paths = [
            *["/v3/auth/tokens"] * 6,
            *(f"/v3/auth/tokens?{query}" for query in ("nocatalog", "allow_expired=1", "allow_expired=1")),
            *(f"/v2.0/tokens/{subject}{query}" for query in ("", f"?belongsTo={project}")),
            *("/v3/auth/catalog", "/v3/users", "/v3/users?enabled=true", f"/v3/users/{user}", "/v3/endpoints"),
            *(f"/v3/projects/{project}", "/v3/role_assignments?effective&include_names"),
        ]
        caller = self.pick([self.admin.token, self.admin.token, subject, self.token()])
        headers = {"Host": HEADERS["Host"][0], "X-Auth-Token": caller, "X-Subject-Token": subject}
        return self.pick(["GET"] * 5 + ["HEAD"]), self.pick(paths), headers

    def variation(self, question):
        method, path, headers = question
        name = self.pick([*HEADERS, "X-Subject-Token", "X-Subject-Token", "X-Auth-Token"])
        return method, path, {**headers, name: self.pick(HEADERS[name]) if name in HEADERS else self.token()}

    def log_admin_in(self):
        self.cloud = Cloud(self.pick(self.nodes).app)
        self.admin = self.cloud.admin

    def write(self, method, path, body=None, token=None, **headers):
        """Through either node. Earlier changes may have it refused."""
        client = Client(self.pick(self.nodes).app, token or self.admin.token)
        answer = client.request(method, path, body, headers=headers, status="*")
        assert answer.status_int < 500
        return answer

    def keep_token(self, user, identity, **scope):
        answer = self.write("POST", "/v3/auth/tokens", login_body(identity, **scope))
        if answer.status_int == 201:
            self.tokens.append((user, answer.headers["X-Subject-Token"]))

    def log_in(self):
        user, project = self.pick(self.users), self.pick([*self.projects, self.projects[0], None])
        self.keep_token(user, {"password": {"user": {"id": user["id"], "password": PASSWORD}}}, project=project)

    def rescope(self):
        user, token = self.pick(self.tokens[-6:])
        self.keep_token(user, {"token": {"id": token}}, project=self.pick(self.projects))

    def delegate(self):
        user, token = self.pick(self.tokens[-6:])
        asked = {
            "name": str(len(self.history)),
            "expires_at": timestamp(self.clock.time_ns() // 1000 + 100_000_000),
            "access_rules": self.pick([[], [{"service": "identity", "method": "GET", "path": "/v3/auth/catalog"}]]),
        }
        path = f"/v3/users/{user['id']}/application_credentials"
        answer = self.write("POST", path, {"application_credential": asked}, token)
        if made := json.loads(answer.body).get("application_credential"):
            self.keep_token(user, {"application_credential": {"id": made["id"], "secret": made["secret"]}})

    def revoke(self):
        self.write("DELETE", "/v3/auth/tokens", **{"X-Subject-Token": self.token()})

    def change(self):
        user, project = f"users/{self.pick(self.users)['id']}", f"projects/{self.pick(self.projects)['id']}"
        link, name = self.pick(["PUT", "PUT", "DELETE"]), f"name-{len(self.history)}"
        changes = self.pick([{"name": name}, {"enabled": False}, {"description": name}])
        method, path, body = self.pick(
            [
                (link, f"{project}/{user}/roles/{self.pick(self.roles)['id']}", None),
                (link, f"groups/{self.group['id']}/{user}", None),
                (link, f"roles/{self.roles[0]['id']}/implies/{self.roles[1]['id']}", None),
                ("PATCH", user, {"user": self.pick([changes, {"password": PASSWORD}])}),
                ("PATCH", project, {"project": changes}),
                ("PATCH", f"endpoints/{self.endpoint['id']}", {"endpoint": {"url": f"http://{name}/$(project_id)s"}}),
            ]
        )
        self.history.append((method, path, body))
        self.write(method, f"/v3/{path}", body)
        for kind, asked in (body or {}).items():
            if "enabled" in asked:
                for question in self.questions:
                    self.compare(*question)
                self.write(method, f"/v3/{path}", {kind: {"enabled": True}})

    def step_clock(self):
        self.clock.move(self.pick([-200, -60, 60, 110, 200, LIFETIME - 50]))
        self.log_admin_in()
