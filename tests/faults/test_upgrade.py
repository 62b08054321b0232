"""A node of 1.0.0 beside one of this release, as during an upgrade."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

from pyramid_identity.drivers.contract.samples import writing
from tests.faults.load import at_once, call
from tests.stores.drivers import driver_of
from tests.support.client import unique


def assert_they_share_the_store(old, new, settings, report):
    for issuer, checker in ((old, new), (new, old)):
        reader = issuer.persona("reader")
        assert checker.admin.accepts(reader)
        issuer.admin.revoke(reader)
        assert not checker.admin.accepts(reader)

    token = new.admin.token
    with closing(driver_of(settings)) as driver, ThreadPoolExecutor() as threads:
        with writing(driver):
            write = threads.submit(call, old.url, "POST", "/v3/groups", token, {"group": {"name": unique("group")}})
            assert not wait([write], timeout=1.5).done, "the old node must wait for this release's lock"
        assert write.result().status == 201

    # Each PATCH reads the record and writes it whole, so two at once would lose an attribute.
    path = f"/v3/projects/{new.admin.create('project')['id']}"

    def patch(client):
        url, names = (old, new)[client % 2].url, (f"by_{client}_{number}" for number in range(20))
        return [(name, call(url, "PATCH", path, token, {"project": {name: "x"}}).status) for name in names]

    clients = at_once(8, patch)
    of_old, of_new = (dict(pair for client in clients[side::2] for pair in client) for side in (0, 1))
    report(f"the old node answered {dict(Counter(of_old.values()))}, the new one {dict(Counter(of_new.values()))}")
    assert set(of_new.values()) == {200}
    assert {200} <= set(of_old.values()) <= {200, 503}  # on Galera it gives up after three lost races
    acknowledged = {name for name, status in (of_old | of_new).items() if status == 200}
    for node in (old, new):
        assert {name for name in node.admin.get(path).json["project"] if name.startswith("by_")} == acknowledged


def test_the_first_release_runs_beside_this_one(store, start_node, serve, first_release, report):
    assert_they_share_the_store(serve(store.settings, first_release), start_node(), store.settings, report)
