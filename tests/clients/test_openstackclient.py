"""The `openstack` command, with nothing but the clouds.yaml that init writes."""

import json
import os
import subprocess
import sys

import pytest
import yaml

from tests.support.client import PASSWORD
from tests.support.federated import BY_SUBJECT

# Its shell takes seconds to import, so one process runs every command.
SHELL = """
import contextlib, io, json, shlex, sys
from openstackclient.shell import main
for line in sys.stdin:
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        status = main(shlex.split(line))
    print(json.dumps([status, out.getvalue(), err.getvalue()]), flush=True)
"""


@pytest.fixture(scope="module")
def openstack(real_cloud, tmp_path_factory):
    """Call it with a command line, for the lines that it prints."""
    home = tmp_path_factory.mktemp("home")
    env = {name: value for name, value in os.environ.items() if not name.startswith(("OS_", "XDG_"))}
    env |= {"HOME": str(home), "OS_CLIENT_CONFIG_FILE": str(real_cloud.clouds_yaml), "OS_CLOUD": "identity"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SHELL], env=env, cwd=home, **pipes) as shell:

        def run(line):
            print(line, file=shell.stdin, flush=True)
            status, output, errors = json.loads(shell.stdout.readline())
            assert status == 0, errors
            return output.splitlines()

        yield run


def test_a_token(real_cloud, openstack):
    (token,) = openstack("token issue -f value -c id")
    assert "admin" in real_cloud.admin.roles_of(token)
    openstack(f"token revoke {token}")
    assert not real_cloud.admin.accepts(token)


def test_users_groups_projects_and_grants(real_cloud, openstack):
    openstack("domain create acme")
    (project,) = openstack("project create --domain acme --tag blue 'Road works' -f value -c id")
    (user,) = openstack("user create --domain acme --password first --email zoe@example.com Zoë -f value -c id")
    openstack("user set --domain acme --password second Zoë")
    openstack("group create --domain acme crew")
    openstack("group add user --group-domain acme --user-domain acme crew Zoë")
    grant = "--project 'Road works' --project-domain acme --group crew --group-domain acme member"
    openstack(f"role add {grant}")

    zoe = real_cloud.login({"id": user}, "second", project={"id": project})
    assert real_cloud.admin.roles_of(zoe) == {"member", "reader"}
    assert openstack("project list --tags blue -f value -c Name") == ["Road works"]
    assignments = openstack(f"role assignment list --effective --names --user {user} -f value -c Role -c Project")
    assert sorted(assignments) == ["member Road works@acme", "reader Road works@acme"]

    openstack(f"role remove {grant}")
    assert not real_cloud.admin.accepts(zoe)
    openstack("user delete --domain acme Zoë")
    assert openstack("user list --domain acme -f value") == []


def test_the_catalog(real_cloud, openstack):
    openstack("region create North")
    openstack("service create --name nova compute")
    openstack("endpoint create --region North nova public 'https://nova.example/v2.1/%(project_id)s'")
    (endpoint,) = json.loads("".join(openstack("catalog show compute -f json")))["endpoints"]
    assert endpoint["url"] == f"https://nova.example/v2.1/{real_cloud.admin.body['project']['id']}"
    openstack("service delete nova")
    assert openstack("endpoint list -f value -c 'Service Type'") == ["identity"] * 3


def test_confined_admins_may_look_up_the_names_that_the_command_needs(real_cloud, openstack):
    def as_(client, kind):
        """The command, with a cloud of that client's added to the file."""
        user_id, content = client.body["user"]["id"], yaml.safe_load(real_cloud.clouds_yaml.read_bytes())
        auth = {"user_id": user_id, "password": PASSWORD, f"{kind}_id": client.body[kind]["id"]}
        content["clouds"][user_id] = {"auth": {"auth_url": f"{real_cloud.url}/v3", **auth}}
        real_cloud.clouds_yaml.write_text(yaml.safe_dump(content))
        return lambda line: openstack(f"--os-cloud {user_id} {line}")

    steward = real_cloud.persona("admin", domain=real_cloud.admin.create("domain", name="shop"))
    as_steward = as_(steward, "domain")
    as_steward("project create --domain shop web")
    as_steward("user create --domain shop --password unused alice")
    as_steward("group create --domain shop staff")
    as_steward("group add user staff alice")
    as_steward("role add --group staff --project web reader")
    assert as_steward("project list -f value -c Name") == ["web"]

    boss = real_cloud.persona("admin", project=real_cloud.admin.named("project", "web"))
    as_boss = as_(boss, "project")
    as_boss(f"role add --user {steward.create('user', name='bob')['id']} --project web member")
    as_boss("role add --user alice --user-domain shop --project web --project-domain shop manager")
    as_boss("role remove --group staff --project web reader")
    assert as_boss("project list -f value -c Name") == ["web"]
    assert sorted(as_boss("user list -f value -c Name")) == ["alice", "bob", boss.body["user"]["name"]]
    as_boss("project set --description Shop web")
    listed = as_boss("role assignment list --project web --names -f value -c Role -c User")
    assert sorted(listed) == [f"admin {boss.body['user']['name']}@shop", "manager alice@shop", "member bob@shop"]


@pytest.mark.slow
def test_federations_records(openstack, tmp_path):
    (rules := tmp_path / "rules.json").write_text(json.dumps(BY_SUBJECT))
    openstack("identity provider create --remote-id https://a.example --domain Default --authorization-ttl 5 uni")
    openstack("identity provider set --disable --remote-id https://b.example uni")
    shown = json.loads("".join(openstack("identity provider show uni -f json")))
    assert (shown["enabled"], shown["remote_ids"]) == (False, ["https://b.example"])
    openstack(f"mapping create --rules {rules} --schema-version 2.0 people")
    openstack(f"mapping set --rules {rules} people")
    assert openstack("mapping show people -f value -c schema_version") == ["2.0"]
    openstack("federation protocol create --identity-provider uni --mapping people openid")
    assert openstack("federation protocol list --identity-provider uni -f value") == ["openid people"]
    openstack("service provider create --auth-url https://far/auth --service-provider-url https://far/sp far")
    openstack("service provider set --disable far")
    assert openstack("service provider list -f value -c ID -c Enabled") == ["far False"]
    assert "admin" in openstack("federation project list -f value -c Name")
    openstack("federation protocol delete --identity-provider uni openid")
    for kind, id in (("identity provider", "uni"), ("mapping", "people"), ("service provider", "far")):
        openstack(f"{kind} delete {id}")
        assert not any(openstack(f"{kind} list -f value"))
