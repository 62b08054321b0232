from pathlib import Path

from tests.conformance.suites import SUITES

# Tempest's suites share one module. Each other module is a suite of its own.
PEERS = {path.stem: path.stem.removeprefix("test_") for path in Path(__file__).parent.glob("test_*.py")}
del PEERS["test_suites"]


def pytest_addoption(parser):
    names = [*SUITES, *sorted(PEERS.values())]
    parser.addoption("--suite", action="append", choices=names, help="Run this suite. Default: all.")
    parser.addoption("--only", default="", help="A regular expression that narrows each of Tempest's suites.")


def pytest_generate_tests(metafunc):
    if "suite_name" in metafunc.fixturenames:
        metafunc.parametrize("suite_name", list(SUITES))


def pytest_collection_modifyitems(config, items):
    if chosen := config.getoption("suite"):
        config.hook.pytest_deselected(items=[item for item in items if _suite_of(item) not in chosen])
        items[:] = [item for item in items if _suite_of(item) in chosen]


def pytest_terminal_summary(terminalreporter):
    for report in (*terminalreporter.getreports("passed"), *terminalreporter.getreports("failed")):
        if summary := dict(report.user_properties).get("summary"):
            terminalreporter.write_line(summary)


def _suite_of(item):
    return PEERS.get(item.path.stem) or item.callspec.params["suite_name"]
