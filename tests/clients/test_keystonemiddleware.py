"""The middleware that guards every OpenStack service."""

import pytest
from webob import Response
from webob.dec import wsgify
from webtest import TestApp

from tests.support.client import PASSWORD, Client


@wsgify
def echo_headers(request):
    return Response(json=dict(request.headers))


@pytest.fixture(scope="module")
def service_user(real_cloud):
    return real_cloud.persona("service", project=real_cloud.admin.create("project"))


@pytest.fixture(scope="module")
def guarded(real_cloud, service_user):
    from keystonemiddleware.auth_token import AuthProtocol  # slow to import

    options = {
        "www_authenticate_uri": real_cloud.url,
        "auth_url": real_cloud.url,
        "auth_type": "password",
        "user_id": service_user.body["user"]["id"],
        "password": PASSWORD,
        "project_id": service_user.body["project"]["id"],
        "service_token_roles_required": "true",
        "token_cache_time": "-1",  # or it would trust its own memory of a token for five minutes
    }
    return TestApp(AuthProtocol(echo_headers, options))


def test_a_good_token_gets_in_with_its_roles_until_it_is_revoked(real_cloud, guarded):
    project = real_cloud.admin.create("project")
    member = real_cloud.persona("member", project=project)
    seen = Client(guarded, member.token).get("/", status=200).json
    assert set(seen["X-Roles"].split(",")) == {"member", "reader"}
    assert (seen["X-User-Id"], seen["X-Project-Id"]) == (member.body["user"]["id"], project["id"])
    assert (seen["X-Identity-Status"], seen["X-Is-Admin-Project"]) == ("Confirmed", "False")
    assert f"{real_cloud.url}/v3" in seen["X-Service-Catalog"]

    real_cloud.admin.revoke(member)
    for token in (member.token, "made-up", None):
        Client(guarded, token).get("/", status=401)


def test_other_scopes_and_a_service_token(real_cloud, guarded, service_user):
    on_domain = real_cloud.persona("reader", domain={"id": "default"})
    assert Client(guarded, on_domain.token).get("/").json["X-Domain-Id"] == "default"
    on_system = Client(guarded, real_cloud.persona("reader").token)
    assert on_system.get("/").json["Openstack-System-Scope"] == "all"
    assert on_system.get("/", headers={"X-Service-Token": service_user.token}).json["X-Service-Roles"] == "service"
