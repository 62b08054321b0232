import pytest

from tests.v2.speaker import Speaker


@pytest.fixture(params=["json", "xml"])
def format(request):
    return request.param


@pytest.fixture
def v2(cloud, format):
    """The admin, with its v3 token, which leaves the dialect at shipped."""
    return Speaker(cloud.app, format, cloud.admin.token)


@pytest.fixture
def draft(v2):
    """The admin, after a login as the Guide has it."""
    return v2.in_draft()


@pytest.fixture
def tenant(admin):
    return admin.create("project")


@pytest.fixture
def user(admin):
    return admin.create("user")


@pytest.fixture
def member(cloud, user, tenant):
    """`user`, logged in to `tenant` through v3."""
    cloud.admin.grant("member", user=user, project=tenant)
    return cloud.login(user, project=tenant)


@pytest.fixture
def swift(admin):
    """A service with a public and an internal endpoint."""
    service = admin.create("service", type="object-store", name="swift")
    for interface in ("public", "internal"):
        url = f"http://{interface}.example/v1/AUTH_$(tenant_id)s"
        service[interface] = admin.create(
            "endpoint", service_id=service["id"], interface=interface, url=url, region="DFW"
        )
    return service
