"""pyramid-identity compare-keystone, on two imports of one Keystone. The `move` suite has the real one."""

import os
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from webtest.http import StopableWSGIServer

from tests.keystone.issuer import FernetIssuer
from tests.keystone.small_keystone import SmallKeystone
from tests.keystone.test_command import serving
from tests.support.client import PASSWORD
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini
from tests.support.processes import free_port


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    home = tmp_path_factory.mktemp("compare")
    keystone = SmallKeystone(home)
    issuer = FernetIssuer(keystone)
    for number in range(5):
        keystone.project(f"p-{number}", f"work-{number}")
    keystone.user("ann", "ann")
    keystone.add("group", id="devs", name="devs", domain_id="default")
    clouds = []
    with ExitStack() as stack:
        for name, more in (("theirs", {"identity.list_limit": "2"}), ("ours", {})):
            settings = CHEAP_HASHES | {"identity.data_dir": str(home / name)} | more
            command_here("import-keystone", keystone.conf, write_ini(home / f"{name}.ini", settings))
            clouds.append(cloud := stack.enter_context(serving(settings)))
            server = StopableWSGIServer.create(cloud.app.app)
            stack.callback(server.shutdown)
            cloud.url = server.application_url
        yield SimpleNamespace(theirs=clouds[0], ours=clouds[1], issuer=issuer)


@pytest.fixture
def compare(pair):
    def compare(*arguments, exit_code, **environ):
        urls = [] if len(arguments) > 1 else [pair.theirs.url, f"{pair.ours.url}v3/"]
        token = {"OS_TOKEN": pair.issuer.issue("u-admin", project_id="p-admin")}
        environ = {name: None for name in os.environ if name.startswith("OS_")} | token | environ
        result = command_here("compare-keystone", *arguments, *urls, check=False, **environ)
        assert result.exit_code == exit_code, result.output
        return result.output

    return compare


def test_it_names_each_difference_and_no_secret(pair, compare):
    assert compare(exit_code=0).startswith("No differences in")
    theirs, ours = pair.theirs.admin, pair.ours.admin
    theirs.update("project", {"id": "p-4"}, description="On the last page\x1b[2J", tags=["a"])
    ours.delete("/v3/projects/p-3")
    ours.update("user", {"id": "ann"}, enabled=False)
    ours.grant("admin", user={"id": "ann"}, project={"id": "p-0"})
    ours.put("/v3/groups/devs/users/ann")
    own = ours.post("/v3/users/u-admin/application_credentials", {"application_credential": {"name": "job"}})
    for admin, secret in ((theirs, "hunter2"), (ours, "hunter3")):
        blob = f'{{"access": "a", "secret": "{secret}"}}'
        key = admin.create("credential", user_id="ann", project_id="p-0", type="ec2", blob=blob)

    lines = compare(exit_code=1).splitlines()

    assert lines[:-1] == [
        "/v3/projects: p-3 ('work-3'): only in Keystone",
        r"/v3/projects: p-4: description: 'On the last page\x1b[2J' in Keystone, nothing here",
        "/v3/projects: p-4: tags: a: only in Keystone",
        '/v3/role_assignments: {"role": {"id": "r-admin"}, "scope": {"project": {"id": "p-0"}}, "user": {"id": "ann"}}'
        ": only here",
        f"/v3/credentials: {key['id']}: blob: differs",
        "/v3/users?domain_id=default: ann: enabled: True in Keystone, False here",
        "/v3/users/ann/groups: devs ('devs'): only here",
        f"/v3/users/u-admin/application_credentials: {own.json['application_credential']['id']} ('job'): only here",
        "/v3/groups/devs/users: ann ('ann'): only here",
    ]
    assert lines[-1].startswith("9 differences in")
    assert compare("--quick", exit_code=1).splitlines()[:-1] == [*lines[:6], lines[-2]]


def test_what_both_refuse_is_no_agreement(pair, compare):
    output = compare(exit_code=1, OS_TOKEN=pair.issuer.issue("u-admin"))
    assert "/v3/projects: not compared, since both answer 403" in output


def test_it_says_why_it_cannot_compare(pair, compare):
    theirs, ours = pair.theirs.url, pair.ours.url
    login = {"OS_TOKEN": None, "OS_USERNAME": "admin", "OS_PROJECT_NAME": "admin"}
    for arguments, environ, cause in (
        ((theirs, f"{theirs}v3"), {}, "the same service"),
        (("keystone:5000", ours), {}, "'keystone:5000' is not a URL"),
        ((theirs.replace("//", "//admin:hunter2@"), ours), {}, "takes no user or password"),
        ((theirs, f"http://127.0.0.1:{free_port()}"), {}, "Connection refused"),
        ((theirs, f"{ours}elsewhere"), {}, "answers 404"),
        ((), {"OS_CACERT": "/missing.pem"}, "OS_CACERT names '/missing.pem'"),
        ((), {"OS_CACERT": __file__}, "which gives no certificate"),
        ((), {"OS_CERT": __file__}, "OS_CERT and OS_KEY do not name"),
        ((theirs, f"{ours}é x"), {}, "No answer from"),
        ((), {"OS_TOKEN": "gAAAAA\nhunter2"}, "OS_TOKEN is not one of Keystone's"),
        ((), {"OS_TOKEN": pair.issuer.issue("u-admin", age=7200)}, "Has it expired?"),
        ((), login, "OS_PASSWORD is not set"),
        ((), login | {"OS_PASSWORD": "hunter2\r"}, "answers 401 to a login with the OS_ variables. Some end in a"),
        ((), login | {"OS_PASSWORD": PASSWORD}, "Keystone's URL comes first"),
    ):
        output = compare(*arguments, exit_code=2, **environ)
        assert cause in output and "hunter2" not in output
