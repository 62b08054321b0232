"""What federation and a policy file cost a validation, against a node with neither."""

import tempfile
from contextlib import ExitStack
from statistics import median

from tests.bench import loads, targets
from tests.conformance import policies

LEAST_RATIO = 0.9
# A difference of a tenth is within this machine's moods, so the two are compared in many short pairs.
PAIRS_PER_ROUND, SECONDS = 5, 1


def run(report, federated, validate_federated, rounds):
    """`federated` is a node with a provider."""
    no_provider = {name: value for name, value in federated.settings.items() if ".federation." not in name}
    with ExitStack() as stack:
        file = stack.enter_context(tempfile.NamedTemporaryFile("w", suffix=".yaml"))
        file.write(policies.whole_text())
        file.flush()
        plain = stack.enter_context(targets.beside(federated, no_provider))
        both = stack.enter_context(targets.beside(federated, federated.settings | {"identity.policy.file": file.name}))
        report.table("With a provider and Keystone's whole policy", "Rate over that of a node with neither", "Goal")
        for title, load, ordinary in (
            ("Validate 200 tokens in turn", loads.validate, loads.validate),
            ("Validate 200 federated tokens in turn", validate_federated, loads.validate),
            ("Validate, each token new", loads.validate_new, loads.validate_new),
        ):
            pairs = range(1 + rounds * PAIRS_PER_ROUND)
            ratio = median([load(both, SECONDS).rate / ordinary(plain, SECONDS).rate for _ in pairs][1:])
            report.row(title, f"{ratio:.2f}", report.at_least(f"{title}, with both features", ratio, LEAST_RATIO))
