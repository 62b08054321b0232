"""Setting the service up as an operator does: an .ini, the command, and pserve."""

import os
import subprocess
from contextlib import contextmanager

from click.testing import CliRunner

from pyramid_identity.cli import main
from tests.support.client import PASSWORD
from tests.support.processes import BIN, free_port, running

CHEAP_HASHES = {"identity.password.cost": "minimal"}


def write_ini(path, settings, port=5000, workers=2):
    lines = "\n".join(f"{key} = {str(value).replace('%', '%%')}" for key, value in (CHEAP_HASHES | settings).items())
    server = f"[server:main]\nuse = egg:waitress#main\nlisten = 127.0.0.1:{port}\nthreads = 8\n"
    server += f"\n[server:granian]\nuse = egg:pyramid_identity#granian\nport = {port}\nworkers = {workers}\n"
    path.write_text(f"[app:main]\nuse = egg:pyramid_identity\n{lines}\n\n{server}")
    return path


def command(*arguments, check=True, **environ):
    """Run pyramid-identity."""
    env = {**os.environ, "OS_BOOTSTRAP_PASSWORD": PASSWORD, **environ}
    done = subprocess.run([BIN / "pyramid-identity", *map(str, arguments)], env=env, capture_output=True, text=True)
    assert not check or done.returncode == 0, done.stdout + done.stderr
    return done


def command_here(*arguments, check=True, **environ):
    """The same in this process, which saves a second. Returns Click's result."""
    env = {"OS_BOOTSTRAP_PASSWORD": PASSWORD, **environ}
    result = CliRunner().invoke(main, list(map(str, arguments)), env=env, catch_exceptions=False)
    assert not check or result.exit_code == 0, result.output
    return result


@contextmanager
def serving(folder, settings, init=True, server="main", tools=BIN, workers=2):
    """A real server: waitress, or "granian". Its process has `url` and `ini`."""
    port = free_port()
    ini = write_ini(folder / f"node-{port}.ini", settings, port, workers)
    if init:
        command("init", ini)
    with running([tools / "pserve", ini, "--server-name", server], port) as process:
        process.url, process.ini = f"http://127.0.0.1:{port}", ini
        yield process
