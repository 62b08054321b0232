"""No node is ever stale."""

import os

from tests.replays.walk import Walk, nodes_on

# A failure is found again with the same two.
SEED, STEPS = int(os.environ.get("WALK_SEED", "1")), int(os.environ.get("WALK_STEPS", "80"))


def test_every_answer_is_that_of_a_node_with_no_cache(new_store, tmp_path):
    with nodes_on(new_store(), tmp_path) as (nodes, forgetful, clock):
        walk = Walk(nodes, forgetful, clock, SEED)
        walk.run(STEPS)
        assert {200, 401, 403, 404} <= set(walk.statuses)
        assert all(node.replays() > walk.statuses[200] / 4 for node in nodes)
