"""Installing Tempest, running one suite, and reading its results."""

import fcntl
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tests.support.backends import go_without
from tests.support.client import PASSWORD
from tests.support.processes import BIN
from tests.support.servers import Missing, conda_program

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pyramid-identity" / "suites"
CONFIG = Path(__file__).with_name("tempest.conf")
# The tests of one class share a worker.
DISCOVERY = "[DEFAULT]\ntop_dir = {packages}\ntest_path = {packages}/{package}\ngroup_regex = ([^.]*\\.)*\n"
RESULT = re.compile(r"^\{\d+\} (.+?) \.\.\. (ok|FAILED|SKIPPED)(.*)$", re.MULTILINE)


@dataclass
class Results:
    log: Path
    exit_status: int

    def named(self, outcome):
        """The tests that ended "ok", "FAILED" or "SKIPPED", each with its reason if it has one."""
        found = RESULT.findall(self.log.read_text(errors="replace"))
        return [test + reason for test, ending, reason in found if ending == outcome]

    def __str__(self):
        return "{} passed, {} failed, {} skipped".format(*(len(self.named(o)) for o in ("ok", "FAILED", "SKIPPED")))


def installed(release):
    """The bin folder of a virtual environment that holds the release. It is made once."""
    home, wanted = CACHE / release.name, " ".join(release.requirements)
    receipt = home / "installed"
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (receipt.exists() and receipt.read_text() == wanted and (home / "bin/python").exists()):
            subprocess.run([BIN / "uv", "venv", "-q", "--clear", "--python", _python(release), home], check=True)
            subprocess.run([BIN / "uv", "pip", "install", "-q", "--python", home, *release.requirements], check=True)
            receipt.write_text(wanted)
    return home / "bin"


def _python(release):
    if not release.python:
        return sys.executable
    try:
        return conda_program(f"python{release.python}", f"python={release.python}")
    except Missing as reason:
        go_without(reason)


def run(suite, url, folder, only="", more=""):
    """As `tempest run` does, but importing the suite's own package alone: the rest takes longer than the tests."""
    tools, log = installed(suite.release), folder / "tempest-output.txt"
    (packages,) = tools.parent.glob("lib/*/site-packages")
    (folder / ".stestr.conf").write_text(DISCOVERY.format(packages=packages, package=suite.package))
    (folder / "tempest.conf").write_text(
        CONFIG.read_text().format(folder=folder, url=url, password=PASSWORD, **vars(suite)) + more
    )
    env = {**os.environ, "PATH": f"{tools}:{os.environ['PATH']}", "PYTHONWARNINGS": "ignore"}
    env |= {"TEMPEST_CONFIG_DIR": str(folder), "TEMPEST_CONFIG": "tempest.conf"}
    command = [tools / "stestr", "run", "--concurrency", "2", f"{suite.tests}.*(?:{only})"]
    with log.open("w") as output:
        done = subprocess.run(command, env=env, cwd=folder, stdout=output, stderr=subprocess.STDOUT)
    return Results(log, done.returncode)
