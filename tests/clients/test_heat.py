"""The calls that Heat makes over a stack's life, through its own client library, with the users of docs/connect.md."""

import json
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
from keystoneauth1 import exceptions, session
from keystoneauth1.identity import v3
from keystoneclient.contrib.ec2.utils import Ec2Signer
from keystoneclient.v3.client import Client

from tests.support.client import PASSWORD, unique

pytestmark = pytest.mark.slow

EXEMPTIONS = ("ignore_change_password_upon_first_use", "ignore_password_expiry", "ignore_lockout_failure_attempts")


def client_of(cloud, user_id, **scope):
    login = v3.Password(f"{cloud.url}/v3", user_id=user_id, password=PASSWORD, **scope)
    return Client(session=session.Session(login))


@pytest.fixture(scope="module")
def heat(real_cloud):
    admin = real_cloud.admin
    admin.create("role", name="heat_stack_user")
    domain = admin.create("domain")
    keeper = real_cloud.persona("admin", domain=domain).body["user"]
    return SimpleNamespace(
        service=real_cloud.persona("service", project=admin.create("project")),
        domain_id=domain["id"],
        domain_admin=client_of(real_cloud, keeper["id"], domain_id=domain["id"]),
    )


def test_heat_acts_for_a_stacks_owner_through_a_trust_and_gives_it_up(real_cloud, heat):
    owner = real_cloud.persona("member", project=real_cloud.admin.create("project"))
    owner_id, project_id, heat_id = (
        owner.body["user"]["id"],
        owner.body["project"]["id"],
        heat.service.body["user"]["id"],
    )
    roles = heat.service.validate(owner).json["token"]["roles"]
    trust = client_of(real_cloud, owner_id, project_id=project_id).trusts.create(
        heat_id, owner_id, role_ids=[role["id"] for role in roles], project=project_id, impersonation=True
    )
    deputy = client_of(real_cloud, heat_id, trust_id=trust.id)
    access = deputy.session.auth.get_access(deputy.session)
    assert (access.trust_scoped, access.user_id, access.project_id) == (True, owner_id, project_id)
    deputy.trusts.delete(trust.id)
    assert not heat.service.accepts(access.auth_token)
    with pytest.raises((exceptions.NotFound, exceptions.Unauthorized)):
        deputy.trusts.delete(trust.id)


def test_a_stack_user_is_made_signals_and_is_deleted_twice(real_cloud, heat):
    keeper, options = heat.domain_admin, dict.fromkeys(EXEMPTIONS, True)
    project = keeper.projects.create(unique("stack"), heat.domain_id, description="Heat stack user project")
    (role,) = keeper.roles.list(name="heat_stack_user")
    user = keeper.users.create(
        unique("handle"), heat.domain_id, password=PASSWORD, default_project=project, options=options
    )
    keeper.roles.grant(role, user=user, project=project)
    assert heat.service.roles_of(client_of(real_cloud, user.id, project_id=project.id).session.get_token()) == {
        role.name
    }

    key = {"access": unique("access"), "secret": unique("secret")}
    credential = keeper.credentials.create(user, "ec2", json.dumps(key), project=project)

    def signal(status):
        params = {"SignatureVersion": "2", "AWSAccessKeyId": key["access"], "Timestamp": f"{datetime.now(UTC):%FT%TZ}"}
        request = {
            "host": "heat.example:8000",
            "verb": "POST",
            "path": "/v1/signal/arn:openstack:heat",
            "params": params,
        }
        signed = {**request, "access": key["access"], "signature": Ec2Signer(key["secret"]).generate(request)}
        return heat.service.post("/v3/ec2tokens", {"ec2Credentials": signed}, status=status)

    assert heat.service.roles_of(signal(200).headers["X-Subject-Token"]) == {role.name}
    for enabled, status in ((False, 401), (True, 200)):  # the stack is suspended, and resumed
        assert keeper.users.get(user).default_project_id == project.id
        keeper.users.update(user, enabled=enabled)
        signal(status)

    # A deletion that failed halfway is run again, and takes 404 alone for "already gone".
    for manager, record in ((keeper.credentials, credential), (keeper.users, user), (keeper.projects, project)):
        manager.delete(record)
        for call in (manager.get, manager.delete):
            with pytest.raises(exceptions.NotFound):
                call(record)
    assert signal(404).json["error"]["message"] == "EC2 access key not found."
