from conformance.suites import SUITES

IMPORT = "import"  # the comparison with a real Keystone, which is not one of Tempest's suites


def pytest_addoption(parser):
    parser.addoption("--suite", action="append", choices=[*SUITES, IMPORT], help="Run this suite. Default: all.")
    parser.addoption("--only", default="", help="A regular expression that narrows each of Tempest's suites.")


def pytest_generate_tests(metafunc):
    if "suite_name" in metafunc.fixturenames:
        metafunc.parametrize("suite_name", list(SUITES))


def pytest_collection_modifyitems(config, items):
    if chosen := config.getoption("suite"):
        config.hook.pytest_deselected(items=[item for item in items if _suite_of(item) not in chosen])
        items[:] = [item for item in items if _suite_of(item) in chosen]


def _suite_of(item):
    return item.callspec.params["suite_name"] if "suite_name" in item.fixturenames else IMPORT
