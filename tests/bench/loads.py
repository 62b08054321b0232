"""The loads. Each takes a target and a duration, and returns wrk's result."""

import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path

from tests.bench import wrk
from tests.bench.targets import in_parallel
from tests.support.client import login_body, unique

WRITES_PER_SECOND = 10
CROWD_USERS, CROWD_TOKENS, CALLERS = 2000, 10_000, 5


def as_admin(target, method, path, body=None, **headers):
    return wrk.request(target.url, method, path, {"X-Auth-Token": target.admin.token, **headers}, body)


def validation(target, token, caller=None):
    headers = {"X-Auth-Token": (caller or target.admin).token, "X-Subject-Token": token}
    return wrk.request(target.url, "GET", "/v3/auth/tokens", headers)


def validations(target, tokens):
    return [validation(target, token) for token in tokens]


def logins(target, bodies, path="/v3/auth/tokens"):
    return [wrk.request(target.url, "POST", path, {}, body) for body in bodies]


def rescopings(target, path="/v3/auth/tokens"):
    pairs = zip(target.unscoped, target.pairs, strict=True)
    bodies = (login_body({"token": {"id": source.token}}, project=project) for source, (_, project) in pairs)
    return logins(target, bodies, path)


def validate(target, seconds):
    return wrk.run(target.url, validations(target, (member.token for member in target.members)), seconds)


def validate_new(target, seconds):
    # No server validates new tokens much faster than known ones, so this many will last.
    needed = 1.5 * validate(target, 1).rate * (seconds + 0.2) + 100
    while len(target.unseen) < needed:
        with tempfile.NamedTemporaryFile() as minted:
            wrk.run(target.url, rescopings(target, "/v3/auth/tokens?nocatalog"), 1, "mint", minted.name)
            target.unseen += Path(minted.name).read_text().split()
    assert len(set(target.unseen)) == len(target.unseen)
    result = wrk.run(target.url, validations(target, target.unseen), seconds, "once")
    del target.unseen[: result.sent]
    return result


def validate_crowd(target, seconds):
    """Each token has been validated before, and any service may be asked about any of them."""
    if not hasattr(target, "crowd"):
        _gather_crowd(target)
    requests = [validation(target, token, caller) for token in target.crowd for caller in target.services]
    random.shuffle(requests)
    return wrk.run(target.url, requests, seconds)


def _gather_crowd(target):
    cloud, service_role = target.cloud, target.admin.named("role", "service")
    pairs = target.pairs + target.enrol(CROWD_USERS - len(target.pairs), target.member)
    callers = target.enrol(CALLERS, service_role)
    target.services = [cloud.login(user, project=project) for user, project in callers]

    def tokens_of(pair):
        return [cloud.login(pair[0], project=pair[1]).token for _ in range(CROWD_TOKENS // CROWD_USERS)]

    target.crowd = list(chain(*in_parallel(tokens_of, pairs)))
    in_parallel(target.services[0].validate, target.crowd)


def log_in_with_credentials(target, seconds):
    if not hasattr(target, "credentials"):
        target.credentials = [_new_credential(member) for member in target.members]
    bodies = (login_body({"application_credential": each}) for each in target.credentials)
    return wrk.run(target.url, logins(target, bodies), seconds)


def _new_credential(member):
    path = f"/v3/users/{member.body['user']['id']}/application_credentials"
    made = member.post(path, {"application_credential": {"name": "bench"}}).json["application_credential"]
    return {"id": made["id"], "secret": made["secret"]}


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
    "Validate 200 tokens in turn": (validate, 50),
    "Validate, each token new": (validate_new, 25),
    "Rescope a token": (rescope, 15),
    "Log in with an application credential": (log_in_with_credentials, 100),
    "List 200 users": (list_users, 100),
    "List effective assignments": (list_assignments, 15),
    "Validate 10,000 tokens of 2,000 users": (validate_crowd, 40),
    "Validate amid 10 writes a second": (validate_amid_writes, 15),
    "Create a project and grant a role": (create_and_grant, 10),
}
WAITRESS_RATIO = 7
