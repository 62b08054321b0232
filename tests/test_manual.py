"""The manual says what the code does."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import free_port, running

ROOT = Path(__file__).parents[1]


def test_the_settings_page_is_current():
    made = subprocess.run([sys.executable, ROOT / "docs/settings.py"], capture_output=True, text=True, check=True)
    assert (ROOT / "docs/settings.md").read_text() == made.stdout, "run: make docs"


def test_the_public_names_are_those_of_their_page():
    rows = re.findall(
        r"^\| `(pyramid_identity[\w.]*)` \| (.*?) \|", (ROOT / "docs/python.md").read_text(), re.MULTILINE
    )
    promised = {module: sorted(re.findall(r"`(\w+)`", names)) for module, names in rows}
    sources = (path for path in (ROOT / "pyramid_identity").rglob("*.py") if "\n__all__ = " in path.read_text())
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in sources}
    assert {name: sorted(importlib.import_module(name).__all__) for name in modules} == promised


@pytest.mark.slow
def test_the_readme_leads_from_a_clone_to_a_token(tmp_path):
    listed = subprocess.run(["git", "ls-files", "-co", "--exclude-standard"], cwd=ROOT, capture_output=True, text=True)
    for name in listed.stdout.splitlines() if listed.returncode == 0 else pytest.skip("this is not a git clone"):
        if (ROOT / name).exists():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tmp_path / name)
    # The developer's own server may be on the usual ports.
    ini, port = tmp_path / "development.ini", free_port()
    ini.write_text(ini.read_text().replace(":5000", f":{port}").replace(":35357", f":{free_port()}"))
    env = {name: value for name, value in os.environ.items() if not name.startswith(("OS_", "MAKE", "VIRTUAL_ENV"))}

    serve, use = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    with running(["sh", "-ec", serve], port, cwd=tmp_path, env=env) as server:
        done = subprocess.run(["sh", "-ec", use], cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert re.search(r"\| project_id +\| \w{32}", done.stdout)
        assert re.search(r"\| name +\| carol", done.stdout)
        assert not re.search("Traceback|Warning", server.output())
