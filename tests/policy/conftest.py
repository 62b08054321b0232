import json

import pytest

from pyramid_identity.features.policy import review
from pyramid_identity.model.record import hashed_id


@pytest.fixture
def ruled(deploy, tmp_path_factory):
    """`ruled({"identity:get_user": "@"})` gives a node with that file. Rule n is on line n + 1."""

    def start(rules, settings=None):
        text = json.dumps(rules, indent=1)
        file = tmp_path_factory.getbasetemp() / f"{hashed_id('policy', text)}.json"  # so that tests share a node
        file.write_text(text)
        return deploy({"identity.policy.file": str(file), **(settings or {})})

    return start


@pytest.fixture
def project(admin):
    return admin.create("project")


@pytest.fixture
def uniformly(ruled):
    """A node whose file gives every operation the same rule, for any scope."""
    names = sorted(review.names_of_operations())
    return lambda rule: ruled({f"identity:{name}": rule for name in names}, {"identity.policy.enforce_scope": "false"})
