"""Validations while other requests wait for something slow, or take long."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from statistics import median

from pyramid_identity.assembly import assemble
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.model.projects import Project
from tests.bench import loads, targets, wrk
from tests.bench.compare import DEFAULT_COST, FEW_USERS
from tests.support.client import PASSWORD, login_body
from tests.support.federated import BASE, register
from tests.support.scripted_issuer import DISCOVERY, scripted_issuer

CLIENTS = 64  # more than the two workers have threads
PROJECTS = 20_000


def run(report, rounds, seconds):
    with ExitStack() as stack:
        issuer = stack.enter_context(scripted_issuer())
        issuer.answers[DISCOVERY] = issuer.hang
        trust = {"identity.federation.uni.issuer": issuer.url, "identity.federation.uni.audiences": "cloud"}
        target = stack.enter_context(targets.started(targets.OURS, DEFAULT_COST | trust, users=FEW_USERS))
        silent = stack.enter_context(socket.create_server(("127.0.0.1", 0), backlog=1024))
        report.table("Validations beside", "A second", "p99 in ms", "The neighbour's p99 in ms", "PSS afterwards")
        for title, prepare, clients in (
            ("Nothing", list, 0),
            (f"{CLIENTS} clients that log in with passwords", lambda: _passwords(target), CLIENTS),
            (f"2 clients that list {PROJECTS:,} projects", lambda: _long_list(target), 2),
            (f"{CLIENTS} logins through a provider that hangs", lambda: _provider(target, issuer), CLIENTS),
            (f"{CLIENTS} clients of a directory that hangs", lambda: _directory(target, silent), CLIENTS),
        ):
            requests = prepare()
            found = [_measure(target, requests, clients, seconds) for _ in range(rounds)]
            time.sleep(2)  # a worker gives memory back within a second
            rates, waits, others = zip(*found, strict=True)
            report.row(
                title,
                f"{median(rates):,.0f}",
                f"{median(waits):.1f}",
                f"{max(others):,.0f}" if clients else "",
                f"{target.worker_megabytes('pss'):.0f}",
            )


def _measure(target, requests, clients, seconds):
    with ThreadPoolExecutor() as threads:
        other = clients and threads.submit(wrk.run, target.url, requests, seconds + 3, "slow", connections=clients)
        time.sleep(0.5)
        result = loads.validate(target, seconds)
    target.cloud.anonymous.get("/v3")  # answered once a thread is free again
    return result.rate, result.p99_ms, other and other.result().p99_ms


def _passwords(target):
    bodies = (login_body({"password": {"user": {"id": user["id"], "password": PASSWORD}}}) for user, _ in target.pairs)
    return loads.logins(target, bodies)


def _long_list(target):
    """It is too long to be replayed."""
    with closing(assemble(Configuration(target.settings, Path()))) as identity, identity.transaction() as unit:
        unit.insert(*(Project(name=f"p{n}", domain_id="default", parent_id="default") for n in range(PROJECTS)))
    return [loads.as_admin(target, "GET", "/v3/projects")]


def _provider(target, issuer):
    register(target.admin, "uni")
    path = f"{BASE}/identity_providers/uni/protocols/openid/auth"
    return [wrk.request(target.url, "POST", path, {"Authorization": f"Bearer {issuer.token()}"})]


def _directory(target, listener):
    domain_id = target.admin.create("domain")["id"]
    ldap = {"url": f"ldap://127.0.0.1:{listener.getsockname()[1]}", "suffix": "dc=example,dc=org"}
    target.admin.put(f"/v3/domains/{domain_id}/config", {"config": {"identity": {"driver": "ldap"}, "ldap": ldap}})
    return [loads.as_admin(target, "GET", f"/v3/users?domain_id={domain_id}")]
