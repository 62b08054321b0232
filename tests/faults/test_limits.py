"""What a stranger can send, on real servers whose memory and processor time are capped."""

import gzip
import http.client
import json
import re
import time
from collections import Counter
from contextlib import closing, suppress
from itertools import chain
from pathlib import Path

import psutil
import pytest
from webtest import TestApp

from tests.faults.load import BROKEN, at_once, call, repeating
from tests.support.client import Cloud, login_body
from tests.support.deployments import command
from tests.support.processes import BIN, free_port, running
from tests.support.servers import eventually

MIB = 1 << 20
# Of each process. The memory includes 200 MiB of stacks, which are reserved and hardly used.
MOST_MEMORY, MOST_SECONDS = 768 * MIB, 120
SENDERS, FLOODERS, FLOOD_SECONDS = 4, 64, 8

V3, V2 = "/v3/auth/tokens", "/v2.0/tokens"
XML, GZIP = {"Content-Type": "application/xml"}, {"Content-Encoding": "gzip"}


def v3_login(name="admin", password="wrong"):
    return login_body({"password": {"user": {"name": name, "domain": {"id": "default"}, "password": password}}})


def encoded(value):
    return json.dumps(value, separators=(",", ":")).encode()


def filled(start, piece, end=b""):
    """Just under the largest body. A `%d` in `piece` counts up."""
    room = MIB - len(start + end)
    pieces = (piece % (100_000 + n) for n in range(room // (len(piece) + 4))) if b"%d" in piece else None
    return start + (b"".join(pieces) if pieces else piece * (room // len(piece))) + end


def cases():
    """Each is a path, a body (a list is sent in chunks), headers and the status."""
    bomb = gzip.compress(bytes(10 * MIB)) * 100
    long_namespace = b'<auth xmlns:x="' + b"u" * (MIB // 2) + b'"'
    v2_login = {"username": "admin", "password": "x" * (MIB - 100)}
    for version, path in (("v3", V3), ("v2.0", V2)):
        yield f"{version}: a byte too many", path, b" " * (MIB + 1), {}, 413
        yield f"{version}: 8 MiB", path, b" " * (8 * MIB), {}, 413
        yield f"{version}: 8 MiB in chunks", path, [b" " * 65536] * 128, {}, 413
        yield f"{version}: tiny chunks", path, [b" "] * 20_000, {}, 400
        yield f"{version}: nested lists", path, b"[" * MIB, {}, 400
        yield f"{version}: nested objects", path, filled(b"", b'{"a":'), {}, 400
        yield f"{version}: many lists", path, filled(b"[", b"[],", b"[]]"), {}, 400
        yield f"{version}: as many lists as allowed", path, b"[" + b"[]," * 49_000 + b"[]]", {}, 400
        yield f"{version}: many strings", path, filled(b"[", b'"\\"",', b'"'), {}, 400
        yield f"{version}: many keys", path, filled(b"{", b'"%d":0,', b'"":0}'), {}, 400
        yield f"{version}: a long number", path, b"9" * MIB, {}, 400
        yield f"{version}: a long Accept", path, b"{}", {"Accept": "a/b;q=0.5, " * 5000 + '"'}, 400
    yield "v3: a long password", V3, encoded(v3_login(password="x" * (MIB - 200))), {}, 401
    yield "v3: a long name", V3, encoded(v3_login(name="x" * (MIB - 200))), {}, 400
    yield "v3: a long token", V3, encoded(login_body({"token": {"id": "x" * (MIB - 200)}})), {}, 404
    yield "v3: many methods", V3, filled(b'{"auth":{"identity":{"methods":[', b'"a",', b'"a"]}}}'), {}, 400
    yield "v3: gzip, which it does not read", V3, bomb, GZIP, 400
    yield "v3: a long new password", "/v3/users/x/password", encoded({"user": {"password": "x" * 4097}}), {}, 400
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    yield "v3: many form fields", "/v3/OS-OAUTH2/token", filled(b"", b"%d=&"), form, 400
    yield "v2.0: a long password", V2, encoded({"auth": {"passwordCredentials": v2_login}}), {}, 401
    yield "v2.0: 1000 MiB once inflated", V2, bomb, GZIP, 413
    yield "v2.0: the same in chunks", V2, [bomb[:1000], bomb[1000:]], GZIP, 413
    yield "v2.0: many gzip members", V2, filled(b"", gzip.compress(b"")), GZIP, 400
    yield "v2.0: nested elements", V2, filled(b"", b"<a>"), XML, 400
    yield "v2.0: many elements", V2, filled(b"<auth>", b"<a/>", b"</auth>"), XML, 400
    yield "v2.0: many attributes", V2, filled(b"<auth", b' a%d=""', b"/>"), XML, 400
    yield "v2.0: elements of a long namespace", V2, filled(long_namespace + b">", b"<x:a%d/>", b"</auth>"), XML, 400
    yield "v2.0: attributes of a long namespace", V2, filled(long_namespace, b' x:a%d=""', b"/>"), XML, 400
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    yield "v2.0: entities", V2, f'<!DOCTYPE a [<!ENTITY e0 "x">{entities}]><auth>&e9;</auth>'.encode(), XML, 400


def post(url, path, body, headers):
    with closing(http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)) as connection:
        with suppress(BrokenPipeError, ConnectionResetError):  # a server may answer before it has read everything
            connection.request("POST", path, body, {"Content-Type": "application/json", **headers})
        with suppress(ConnectionError):
            return connection.getresponse().status
        return BROKEN


@pytest.fixture(params=["waitress", "granian"])
def node(request, stack, tmp_path):
    """production.ini as it is shipped, on a free port."""
    ini, port = tmp_path / "production.ini", free_port()
    ini.write_text((Path(__file__).parents[2] / ini.name).read_text().replace("5000", str(port)))
    command("init", ini)
    server = {"waitress": "main"}.get(request.param, request.param)
    process = stack.enter_context(running([BIN / "pserve", ini, "--server-name", server], port))
    url, parent = f"http://127.0.0.1:{port}", psutil.Process(process.pid)
    node = Cloud(TestApp(url))
    eventually(lambda: server == "main" or len(parent.children()) >= 2)
    node.url, node.family = url, [parent, *parent.children()]
    for each in node.family:
        each.rlimit(psutil.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
        each.rlimit(psutil.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    yield node
    assert all(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in node.family)
    assert "Traceback" not in process.output()


def seconds_used(node):
    return sum(sum(each.cpu_times()[:2]) for each in node.family)


def peak_mib(node):
    statuses = (Path(f"/proc/{each.pid}/status").read_text() for each in node.family)
    return max(int(re.search(r"VmHWM:\s*(\d+)", status)[1]) for status in statuses) // 1024


def test_past_a_limit_the_refusal_is_cheap(node, report):
    costs = {}
    for name, path, body, headers, status in cases():
        before = seconds_used(node)
        statuses = set(at_once(SENDERS, lambda _, sent=(path, body, headers): post(node.url, *sent)))
        costs[name] = (seconds_used(node) - before) / SENDERS
        assert statuses == {status}, name
    dearest = ", ".join(f"{name} {costs[name]:.2f} s" for name in sorted(costs, key=costs.get, reverse=True)[:4])
    report(f"{len(costs)} bodies; peak memory {peak_mib(node)} MiB; most processor time: {dearest}")
    assert node.admin.accepts(node.admin)


def test_a_flood_of_logins_leaves_validation_answering(node, report):
    def log_in():
        return call(node.url, "POST", V3, body=v3_login())

    def validate():
        return call(node.url, "GET", V3, node.admin.token, subject=node.admin.token)

    with repeating(validate, *[log_in] * FLOODERS) as (validations, *logins):
        time.sleep(FLOOD_SECONDS)
    statuses = Counter(answer.status for answer in chain(*logins))
    waits = sorted(answer.ended - answer.started for answer in validations)
    report(
        f"{statuses[401]} logins were checked and {statuses[503]} got 503; {len(waits)} validations, "
        f"median {waits[len(waits) // 2]:.2f} s, slowest {waits[-1]:.2f} s; peak memory {peak_mib(node)} MiB"
    )
    assert set(statuses) == {401, 503}
    assert {answer.retry_after for answer in chain(*logins) if answer.status == 503} == {"1"}
    assert {answer.status for answer in validations} == {200}
    assert Cloud(node.app).admin.accepts(node.admin)
