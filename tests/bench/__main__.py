import argparse
import logging
import os
import platform
import shutil
from pathlib import Path

from tests.bench import compare, federation, growth, importing, memory, neighbours, scaling
from tests.bench.report import Report, plot
from tests.bench.targets import OURS, SETUPS
from tests.support.backends import BACKENDS

PARTS = ("compare", "federation", "neighbours", "scaling", "growth", "import", "memory")

parser = argparse.ArgumentParser("make bench ARGS=", description="It fails on a missed goal, or a wrong answer.")
parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
parser.add_argument("--rounds", type=int, default=3)
parser.add_argument("--seconds", type=int, default=4, help="of one load, in one round")
parser.add_argument("--only", default="", help="only the loads whose title matches this regular expression")
parser.add_argument("--setups", nargs="*", choices=SETUPS, default=SETUPS, help="to compare, besides PostgreSQL")
parser.add_argument("--backends", nargs="+", choices=BACKENDS, default=BACKENDS, help="to measure growth on")
parser.add_argument("--plot", type=Path, default=Path("var/bench.png"))
arguments = parser.parse_args()

if missing := [name for name in ("wrk", "memcached") if not shutil.which(name)]:
    parser.error(f"install {' and '.join(missing)} first")
logging.getLogger("pyramid_identity.core.accounts.hashing").setLevel(logging.ERROR)
print(f"{os.cpu_count()} cores ({platform.machine()}), Python {platform.python_version()}")
report = Report()
if "compare" in arguments.parts:
    names = list(dict.fromkeys([OURS, *arguments.setups]))
    if ratios := compare.run(report, names, arguments.rounds, arguments.seconds, arguments.only):
        plot(ratios, arguments.plot)
        print(f"\nPlot: {arguments.plot}")
if "federation" in arguments.parts:
    federation.run(report, arguments.rounds, arguments.seconds)
if "neighbours" in arguments.parts:
    neighbours.run(report, arguments.rounds, arguments.seconds)
if "scaling" in arguments.parts:
    scaling.run(report, arguments.rounds, arguments.seconds)
if "growth" in arguments.parts:
    growth.run(report, arguments.backends)
if "import" in arguments.parts:
    importing.run(report)
if "memory" in arguments.parts:
    memory.run(report)
if report.missed:
    raise SystemExit(f"\nGoals missed: {'; '.join(report.missed)}")
