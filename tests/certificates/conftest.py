import pytest

from tests.certificates.scene import ON, Scene
from tests.support.audit import SUBSCRIBED, events  # noqa: F401
from tests.support.client import Client


class BehindProxy:
    """An application that gets every request from `address`, with these headers added."""

    def __init__(self, app, headers, address):
        self.app, self.headers, self.environ = app, headers, {"REMOTE_ADDR": address}

    def request(self, path, headers, **options):
        return self.app.request(path, headers=self.headers | headers, environ=dict(self.environ), **options)


@pytest.fixture
def cloud(deploy):
    return deploy(ON | SUBSCRIBED)


@pytest.fixture
def scene(admin):
    return Scene(admin)


@pytest.fixture
def as_holder(cloud):
    """A client whose certificate the proxy has verified."""

    def client(holder, headers=None, token=None, node=cloud, address="127.0.0.1"):
        return Client(BehindProxy(node.app, holder.header | (headers or {}), address), token)

    return client
