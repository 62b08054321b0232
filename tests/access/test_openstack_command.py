"""The real `openstack` command looks names up before it acts. Confined admins must be allowed enough for that."""

import os
import shlex

import pytest
from openstackclient import shell

from tests.support.client import PASSWORD


@pytest.fixture
def openstack(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, since importing it takes seconds."""
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith("OS_")]:
        monkeypatch.delenv(name)

    def run(cloud, client, command):
        kind = "project" if "project" in client.body else "domain"
        login = f"--os-auth-url {cloud.url}/v3 --os-user-id {client.body['user']['id']} --os-password {PASSWORD}"
        status = shell.main(shlex.split(f"{login} --os-{kind}-id {client.body[kind]['id']} {command}"))
        printed = capsys.readouterr()
        assert status == 0, f"{command}: {printed.err}"
        return printed.out.split()

    return run


@pytest.mark.slow
def test_confined_admins_manage_their_own_by_name(serve, openstack):
    cloud = serve()
    steward = cloud.persona("admin", domain=cloud.admin.create("domain", name="acme"))
    for command in (
        "project create --domain acme web",
        "user create --domain acme --password unused alice",
        "group create --domain acme staff",
        "group add user staff alice",
        "role add --group staff --project web reader",
    ):
        openstack(cloud, steward, command)
    assert openstack(cloud, steward, "project list -f value -c Name") == ["web"]

    boss = cloud.persona("admin", project=cloud.admin.named("project", "web"))
    newcomer = steward.create("user", name="bob")
    for command in (
        f"role add --user {newcomer['id']} --project web member",
        "role add --user alice --user-domain acme --project web --project-domain acme manager",
        "role remove --group staff --project web reader",
        "project set --description Shop web",
    ):
        openstack(cloud, boss, command)
    listed = openstack(cloud, boss, "role assignment list --project web --names -f value -c Role -c User")
    assert dict(zip(listed[::2], listed[1::2], strict=True)) == {
        "admin": f"{boss.body['user']['name']}@acme",
        "manager": "alice@acme",
        "member": "bob@acme",
    }
