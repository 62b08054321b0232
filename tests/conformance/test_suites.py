from tests.conformance import policies, runner
from tests.conformance.suites import SUITES
from tests.support.deployments import command_here, write_ini
from tests.support.processes import BIN, free_port, running


def test_suite_passes(suite_name, new_store, tmp_path, pytestconfig, record_property):
    suite, port, only = SUITES[suite_name], free_port(), pytestconfig.getoption("only")
    url = f"http://127.0.0.1:{port}"
    settings = new_store() | suite.settings(url)
    if suite.with_policy_file:
        (tmp_path / "policy.yaml").write_text(policies.whole_text())
        settings["identity.policy.file"] = "policy.yaml"
    ini = write_ini(tmp_path / "identity.ini", settings, port)
    command_here("init", ini)
    with running([BIN / "pserve", ini], port) as server:
        results = runner.run(suite, url, tmp_path, only)
        print(server.output())
    others = [f"{outcome} {test}" for outcome in ("SKIPPED", "FAILED") for test in results.named(outcome)]
    record_property("summary", "\n".join([*others, f"{suite_name}: {results}"]))
    passed, failed = len(results.named("ok")), len(results.named("FAILED"))
    assert (failed, results.exit_status) == (0, 0), f"See {results.log}"
    assert passed > 0 if only else passed == suite.passes
