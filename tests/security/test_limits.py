"""Both sides of each limit. `make faults` tries them on real servers, under a cap on memory."""

import gc
import json
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import argon2
import pytest
from argon2.low_level import error_to_str, lib

from tests.support.client import PASSWORD

XML = {"Content-Type": "application/xml"}


def tenant(attributes="", children=""):
    return f"<tenant name='t' {attributes}>{children}</tenant>".encode()


@pytest.mark.parametrize(
    ("body", "most", "cause"),
    [
        (lambda n: tenant(children="<a>" * (n - 2) + "<b c=''/>" + "</a>" * (n - 2)), 31, "nests deeper"),
        (lambda n: tenant(children=f"<items>{'<item/>' * (n - 2)}</items>"), 10_000, "10000 elements"),
        (lambda n: tenant(" ".join(f"a{each} = ''" for each in range(n - 1))), 10_000, "10000 attributes"),
        (lambda n: tenant(f"xmlns:x\n=\n'{chr(34) * n}' x:a=''"), 255, "namespace of more"),
    ],
    ids=["nesting", "elements", "attributes", "namespace"],
)
def test_the_limits_of_xml(admin, body, most, cause):
    assert cause in admin.post("/v2.0/tenants", body(most + 1), headers=XML, status=400).text
    made = admin.post("/v2.0/tenants", body(most), headers=XML, status=200).json["tenant"]
    admin.put(f"/v2.0/tenants/{made['id']}", {"tenant": made}, status=200)  # JSON's limits are no narrower


def test_the_values_of_json_are_bounded_and_text_is_not_taken_for_them(admin):
    def group(values):
        return {"group": {"name": 'a \\" \\', "text": '",]}' * 100_000, "values": [0] * values}}

    assert "100000 commas" in admin.post("/v3/groups", group(99_997), status=400).text
    admin.post("/v3/groups", group(99_996), status=201)


def test_past_the_waiting_password_checks_a_login_gets_503_and_validation_goes_on(deploy, monkeypatch):
    cloud = deploy({"identity.password.concurrency": "1", "identity.password.waiting": "0"})
    user, verify = cloud.admin.create("user"), argon2.PasswordHasher.verify
    begun, released = threading.Event(), threading.Event()

    def held_up(*arguments):
        begun.set()
        return released.wait(60) and verify(*arguments)

    monkeypatch.setattr(argon2.PasswordHasher, "verify", held_up)
    with ThreadPoolExecutor() as threads:
        first = threads.submit(cloud.login, user)
        try:
            assert begun.wait(60)
            assert cloud.login(user, status=503).headers["Retry-After"] == "1"
            in_v2 = {"auth": {"passwordCredentials": {"username": user["name"], "password": PASSWORD}}}
            assert cloud.anonymous.post("/v2.0/tokens", in_v2, status=503).headers["Retry-After"] == "1"
            assert cloud.admin.accepts(cloud.admin)
        finally:
            released.set()
    assert cloud.admin.accepts(first.result())


def test_a_lack_of_memory_is_no_wrong_password(deploy, monkeypatch):
    cloud = deploy({"identity.lockout.attempts": "1"})
    user = cloud.admin.create("user")

    def fail(*_):
        raise argon2.exceptions.VerificationError(error_to_str(lib.ARGON2_MEMORY_ALLOCATION_ERROR))

    with monkeypatch.context() as patch:
        patch.setattr(argon2.PasswordHasher, "verify", fail)
        cloud.login(user, status=503)
    cloud.login(user, status=201)


@pytest.mark.parametrize("path", ["/v3/auth/tokens", "/v2.0/tokens"])
def test_a_refused_body_does_not_wait_for_the_garbage_collector(cloud, path):
    body = json.dumps({"auth": dict.fromkeys(range(20_000), "\0")}).encode()
    cloud.anonymous.post(path, body, status=400)
    gc.disable()
    tracemalloc.start()
    try:
        cloud.anonymous.post(path, body, status=400)
        left, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert left < peak / 4
