import os
import subprocess
import sys
from pathlib import Path

from tests.support.skips import advice


def test_a_run_without_a_server_passes_and_its_last_line_says_how_to_get_it(tmp_path):
    script = "import shutil, sys, pytest; shutil.which = lambda *_, **__: None; sys.exit(pytest.main(sys.argv[1:]))"
    tests = ["tests/stores/test_sql_contract.py", "plugins/mongodb/tests/test_mongodb_contract.py"]
    bare = {name: value for name, value in os.environ.items() if name != "CI" and not name.startswith("TEST_")}
    command = [sys.executable, "-c", script, "-q", f"--basetemp={tmp_path}", *tests, "-k", "connects_again"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], env=bare, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    (line,) = (line for line in done.stdout.splitlines() if "install" in line)
    assert done.stdout.endswith(f"{line}\n")
    assert "apt-get install mariadb-server " in line and " postgresql && micromamba create " in line


def test_each_package_is_named_once_and_no_reason_is_lost():
    reasons = ["No LDAP (apt-get install slapd)", "No nginx: apt-get install nginx-light", "this is not a git clone"]
    assert advice(reasons * 2) == (
        "Skipped 6 of the tests: a program is missing; this is not a git clone. "
        "To get it: apt-get install nginx-light slapd"
    )
