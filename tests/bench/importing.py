"""Moving a large cloud from Keystone and back, on PostgreSQL."""

import os
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
from webtest import TestApp

from tests.conformance.keystone import keystone
from tests.support.backends import fresh_store
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import serving, write_ini
from tests.support.processes import BIN
from tests.support.servers import execute

SIZE, MOST_SECONDS = 100_000, 60
# As Keystone's API would store them, which would take hours. Each user has the admin's password.
EACH = f"FROM generate_series(1, {SIZE}) AS n"
USER, PROJECT = "md5('user' || n)", "md5('project' || n)"
FILLING = (
    f"""INSERT INTO project (id, name, description, extra, enabled, domain_id, parent_id, is_domain)
        SELECT {PROJECT}, 'project-' || n, 'The project of user ' || n, '{{}}', true, 'default', 'default', false {EACH}
    """,
    f"""INSERT INTO "user" (id, extra, enabled, default_project_id, created_at, domain_id)
        SELECT {USER}, json_build_object('email', n || '@example.com'), true, {PROJECT}, now(), 'default' {EACH}""",
    f"""INSERT INTO local_user (user_id, domain_id, name, failed_auth_count)
        SELECT {USER}, 'default', 'user-' || n, 0 {EACH}""",
    """INSERT INTO password (local_user_id, password_hash, self_service, created_at, created_at_int)
        SELECT local_user.id, password_hash, false, created_at, created_at_int
        FROM local_user, password WHERE name <> 'admin'""",
    f"""INSERT INTO assignment (type, actor_id, target_id, role_id, inherited)
        SELECT 'UserProject', {USER}, {PROJECT}, role.id, false {EACH}, role WHERE role.name = 'member'""",
)


def run(report):
    with ExitStack() as stack:
        first, second = (Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="identity-bench-"))) for _ in "12")
        source, ours, target = (stack.enter_context(fresh_store("postgresql")) for _ in "123")
        with keystone(first, source["identity.sql.url"]) as process:
            conf = process.config
        for statement in FILLING:
            execute(source["identity.sql.url"], statement)
        ours |= {"identity.keystone.way_back": "true"}
        ini = write_ini(first / "identity.ini", ours)

        report.table(f"{SIZE:,} users, projects and grants", "Seconds", "Of its own CPU", "Most RSS in MB", "Goal")
        _measure(report, "import-keystone", conf, ini, goal=MOST_SECONDS)
        execute(source["identity.sql.url"], "UPDATE project SET description = 'Changed' WHERE name LIKE 'project-%00'")
        _measure(report, "import-keystone --replace", conf, ini, goal=MOST_SECONDS)
        with serving(first, ours, init=False) as process:
            _check(process.url)

        def export(conf):
            _measure(report, "export-keystone", ini, conf)

        with keystone(second, target["identity.sql.url"], fill=export) as process:
            _check(process.url)


def _measure(report, command, *arguments, goal=None):
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [BIN / "pyramid-identity", *command.split(), *arguments], stdout=output, stderr=output
        )
        watched, most = psutil.Process(process.pid), 0  # `ru_maxrss` would begin at this process's own size
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            most = max(most, watched.memory_info().rss)
            time.sleep(0.05)
        _, status, usage = ended
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        assert process.returncode == 0, output.read()
    figures = (seconds, usage.ru_utime + usage.ru_stime, most / 1e6)
    report.row(
        f"`{command}`", *(f"{each:.0f}" for each in figures), report.at_most(command, seconds, goal) if goal else ""
    )


def _check(url):
    """The last user logs in to its project, which is as the second import found it."""
    cloud, domain = Cloud(TestApp(url)), {"domain": {"id": "default"}}
    user, project = ({"name": f"{kind}-{SIZE}", **domain} for kind in ("user", "project"))
    own = cloud.authenticate({"password": {"user": user | {"password": PASSWORD}}}, scope={"project": project})
    assert own.get(f"/v3/projects/{own.body['project']['id']}").json["project"]["description"] == "Changed"
