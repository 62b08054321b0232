"""A bounded number of clients, each making one request at a time."""

import http.client
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import Any, NamedTuple

BROKEN = 0  # the status of a request that got no answer


class Answer(NamedTuple):
    status: int
    body: Any
    started: float
    ended: float
    retry_after: str | None


def call(url, method, path, token="", body=None, subject=""):
    headers = {"X-Auth-Token": token, "X-Subject-Token": subject, "Content-Type": body and "application/json"}
    started = time.monotonic()
    with closing(http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)) as connection:
        try:
            connection.request(method, path, body and json.dumps(body), {k: v for k, v in headers.items() if v})
            response = connection.getresponse()
            status, text, retry_after = response.status, response.read(), response.getheader("Retry-After")
        except (OSError, http.client.HTTPException):
            status, text, retry_after = BROKEN, b"", None
    return Answer(status, json.loads(text) if text.startswith(b"{") else text, started, time.monotonic(), retry_after)


@contextmanager
def repeating(*steps, pause=0.02):
    """A thread runs each step again and again until the block ends. Yields a list of results for each."""
    over, results = threading.Event(), [[] for _ in steps]

    def repeat(step, kept):
        while not over.wait(pause):
            kept.append(step())

    with ThreadPoolExecutor(len(steps)) as threads:
        clients = [threads.submit(repeat, *pair) for pair in zip(steps, results, strict=True)]
        try:
            yield results
        finally:
            over.set()
    for client in clients:
        client.result()


def at_once(count, step):
    """The results of `step(number)` in that many threads, which start together."""
    gate = threading.Barrier(count)

    def run(number):
        gate.wait()
        return step(number)

    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(run, range(count)))
