"""How hard Hypothesis searches. The same steps are tried on each run; SEARCH_EFFORT=50 tries 50 times as many."""

import os

from hypothesis import HealthCheck, Phase, settings

EFFORT = int(os.environ.get("SEARCH_EFFORT", "1"))


def search(examples, steps):
    # Shrinking replays hundreds of sequences, so it is left to the long runs.
    phases = [Phase.generate, Phase.shrink] if EFFORT > 1 else [Phase.generate]
    return settings(
        max_examples=examples * EFFORT,
        stateful_step_count=steps,
        derandomize=True,
        deadline=None,
        phases=phases,
        suppress_health_check=list(HealthCheck),
    )
