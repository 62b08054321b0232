"""Installed with only its declared dependencies, away from the checkout, the service initialises and serves."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from webtest import TestApp

from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import write_ini
from tests.support.processes import BIN, free_port, running

ROOT = Path(__file__).parents[2]
UV = shutil.which("uv", path=f"{BIN}{os.pathsep}{os.environ['PATH']}")

pytestmark = pytest.mark.slow


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture
def source(tmp_path):
    """A copy, so that no build leaves its files in the checkout."""
    copy = tmp_path / "source"
    shutil.copytree(ROOT / "pyramid_identity", copy / "pyramid_identity", ignore=shutil.ignore_patterns("__pycache__"))
    for path in filter(Path.is_file, ROOT.iterdir()):
        if path.name != ".git":
            shutil.copy(path, copy)
    return copy


def wheel(source):
    run(UV, "build", "--wheel", "--python", sys.executable, cwd=source)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false")
    for arguments in (["init"], ["add", "."], ["commit", "--message", "Everything"]):
        run(*git, *arguments, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_install_initialise_and_serve(source, tmp_path, package):
    scripts, port = tmp_path / "venv" / "bin", free_port()
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    away = {"cwd": tmp_path, "env": env | {"OS_BOOTSTRAP_PASSWORD": PASSWORD}}
    run(UV, "venv", "--python", sys.executable, scripts.parent, **away)
    run(UV, "pip", "install", "--python", scripts / "python", package(source), **away)
    shutil.rmtree(source)

    ini = write_ini(tmp_path / "service.ini", {}, port)
    run(scripts / "pyramid-identity", "--help", **away)  # imports every command
    run(scripts / "pyramid-identity", "init", ini, **away)
    with running([scripts / "pserve", ini], port, **away):
        cloud = Cloud(TestApp(f"http://127.0.0.1:{port}"))
        assert cloud.admin.roles_of(cloud.persona("member")) == {"member", "reader"}
