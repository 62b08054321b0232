from conformance.suites import SUITES

# The comparisons with a real Keystone, by module. They are not among Tempest's suites.
COMPARISONS = {"test_keystone_import": "import", "test_differences": "differences"}


def pytest_addoption(parser):
    names = [*SUITES, *COMPARISONS.values()]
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
    return COMPARISONS.get(item.path.stem) or item.callspec.params["suite_name"]
