"""Running wrk."""

import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

CONNECTIONS = 8
SCRIPT = Path(__file__).with_name("wrk.lua")


class Result(NamedTuple):
    rate: float
    p99_ms: float
    sent: int


def request(url, method, path, headers, body=None):
    text = "" if body is None else json.dumps(body)
    sent = {"Content-Type": "application/json", "Content-Length": len(text)} if method != "GET" else {}
    lines = (f"{name}: {value}\r\n" for name, value in {"Host": url.split("//")[1], **headers, **sent}.items())
    return f"{method} {path} HTTP/1.1\r\n{''.join(lines)}\r\n{text}"


def run(url, requests, seconds, mode="cycle", output="", connections=CONNECTIONS):
    """Any answer that is not 2xx, and any broken connection, ends the benchmark. For the modes, see the script."""
    # A pair's second request depends on the first, so there each connection needs its own state.
    threads = connections if mode == "pairs" else 1
    with tempfile.NamedTemporaryFile() as file:
        file.write("\0".join(requests).encode())
        file.flush()
        options = [f"-t{threads}", f"-c{connections}", f"-d{seconds}s", "--timeout=60s", "-s", SCRIPT]
        done = subprocess.run(["wrk", *options, url, "--", mode, file.name, output], capture_output=True, text=True)
    found = re.search(r"RESULT (\d+) (\d+) (\d+) (\d+) (\d+)", done.stdout)
    if not found or int(found[4]) or not (int(found[1]) or mode == "slow"):
        raise SystemExit(
            f"Requests to {url} failed ({mode}): {requests[0].splitlines()[0]}\n{done.stdout}{done.stderr}"
        )
    count, microseconds, p99 = map(int, found.groups()[:3])
    return Result(count / microseconds * 1e6, p99 / 1000, int(found[5]))
