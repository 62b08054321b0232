"""Loading Keystone and this service in turn."""

import re
from contextlib import ExitStack, contextmanager
from itertools import product
from statistics import median

from tests.bench import loads, targets
from tests.bench.report import Report
from tests.bench.targets import KEYSTONE, OURS, WAITRESS

MEASURES, MOST_PSS_MEGABYTES = ("rss", "pss"), 70
# The other loads check no secret, and their many users are made with the cheapest hashes.
DEFAULT_COST, FEW_USERS = {"identity.password.cost": "standard"}, 10
KEYSTONE_AT_DEFAULT_COST = "[identity]\npassword_hash_rounds =\n"


def run(report: Report, names, rounds, seconds, only):
    ratios, names = {}, (KEYSTONE, *names)
    with ExitStack() as stack:
        started = [stack.enter_context(targets.started(name)) for name in names]
        report.table("Requests a second (p99 in ms)", *names, "Ratio", "Goal")
        for title, (load, goal) in loads.LOADS.items():
            if not re.search(only, title, re.IGNORECASE):
                continue
            with _taking_part(started, load) as taking_part:
                results = measure(taking_part, [load], rounds, seconds)[load]
            ratios[title] = {name: rate / results[KEYSTONE][0] for name, (rate, *_) in results.items()}
            cells = ["{:,.0f} ({:.1f})".format(*results[name]) if name in results else "" for name in names]
            report.row(title, *cells, f"{ratios[title][OURS]:.1f}×", report.at_least(title, ratios[title][OURS], goal))
            if ratio := ratios[title].get(WAITRESS):
                verdict = report.at_least(WAITRESS, ratio, loads.WAITRESS_RATIO)
                report.row("… under waitress", *[""] * len(names), f"{ratio:.1f}×", verdict)
        for kind in MEASURES:
            sizes = {target.name: target.worker_megabytes(kind) for target in started}
            title = f"Largest worker afterwards, {kind.upper()} in MB"
            verdict = report.at_most(title, sizes[OURS], MOST_PSS_MEGABYTES) if kind == "pss" else ""
            report.row(title, *(f"{size:.0f}" for size in sizes.values()), "", verdict)
    return ratios


@contextmanager
def _taking_part(started, load):
    chosen = [target for target in started if target.name != WAITRESS or load is loads.validate]
    with ExitStack() as stack:
        if load is loads.log_in_with_credentials:
            anew = (targets.started(each.name, DEFAULT_COST, KEYSTONE_AT_DEFAULT_COST, FEW_USERS) for each in chosen)
            chosen = list(map(stack.enter_context, anew))
        yield chosen


def measure(started, loads, rounds, seconds):
    """By load and target, the median rate and p99, after a round that warms them."""
    results = {load: {target.name: [] for target in started} for load in loads}
    for _, target, load in product(range(1 + rounds), started, loads):
        results[load][target.name].append(load(target, seconds))
        target.cloud.anonymous.get("/v3")  # answered once the requests that wrk left behind are done
    return {
        load: {name: tuple(map(median, zip(*found[1:], strict=True))) for name, found in by_target.items()}
        for load, by_target in results.items()
    }
