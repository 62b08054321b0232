"""Validation with more workers, and with more nodes on one database."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from statistics import median

import psutil
import sqlalchemy as sa

from tests.bench import loads, targets


def run(report, rounds, seconds):
    """Processor time tells what a machine with more cores would do."""
    with ExitStack() as stack:
        target = stack.enter_context(targets.started(targets.OURS))
        singles = [stack.enter_context(targets.beside(target, target.settings, workers=1)) for _ in range(4)]
        layouts = {"1 worker": singles[:1], "2 workers": [target], "2 nodes of 1 worker": singles[:2]}
        layouts["4 nodes of 1 worker"] = singles
        database = _database_server(target)
        found = [[_measure(nodes, database, seconds) for nodes in layouts.values()] for _ in range(1 + rounds)]
        report.table("Validate 200 tokens in turn", "A second", "µs of the workers, each", "µs of PostgreSQL, each")
        for title, results in zip(layouts, zip(*found[1:], strict=True), strict=True):
            report.row(title, *(f"{median(column):,.0f}" for column in zip(*results, strict=True)))


def _database_server(target):
    port = sa.make_url(target.settings["identity.sql.url"]).port
    listening = (each for each in psutil.net_connections() if each.status == "LISTEN" and each.laddr.port == port)
    return psutil.Process(next(listening).pid)


def _measure(nodes, database, seconds):
    workers = [worker for node in nodes for worker in targets.workers_of(node.process)]

    def seconds_used():
        sessions = sum(database.cpu_times()[:4]) + sum(sum(each.cpu_times()[:2]) for each in database.children())
        return sum(sum(worker.cpu_times()[:2]) for worker in workers), sessions

    before = seconds_used()
    with ThreadPoolExecutor(len(nodes)) as threads:
        results = list(threads.map(lambda node: loads.validate(node, seconds), nodes))
    count = sum(result.sent for result in results)
    each = ((after - earlier) / count * 1e6 for earlier, after in zip(before, seconds_used(), strict=True))
    return sum(result.rate for result in results), *each
