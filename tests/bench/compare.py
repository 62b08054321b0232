"""Loading Keystone and this service in turn."""

from contextlib import ExitStack
from itertools import product
from statistics import median

from tests.bench import loads, targets
from tests.bench.report import Report
from tests.bench.targets import KEYSTONE, OURS, WAITRESS

MEASURES, MOST_MEGABYTES = ("rss", "pss"), 80


def run(report: Report, names, rounds, seconds, only):
    ratios = {}
    with ExitStack() as stack:
        started = [stack.enter_context(targets.started(name)) for name in (KEYSTONE, *names)]
        report.table("Requests a second (p99 in ms)", *(target.name for target in started), "Ratio", "Goal")
        for title, (load, goal) in loads.LOADS.items():
            if only.lower() not in title.lower():
                continue
            taking_part = [target for target in started if target.name != WAITRESS or load is loads.validate]
            results = measure(taking_part, [load], rounds, seconds)[load]
            ratios[title] = {name: rate / results[KEYSTONE][0] for name, (rate, _) in results.items()}
            cells = ["{:,.0f} ({:.1f})".format(*results[t.name]) if t.name in results else "" for t in started]
            report.row(title, *cells, f"{ratios[title][OURS]:.1f}×", report.at_least(title, ratios[title][OURS], goal))
            if ratio := ratios[title].get(WAITRESS):
                verdict = report.at_least(WAITRESS, ratio, loads.WAITRESS_RATIO)
                report.row("… under waitress", *[""] * len(started), f"{ratio:.1f}×", verdict)
        for kind in MEASURES:
            sizes = {target.name: target.worker_megabytes(kind) for target in started}
            title = f"Largest worker afterwards, {kind.upper()} in MB"
            verdict = report.at_most(title, sizes[OURS], MOST_MEGABYTES)
            report.row(title, *(f"{size:.0f}" for size in sizes.values()), "", verdict)
    return ratios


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
