from conformance import runner
from conformance.suites import SUITES
from tests.support.deployments import serving


def test_suite_passes(suite_name, new_store, tmp_path, pytestconfig, capsys):
    suite = SUITES[suite_name]
    with serving(tmp_path, new_store() | suite.settings) as server:
        results = runner.run(suite, server.url, tmp_path, pytestconfig.getoption("only"))
        print(server.output())
    with capsys.disabled():
        print("", *(f"SKIPPED {test}" for test in results.named("SKIPPED")), sep="\n")
        print(*(f"FAILED {test}" for test in results.named("FAILED")), f"{suite_name}: {results}", sep="\n")
    assert results.named("ok") and not results.named("FAILED") and results.exit_status == 0, f"See {results.log}"
