"""python-keystoneclient's v2 client against a real server."""

import pytest
from keystoneauth1 import exceptions, session
from keystoneauth1.identity import v2
from keystoneclient.v2_0.client import Client

from tests.support.client import PASSWORD


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore:Using keystoneclient sessions")
def test_the_v2_client(serve):
    cloud = serve()
    auth_url = f"{cloud.url}/v2.0"

    def connect(name, password, tenant):
        auth = v2.Password(auth_url, username=name, password=password, tenant_name=tenant)
        return Client(session=session.Session(auth=auth))

    admin = connect("admin", PASSWORD, "admin")
    tenant = admin.tenants.create("demo")
    assert admin.tenants.update(tenant.id, description="Demo").description == "Demo"
    user = admin.users.create("joe", "first-password", tenant_id=tenant.id)
    assert admin.users.update(user, email="joe@example.org").email == "joe@example.org"
    admin.users.update_password(user, "second-password")
    role = admin.roles.create("auditor")
    admin.roles.add_user_role(user, role, tenant)
    admin.roles.add_user_role(user, role)
    assert {each.name for each in admin.roles.roles_for_user(user, tenant)} == {"_member_", "auditor"}
    assert admin.roles.roles_for_user(user) == [role]
    assert [each.name for each in tenant.list_users()] == ["joe"]
    service = admin.services.create("nova", "compute")
    endpoint = admin.endpoints.create("RegionOne", service.id, "http://nova.example/$(tenant_id)s")
    assert endpoint in admin.endpoints.list()
    assert "OS-KSADM" in [each.alias for each in admin.extensions.list()]
    key = admin.ec2.create(user.id, tenant.id)
    assert admin.ec2.list(user.id) == [key]

    joe = connect("joe", "second-password", "demo")
    assert joe.session.get_endpoint(service_type="compute", interface="public") == f"http://nova.example/{tenant.id}"
    assert [each.name for each in joe.tenants.list()] == ["demo"]
    with pytest.raises(exceptions.Forbidden):
        joe.users.list()
    token = joe.session.get_token()
    assert admin.tokens.validate_access_info(token).project_id == tenant.id
    admin.tokens.delete(token)
    with pytest.raises(exceptions.NotFound):
        admin.tokens.validate(token)

    # Without a session the client discovers nothing, and uses the catalog's URL as it is.
    legacy = Client(username="joe", password="second-password", tenant_name="demo", auth_url=auth_url)
    assert legacy.management_url == auth_url
    assert [each.name for each in legacy.tenants.list()] == ["demo"]
    legacy.users.update_own_password("second-password", "third-password")
    assert admin.tokens.authenticate(username="joe", password="third-password").user["id"] == user.id

    admin.users.delete(user)
    admin.tenants.delete(tenant)
    assert [each["name"] for each in cloud.admin.get("/v3/projects").json["projects"]] == ["admin"]
