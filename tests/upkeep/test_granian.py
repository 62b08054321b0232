"""The server with several workers."""

import os
import platform
import re
import shutil
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import requests

from pyramid_identity import cores
from pyramid_identity.drivers import SetupError
from pyramid_identity.server import serve_granian
from tests.support.deployments import command_here, write_ini
from tests.support.processes import BIN, free_port, is_listening, running


def test_workers_agree_at_once_and_stop_cleanly(serve):
    cloud = serve(server="granian")
    member = cloud.persona("member", project=cloud.admin.create("project"))
    headers = {"X-Auth-Token": cloud.admin.token, "X-Subject-Token": member.token}

    def statuses():
        # Each call opens a connection, so the calls spread over the workers.
        with ThreadPoolExecutor(8) as pool:
            answers = pool.map(lambda _: requests.get(f"{cloud.url}/v3/auth/tokens", headers=headers), range(32))
            return {answer.status_code for answer in answers}

    assert statuses() == {200}
    cloud.admin.revoke(member, status=204)
    assert statuses() == {404}

    def chunked(*chunks):
        return requests.post(f"{cloud.url}/v3/roles", data=iter(chunks), headers=headers).status_code

    assert chunked(b'{"role": ', b'{"name": "sent in chunks"}}') == 201
    assert chunked(b" " * (1 << 20), b"{}") == 413

    second = subprocess.run(
        [BIN / "pserve", cloud.process.ini, "--server-name", "granian"], capture_output=True, text=True, timeout=120
    )
    assert second.returncode == 1
    assert "Address already in use" in second.stderr

    cloud.process.send_signal(signal.SIGTERM)
    assert cloud.process.wait(60) == 0
    assert not is_listening(int(cloud.url.rpartition(":")[2]))
    assert not re.search("Traceback|Python threads", cloud.process.output())


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"worker": "2"}, "no setting worker"),
        ({"workers": "many"}, "workers must be a whole number"),
        ({"certificate": "cert.pem"}, "both certificate and key"),
    ],
)
def test_a_wrong_setting_is_named(given, message):
    with pytest.raises(SetupError, match=message):
        serve_granian(None, {}, **given)


@pytest.mark.parametrize(
    ("membership", "files", "workers"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "20000 100000"}, 1),
        ("0::/pods/one", {"pods/cpu.max": "300000 100000", "pods/one/cpu.max": "max 100000"}, 3),
        (
            "4:cpu,cpuacct:/docker/a1",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            4,
        ),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("", {}, 64),
    ],
)
def test_the_default_workers_keep_to_a_cpu_limit(tmp_path, monkeypatch, membership, files, workers):
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(64)), raising=False)
    for name, text in {
        "proc/self/cgroup": membership,
        **{f"sys/fs/cgroup/{name}": files[name] for name in files},
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text and f"{text}\n")
    assert cores.usable(tmp_path) == workers


@pytest.mark.skipif(not shutil.which("taskset"), reason="taskset was not found: install util-linux")
def test_a_server_that_may_use_one_core_has_one_worker(new_store, tmp_path):
    port = free_port()
    ini = write_ini(tmp_path / "node.ini", new_store(), port)
    ini.write_text(ini.read_text().replace("workers = 2", ""))
    command_here("init", ini)
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    with running([*one_core, BIN / "pserve", ini, "--server-name", "granian"], port) as server:
        requests.get(f"http://127.0.0.1:{port}/v3").raise_for_status()
        assert len(psutil.Process(server.pid).children()) == 1


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is asked to")
def test_a_worker_gives_back_the_memory_of_password_checks(serve):
    cloud = serve({"identity.password.cost": "standard"}, server="granian")
    workers = psutil.Process(cloud.process.pid).children

    def largest():
        return max(worker.memory_full_info().uss for worker in workers())

    cloud.anonymous.get("/v3")
    before = largest()
    for _ in range(6):
        cloud.login({"id": "nobody"}, status=401)
    deadline = time.monotonic() + 30
    while largest() > before + (16 << 20):  # a check takes 19 MiB
        assert time.monotonic() < deadline
        time.sleep(0.2)
