"""Real processes on loopback, each ended with its block."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

BIN = Path(sys.executable).parent


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command, port, stop=signal.SIGTERM, **options):
    """Enter once `command` listens on `port`. The process's `output()` is what it has printed."""
    with tempfile.NamedTemporaryFile("a") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True, **options)
        process.output = lambda: Path(log.name).read_text(errors="replace")
        try:
            deadline = time.monotonic() + 120
            while not is_listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{command[0]} did not start:\n{process.output()[-3000:]}")
                time.sleep(0.05)
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, stop)
                try:
                    process.wait(20)
                except subprocess.TimeoutExpired:
                    os.killpg(process.pid, signal.SIGKILL)
                    process.wait()
