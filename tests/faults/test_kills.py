import random
import re
import sys
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path

import psutil
from webtest import TestApp

from pyramid_identity.drivers import Query
from pyramid_identity.model.bookkeeping import Change
from pyramid_identity.model.roles import Grant
from pyramid_identity.model.users import Membership, User
from tests.faults.conftest import SERVER
from tests.faults.load import BROKEN, call, repeating
from tests.support.client import Cloud, unique
from tests.support.deployments import write_ini
from tests.support.processes import free_port, is_listening, running
from tests.support.servers import eventually

KILLS, CLIENTS = 50, 4


def kill_with_workers(server):
    server.suspend()  # or it would start another
    for worker in server.children():
        worker.kill()
        eventually(lambda worker=worker: worker.status() == psutil.STATUS_ZOMBIE and worker.num_threads() == 1)
    server.kill()


def test_kill_9_in_mid_write(store, stack, tmp_path, report):
    port, chance = free_port(), random.Random(7)
    command = [sys.executable, Path(__file__).with_name("respawn.py"), write_ini(tmp_path / "node.ini", store.settings)]
    parent, url = stack.enter_context(running([*command, str(port), SERVER], port)), f"http://127.0.0.1:{port}"
    admin = Cloud(TestApp(url)).admin
    project, group, role = admin.create("project"), admin.create("group"), admin.named("role", "member")
    answers = []

    def write(method, path, body=None):
        eventually(lambda: is_listening(port))  # a refused connection is no write that was cut off
        answers.append(answer := call(url, method, path, admin.token, body))
        return answer

    def life_of_a_user():
        """Its id, and the status of each later write. The deletion is one that touches several tables."""
        created = write("POST", "/v3/users", {"user": {"name": unique("user")}})
        if created.status != 201:
            return None
        id = created.body["user"]["id"]
        granted = write("PUT", f"/v3/projects/{project['id']}/users/{id}/roles/{role['id']}").status
        joined = write("PUT", f"/v3/groups/{group['id']}/users/{id}").status
        return id, granted, joined, write("DELETE", f"/v3/users/{id}").status if chance.random() < 0.7 else None

    def await_writes_by_server(number):
        pid = eventually(lambda: re.findall(r"server (\d+)\n", parent.output())[number:])[0]
        since = time.monotonic()
        eventually(lambda: any(each.started > since and each.status in (201, 204) for each in answers[-20:]))
        return int(pid), time.monotonic() - since

    with repeating(*[life_of_a_user] * CLIENTS, pause=0) as lives:
        waits = []
        for number in range(KILLS):
            pid, wait = await_writes_by_server(number)
            waits.append(wait)
            time.sleep(chance.uniform(0, 0.05))
            kill_with_workers(psutil.Process(pid))
        await_writes_by_server(KILLS)

    statuses = Counter(answer.status for answer in answers)
    report(
        f"{KILLS} kills cut off {statuses[BROKEN]} writes; {statuses[201] + statuses[204]} were acknowledged; "
        f"writing resumed within {max(waits):.1f} s"
    )
    assert set(statuses) == {201, 204, BROKEN}
    assert statuses[BROKEN] >= KILLS

    stored = store.contents()
    users = {user.id for user in stored[User]}
    with_grant, with_group = ({link.user_id for link in stored[cls]} for cls in (Grant, Membership))
    assert with_grant | with_group <= users
    for id, granted, joined, deleted in (life for each in lives for life in each if life):
        if deleted != BROKEN:
            assert (id in users) == (deleted is None)
        if id in users:
            assert (granted != 204 or id in with_grant) and (joined != 204 or id in with_group)

    driver = store.identity.stores.main.driver
    log = driver.find(Change.kind, Query())
    assert all(later["previous"] == int(earlier["id"]) for earlier, later in pairwise(log))
    assert int(log[-1]["id"]) == driver.revision()
