import time

import pytest


@pytest.fixture
def wait(monkeypatch):
    """`wait(days=2)` moves the service's clock on."""
    real, ahead = time.time_ns, []
    monkeypatch.setattr(time, "time_ns", lambda: real() + sum(ahead) * 10**9)
    return lambda seconds=0, days=0: ahead.append(seconds + days * 86_400)
