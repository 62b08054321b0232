"""The store that the HTTP tests run on."""

import pytest


@pytest.fixture(scope="session")
def new_store(tmp_path_factory):
    """Call it for the settings of a new, empty store."""
    return lambda: {"identity.data_dir": str(tmp_path_factory.mktemp("store"))}
