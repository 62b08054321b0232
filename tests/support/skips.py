"""Ends a run with one line that says what was skipped, and how to get it."""

import re

APT = re.compile(r"apt-get install ([\w.+ -]+)")
OTHER_COMMAND = re.compile(r"(?:micromamba create|pip install) .*")


def advice(reasons):
    """A reason that names no command is repeated as it is."""
    packages, commands, others = set(), set(), set()
    for reason in reasons:
        if found := APT.search(reason):
            packages.update(found[1].split())
        elif found := OTHER_COMMAND.search(reason):
            commands.add(found[0])
        else:
            others.add(" ".join(reason.split()))
    steps = [f"apt-get install {' '.join(sorted(packages))}"] * bool(packages) + sorted(commands)
    causes = ["a program is missing"] * bool(steps) + sorted(others)
    remedy = f" To get it: {' && '.join(steps)}" if steps else ""
    return f"Skipped {len(reasons)} of the tests: {'; '.join(causes)}.{remedy}"


def pytest_unconfigure(config):
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    if terminal and not hasattr(config, "workerinput") and (skipped := terminal.stats.get("skipped")):
        terminal.write_line(advice([report.longrepr[2].removeprefix("Skipped: ") for report in skipped]), yellow=True)
