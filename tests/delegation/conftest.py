import time

import pytest

from pyramid_identity.model.record import SECOND
from tests.delegation.scene import Scene


@pytest.fixture
def scene(cloud):
    return Scene(cloud)


@pytest.fixture
def wait(monkeypatch):
    """`wait(seconds)` moves the service's clock on."""

    def move(seconds):
        before = time.time_ns
        monkeypatch.setattr(time, "time_ns", lambda: before() + seconds * SECOND * 1000)

    return move
