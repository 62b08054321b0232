import time
from types import SimpleNamespace

import pyramid_identity_ldap
import pytest
from pyramid_identity_ldap import servers

from plugins.ldap.tests.people import SMALL
from plugins.ldap.tests.slapd import Slapd


@pytest.fixture(scope="session")
def slapd(tmp_path_factory):
    """Shared, so tests leave it as it is."""
    with Slapd(tmp_path_factory.mktemp("slapd"), SMALL) as server:
        yield server


@pytest.fixture
def own_slapd(tmp_path_factory):
    """One to change or stop."""
    with Slapd(tmp_path_factory.mktemp("slapd"), SMALL) as server:
        yield server


@pytest.fixture
def wait(monkeypatch):
    """Stops the clock of the cache and of resting servers. `wait(seconds)` moves it on."""
    now = [time.monotonic()]
    for module in (pyramid_identity_ldap, servers):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: now[0]))
    return lambda seconds: now.append(now.pop() + seconds)
