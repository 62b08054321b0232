"""With two writable stores, the users' one commits first. If the main one then fails, no access comes back."""

from contextlib import closing

import pytest
from webtest import TestApp

from pyramid_identity.drivers import Unavailable
from tests.delegation.scene import Scene
from tests.support.client import PASSWORD, Cloud
from tests.support.fixtures import SharedStore

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cloud(new_store):
    settings = new_store("mongodb") | {"identity.driver": "sql", "identity.driver.users": "mongodb"}
    with closing(SharedStore(settings)) as store:
        yield Cloud(TestApp(store.app({})))


@pytest.fixture
def cut_short(admin, monkeypatch):
    """Make a request whose commit to the main store fails."""

    def request(method, path, body=None):
        with monkeypatch.context() as patch:
            patch.setattr("pyramid_identity.drivers.sql.writing.SqlWriter.tpc_vote", fail)
            admin.request(method, path, body, status=503)

    def fail(*_):
        raise Unavailable("The database is not available.")

    return request


def test_enabling_a_half_disabled_user_revives_nothing(cloud, admin, cut_short):
    scene = Scene(cloud)
    credential = scene.credential()
    cut_short("PATCH", scene.home, {"user": {"enabled": False}})
    assert admin.get(scene.home).json["user"]["enabled"] is False
    admin.update("user", scene.user, enabled=True)
    assert not admin.accepts(scene.lender)
    scene.use_credential(credential, status=401)
    assert admin.accepts(cloud.login(scene.user, project=scene.project))


def test_a_new_user_inherits_nothing_from_a_half_deleted_one_with_its_id(cloud, admin, cut_short):
    user, project = {"id": "reused", "password": PASSWORD}, admin.create("project")
    admin.put("/v2.0/users", {"user": user}, status=201)
    admin.grant("admin", user=user, project=project)
    token = cloud.login(user)
    cut_short("DELETE", "/v3/users/reused")
    admin.put("/v2.0/users", {"user": user}, status=201)
    assert not admin.accepts(token)
    cloud.login(user, project=project, status=401)
    assert admin.accepts(cloud.login(user))


def test_a_new_group_inherits_nothing_from_a_half_deleted_one_with_its_id(admin, cut_short):
    group = {"id": "reused"}
    admin.put("/v2.0/groups", {"group": group}, status=201)
    grant = admin.grant("admin", group=group)
    cut_short("DELETE", "/v3/groups/reused")
    admin.put("/v2.0/groups", {"group": group}, status=201)
    admin.head(grant, status=404)
