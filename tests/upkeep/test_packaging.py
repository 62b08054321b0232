"""The core, its plugins and a third party's driver, installed as their users install them, outside the checkout."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from webtest import TestApp

from tests.support.backends import go_without
from tests.support.client import PASSWORD, Cloud
from tests.support.processes import BIN, free_port, running

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PLUGINS = sorted(path.parent.name for path in ROOT.glob("plugins/*/setup.py"))
AWAY = {**os.environ, "OS_BOOTSTRAP_PASSWORD": PASSWORD, "PYTHONPATH": ""}


class Site:
    """A virtual environment with the core's wheel, and a git repository of the sources."""

    def __init__(self, home):
        self.home, self.sources, self.bin = home, home / "sources", home / "venv" / "bin"
        self.uv = shutil.which("uv", path=f"{BIN}{os.pathsep}{os.environ['PATH']}") or go_without("uv is missing")
        leftovers = shutil.ignore_patterns("__pycache__", "*.egg-info", "build")
        for folder in ("pyramid_identity", "plugins"):
            shutil.copytree(ROOT / folder, self.sources / folder, ignore=leftovers)
        for file in ("setup.py", "pyproject.toml", "README.md"):
            shutil.copy(ROOT / file, self.sources)
        git = ["git", "-C", self.sources, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "Sources"]):
            self.run(*git, *step)
        self.run(self.uv, "venv", "--python", BIN / "python", home / "venv")
        self.pip("install", self.wheel(self.sources))

    def run(self, *command, cwd=None):
        done = subprocess.run(command, cwd=cwd or self.home, env=AWAY, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def pip(self, *arguments):
        return self.run(self.uv, "pip", *arguments, "--python", self.bin / "python")

    def wheel(self, project):
        folder = self.home / "wheels" / project.name
        if not folder.exists():
            self.run(self.uv, "build", "--wheel", "--python", BIN / "python", "--out-dir", folder, project)
        return next(folder.glob("*.whl"))

    def drivers(self):
        listing = self.run(self.bin / "pyramid-identity", "drivers")
        return re.findall(r"^(\w+) .*\n  Holds ", listing, re.MULTILINE)

    def logs_in(self, ini):
        port = free_port()
        ini.write_text(f"{ini.read_text()}\n[server:test]\nuse = egg:waitress#main\nlisten = 127.0.0.1:{port}\n")
        self.run(self.bin / "pyramid-identity", "init", ini)
        env = AWAY | {"IDENTITY_OPENAPI_PAGE": "true"}
        with running([self.bin / "pserve", ini, "--server-name", "test"], port, cwd=self.home, env=env):
            admin = Cloud(TestApp(f"http://127.0.0.1:{port}")).admin
            assert all("SwaggerUI" in admin.get(f"/docs/{name}").text for name in ("page.js", "swagger-ui-bundle.js"))
            return "admin" in admin.roles_of(admin)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("site"))


def test_the_core_runs_alone_and_each_plugin_installs_beside_it(site, tmp_path):
    for name, package in (("git", f"git+{site.sources.as_uri()}"), ("wheel", site.wheel(site.sources))):
        site.pip("install", "--reinstall-package", "pyramid_identity", package)
        installed = {package["name"] for package in json.loads(site.pip("list", "--format", "json"))}
        assert "pyramid-identity" in installed and "pymongo" not in installed
        (tmp_path / f"{name}.ini").write_text(f"[app:main]\nuse = egg:pyramid_identity\nidentity.data_dir = {name}\n")
        assert site.logs_in(tmp_path / f"{name}.ini")
    assert "import-keystone" in site.run(site.bin / "pyramid-identity", "--help")  # which imports every command

    wheels = [site.wheel(site.sources / "plugins" / name) for name in PLUGINS]
    urls = [f"git+{site.sources.as_uri()}#subdirectory=plugins/{name}" for name in PLUGINS]
    for packages in (wheels, urls):
        site.pip("install", *packages)
        assert set(site.drivers()) >= {*PLUGINS, "sql"} - {"messaging"}
        site.pip("uninstall", *(f"pyramid_identity_{name}" for name in PLUGINS))
        assert not set(site.drivers()) & set(PLUGINS)


def test_the_example_of_write_a_driver_installs_serves_and_passes_the_contract(site, tmp_path):
    page = (ROOT / "docs" / "write-a-driver.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"^:caption: (\S+)\n\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        (tmp_path / name).write_text(text, encoding="utf-8")
    site.pip("install", site.wheel(tmp_path), "pytest")
    (tmp_path / "identity_jsonfile.py").unlink()

    assert "jsonfile" in site.drivers()
    assert site.logs_in(tmp_path / "example.ini")
    assert [user["name"] for user in json.loads((tmp_path / "data.json").read_text())["kinds"]["user"].values()] == [
        "admin"
    ]
    assert re.search(r"^\d\d+ passed", site.run(site.bin / "pytest", "-q", "test_contract.py", cwd=tmp_path), re.M)
