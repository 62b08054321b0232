"""The loads. Each takes a target and a duration, and returns wrk's result."""

import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.bench import wrk
from tests.support.client import login_body, unique

WRITES_PER_SECOND = 10


def as_admin(target, method, path, body=None, **headers):
    return wrk.request(target.url, method, path, {"X-Auth-Token": target.admin.token, **headers}, body)


def validations(target, tokens):
    return [as_admin(target, "GET", "/v3/auth/tokens", **{"X-Subject-Token": token}) for token in tokens]


def rescopings(target, path="/v3/auth/tokens"):
    pairs = zip(target.unscoped, target.members, strict=True)
    bodies = (login_body({"token": {"id": source.token}}, project=goal.body["project"]) for source, goal in pairs)
    return [wrk.request(target.url, "POST", path, {}, body) for body in bodies]


def validate(target, seconds):
    return wrk.run(target.url, validations(target, (member.token for member in target.members)), seconds)


def validate_new(target, seconds):
    # No server validates new tokens much faster than known ones, so this many will last.
    needed = 1.5 * validate(target, 2).rate * (seconds + 0.2)
    with tempfile.NamedTemporaryFile() as minted:
        while len(tokens := Path(minted.name).read_text().split()) < needed:
            wrk.run(target.url, rescopings(target, "/v3/auth/tokens?nocatalog"), 2, "mint", minted.name)
    assert len(set(tokens)) == len(tokens)
    return wrk.run(target.url, validations(target, tokens), seconds, "once")


def validate_amid_writes(target, seconds):
    over = threading.Event()

    def schedule():
        start, writes = time.monotonic(), []
        while not over.wait(start + len(writes) / WRITES_PER_SECOND - time.monotonic()):
            writes.append(pool.submit(target.admin.create, "project"))
        return writes

    with ThreadPoolExecutor(16) as pool:
        scheduler = pool.submit(schedule)
        try:
            return validate(target, seconds)
        finally:
            over.set()
            for write in scheduler.result():
                write.result()


def rescope(target, seconds):
    return wrk.run(target.url, rescopings(target), seconds)


def list_users(target, seconds):
    return wrk.run(target.url, [as_admin(target, "GET", "/v3/users")], seconds)


def list_assignments(target, seconds):
    return wrk.run(target.url, [as_admin(target, "GET", "/v3/role_assignments?effective")], seconds)


def create_and_grant(target, seconds):
    user_id = target.members[0].body["user"]["id"]
    create = as_admin(target, "POST", "/v3/projects", {"project": {"name": unique("new") + "@NAME@______"}})
    grant = as_admin(target, "PUT", f"/v3/projects/@ID@/users/{user_id}/roles/{target.member['id']}")
    result = wrk.run(target.url, [create, grant], seconds, "pairs")
    return result._replace(rate=result.rate / 2)


# In the order run, with the least ratio to Keystone's rate. Those that add data come last.
LOADS = {
    "Validate 200 tokens in turn": (validate, 25),
    "Validate, each token new": (validate_new, 8),
    "Rescope a token": (rescope, 10),
    "List 200 users": (list_users, 15),
    "List effective assignments": (list_assignments, 15),
    "Validate amid 10 writes a second": (validate_amid_writes, 15),
    "Create a project and grant a role": (create_and_grant, 3),
}
WAITRESS_RATIO = 6
