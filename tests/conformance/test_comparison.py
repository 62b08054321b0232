"""The same calls on a real Keystone and on this service. Each difference must be in docs/compatibility.md."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.conformance.comparison import (
    KEYSTONE_CONFIG,
    SETTINGS,
    answers,
    attributes,
    every_route,
    federation,
    known,
    logins,
    queries,
)
from tests.conformance.comparison.scene import Server
from tests.conformance.keystone import keystone
from tests.support.deployments import serving
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("comparison")  # one worker, so one Keystone

SCENARIOS = {
    each.__name__: each
    for module in (every_route, attributes, queries, logins, federation)
    for each in module.SCENARIOS
}
MANUAL = Path(__file__).parents[2] / "docs" / "compatibility.md"


def play(scenario, url):
    server = Server(url)
    scenario(server)
    return server


@pytest.fixture(scope="module")
def played(server_url, new_store, tmp_path_factory):
    """By scenario: Keystone's side, and ours."""
    home = tmp_path_factory.mktemp("comparison")
    with (
        database(server_url("postgresql")) as source,
        keystone(home, source["identity.sql.url"], KEYSTONE_CONFIG) as theirs,
        serving(home, new_store() | SETTINGS) as ours,
        ThreadPoolExecutor(3) as pool,
    ):
        runs = {
            name: [pool.submit(play, each, side.url) for side in (theirs, ours)] for name, each in SCENARIOS.items()
        }
        return {name: [run.result() for run in pair] for name, pair in runs.items()}


def differences(theirs, ours):
    assert theirs.notes.keys() == ours.notes.keys()
    return [
        f"{call} => {each}" for call in ours.notes for each in answers.differences(theirs.notes[call], ours.notes[call])
    ]


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_each_difference_is_listed(played, scenario):
    unlisted = [each for each in differences(*played[scenario]) if not known.matches(each)]
    assert not unlisted, "\n".join(["call => where: Keystone's | ours", *unlisted])


def test_each_listed_difference_still_shows(played):
    shown = {match for sides in played.values() for each in differences(*sides) for match in known.matches(each)}
    assert [(topic, pair) for topic, pairs in known.KNOWN.items() for pair in pairs if (topic, pair) not in shown] == []


def test_the_manual_has_a_row_for_each_and_for_no_other():
    main, smaller = (
        set(re.findall(r"^\| (.+?) \|", MANUAL.read_text().split(f"# {title}\n")[1].split("\n## ")[0], re.MULTILINE))
        for title in ("Differences on purpose", "Smaller differences")
    )
    assert known.KNOWN.keys() - main == smaller - {"Topic"}


def test_no_call_is_a_fault_here(played):
    assert [call for _, ours in played.values() for call, note in ours.notes.items() if note["status"] >= 500] == []


def test_each_declared_operation_was_carried_out(played, record_property):
    """To have been refused is not enough."""
    asked = set().union(*(ours.asked for _, ours in played.values()))
    declared = {
        (method, path, operation.status)
        for path, route in every_route.ROUTES.items()
        for method, operation in route.operations.items()
    }
    assert sorted(declared - asked) == []
    calls = sum(len(ours.notes) for _, ours in played.values())
    record_property("summary", f"comparison: {calls} calls, on all {len(declared)} operations")
