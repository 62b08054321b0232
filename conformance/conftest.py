from conformance.suites import SUITES


def pytest_addoption(parser):
    parser.addoption("--suite", action="append", choices=list(SUITES), help="Run this suite. Default: all of them.")
    parser.addoption("--only", default="", help="A regular expression that narrows each suite.")


def pytest_generate_tests(metafunc):
    if "name" in metafunc.fixturenames:
        metafunc.parametrize("name", metafunc.config.getoption("suite") or list(SUITES))
