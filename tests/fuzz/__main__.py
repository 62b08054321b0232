"""python -m fuzz [--seconds N] [TARGET ...]: fuzz each target in turn. A failing input is kept in build/fuzz."""

import argparse
import multiprocessing
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["pyramid_identity", "pyramid_identity_templated", "oauthlib"]):
    from tests.fuzz import targets

FINDINGS = Path("build/fuzz")


def fuzz(name, seconds, folder):
    """It never returns: libFuzzer ends the process."""
    check, seeds = targets.ALL[name](targets.Service(folder))
    corpus = folder / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(seeds):
        (corpus / str(number)).write_bytes(seed.encode())
    flags = [f"-max_total_time={seconds}", "-timeout=10", "-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([name, str(corpus), f"-artifact_prefix={FINDINGS}/{name}-", *flags], check)
    atheris.Fuzz()


def passes(name, seconds):
    print(f"== {name}", flush=True)
    with tempfile.TemporaryDirectory(prefix="identity-fuzz-") as folder:
        process = multiprocessing.get_context("fork").Process(target=fuzz, args=(name, seconds, Path(folder)))
        process.start()
        process.join()
    return process.exitcode == 0


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seconds", type=int, default=60, help="for each target")
parser.add_argument("targets", nargs="*", help=f"any of {', '.join(targets.ALL)}; by default all")
arguments = parser.parse_args()
for unknown in set(arguments.targets) - targets.ALL.keys():
    parser.error(f"{unknown} is not one of {', '.join(targets.ALL)}")
FINDINGS.mkdir(parents=True, exist_ok=True)
failed = [name for name in arguments.targets or targets.ALL if not passes(name, arguments.seconds)]
sys.exit(f"Failed: {', '.join(failed)}. The inputs are in {FINDINGS}." if failed else 0)
