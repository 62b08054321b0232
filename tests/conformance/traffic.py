"""Real clients that keep a cloud busy, and note each failure and each write that was acknowledged."""

import threading
import time
from collections import Counter, defaultdict
from functools import partial
from itertools import count, cycle

from keystoneauth1.exceptions import ServiceUnavailable
from keystoneauth1.identity import v3
from keystoneauth1.session import Session
from keystonemiddleware.auth_token import AuthProtocol
from webob import Request, Response

from tests.support.client import PASSWORD

AT_LEAST = 8  # of each kind of call, in each phase


class Traffic:
    def __init__(self, cloud, url):
        self.cloud, self.url, admin = cloud, url, cloud.admin
        self.project, self.domain = admin.create("project", domain_id="default"), admin.create("domain")
        self.member = cloud.persona("member", project=self.project).body["user"]
        service = cloud.persona("service", project=self.project).body["user"]
        options = {"auth_type": "password", "auth_url": url, "user_id": service["id"], "password": PASSWORD}
        options |= {"project_id": self.project["id"], "www_authenticate_uri": url}
        options |= {"token_cache_time": "-1", "http_request_max_retries": "0"}  # so that no failure is hidden
        self.guarded = AuthProtocol(Response(), options)
        self.writer = self._session(admin.body["user"], project_id=admin.body["project"]["id"])

        self.statuses = {}  # by token: what a guarded service must answer
        self.descriptions, self.changer, self.password = {}, admin.create("user", domain_id="default"), PASSWORD
        self.phase, self.counts, self.failures = None, defaultdict(Counter), []
        self._tokens_may_end, self._stopping = False, threading.Event()
        self.keep_a_token()
        self.end_a_token()

    def __enter__(self):
        self._later_writes = self._writes()
        self._next_write = next(self._later_writes)
        calls = (self._log_in, self._validate, self._write)
        self._threads = [threading.Thread(target=self._repeat, args=[call]) for call in calls]
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def __str__(self):
        return ", ".join(f"{number} {name}" for name, number in sum(self.counts.values(), Counter()).items())

    def stop(self):
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def go_through(self, phase, held=False):
        """Returns once every client has been at work in it."""
        self.phase, counts, deadline = phase, self.counts[phase], time.monotonic() + 300
        names = "logins", "rounds of validations", "held writes" if held else "writes"
        while min(counts[name] for name in names) < AT_LEAST:
            assert not self.failures and time.monotonic() < deadline, (self.failures, counts)
            time.sleep(0.05)

    def keep_a_token(self):
        token = self.cloud.login(self.member, project=self.project).token
        self.statuses[token] = 200

    def end_a_token(self):
        token = self.cloud.login(self.member, project=self.project).token
        self.cloud.admin.revoke(token)
        self.statuses[token] = 401

    def expect_tokens_to_end(self):
        self._tokens_may_end = True

    def check_writes(self, cloud):
        """While no write can succeed."""
        path = f"/v3/projects?domain_id={self.domain['id']}&limit=1000"
        found = {each["id"]: each["description"] for each in cloud.admin.get(path).json["projects"]}
        assert found == self.descriptions and found
        assert self.password != PASSWORD
        cloud.login(self.changer, self.password)

    def _session(self, user, **scope):
        return Session(v3.Password(f"{self.url}/v3", user_id=user["id"], password=PASSWORD, **scope))

    def _repeat(self, call):
        while not self._stopping.wait(0.02):
            phase = self.phase
            try:
                self.counts[phase][call()] += 1
            except Exception as error:
                self.failures.append(f"{phase}: {call.__name__}: {error!r}")

    def _status_of(self, token):
        return Request.blank("/", headers={"X-Auth-Token": token}).get_response(self.guarded).status_int

    def _log_in(self):
        before = self.phase
        token = self._session(self.member, project_id=self.project["id"]).get_token()
        status = self._status_of(token)
        assert status == 200 or (status == 401 and self._tokens_may_end and before != "back"), status
        return "logins"

    def _validate(self):
        """Each token that is kept, once."""
        before = self.phase
        for token, status in self.statuses.copy().items():
            found = self._status_of(token)
            allowed = {401} if before == "back" else {status, 401} if self._tokens_may_end else {status}
            assert found in allowed, f"{found} for {token[:12]}"
        return "rounds of validations"

    def _write(self):
        """A write that was held is tried again."""
        try:
            self._next_write()
        except ServiceUnavailable as error:
            assert "Changes are held" in error.response.text
            return "held writes"
        self._next_write = next(self._later_writes)
        return "writes"

    def _writes(self):
        projects = f"{self.url}/v3/projects"

        def create(text):
            body = {"project": {"name": text, "description": text, "domain_id": self.domain["id"]}}
            self.descriptions[self.writer.post(projects, json=body).json()["project"]["id"]] = text

        def update(text):
            id = list(self.descriptions)[-1]
            self.writer.patch(f"{projects}/{id}", json={"project": {"description": text}})
            self.descriptions[id] = text

        def delete(text):
            id = list(self.descriptions)[-2]
            self.writer.delete(f"{projects}/{id}")
            del self.descriptions[id]

        def change_password(text):
            body = {"user": {"original_password": self.password, "password": text}}
            self.writer.post(f"{self.url}/v3/users/{self.changer['id']}/password", json=body)
            self.password = text

        for number, write in zip(count(), cycle((create, change_password, create, update, delete))):
            yield partial(write, f"write-{number}")
