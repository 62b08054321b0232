"""doctor, explain and reset-password, and how the commands read an .ini."""

from pathlib import Path

import pytest

from tests.support.client import PASSWORD
from tests.support.deployments import command_here, write_ini


@pytest.fixture
def ini(store, tmp_path):
    return write_ini(tmp_path / "node.ini", store.settings)


def doctor(ini, **environ):
    result = command_here("doctor", ini, check=False, **environ)
    return result.exit_code, result.output


def test_warnings_alone_leave_the_doctor_content(ini, store, admin):
    healthy = {"IDENTITY_PASSWORD_COST": "standard", "IDENTITY_PASSWORD_WAITING": "4"}
    before = store.contents()
    assert doctor(ini, **healthy) == (0, "All is well.\n")
    assert store.contents() == before
    service = admin.create("service", type="compute")
    status, output = doctor(ini, IDENTITY_PUBLIC_URL="http://identity.example", IDENTITY_ADMIN_SCOPE="global")
    assert status == 0
    for remedy in (
        "Remove identity.password.cost",
        "= confined",
        "Use TLS",
        "endpoint set",
        "Raise threads",
        service["id"],
    ):
        assert remedy in output


def test_the_doctor_gives_the_remedy_of_each_error(ini, store, admin, tmp_path):
    def error(**environ):
        status, output = doctor(ini, **environ)
        assert status == 1
        return "\n".join(line for line in output.splitlines() if line.startswith("Error:"))

    assert "must be one of confined, global" in error(IDENTITY_ADMIN_SCOPE="wide")
    assert "pyramid-identity init" in error(IDENTITY_DRIVER="sql", IDENTITY_SQL_URL=f"sqlite:///{tmp_path}/none.db")
    assert not (tmp_path / "none.db").exists()
    copy = tmp_path / "copy.key"
    assert "from a working node" in error(IDENTITY_MASTER_KEY_FILE=str(copy))
    copy.write_bytes((Path(store.settings["identity.data_dir"]) / "master.key").read_bytes())
    copy.chmod(0o644)
    assert f"chmod 600 {copy}" in error(IDENTITY_MASTER_KEY_FILE=str(copy))
    admin.update("service", admin.get("/v3/services").json["services"][0], enabled=False)
    assert "no enabled public identity endpoint" in error()
    admin.update("user", admin.body["user"], enabled=False)
    assert "reset-password" in error()


def test_explain_gives_every_way_to_a_role(ini, admin):
    user, group = admin.create("user", name="carol"), admin.create("group", name="builders")
    parent = admin.create("project", name="site")
    project = admin.create("project", name="tower", parent_id=parent["id"])
    assert (
        "would fail: the user has no role on the project 'tower'"
        in command_here("explain", ini, "Carol", "tower").output
    )
    admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    admin.grant("reader", user=user, project=project)
    member = admin.named("role", "member")
    admin.put(f"/v3/OS-INHERIT/projects/{parent['id']}/groups/{group['id']}/roles/{member['id']}/inherited_to_projects")
    assert command_here("explain", ini, user["id"], "tower").output.splitlines()[1:] == [
        "  member",
        "    granted to the group 'builders' on the project 'site' and inherited from there",
        "  reader",
        "    granted to the user on the project 'tower'",
        "    implied by 'member', granted to the group 'builders' on the project 'site' and inherited from there",
        "A login with the right credentials would succeed.",
    ]
    admin.update("user", user, enabled=False)
    admin.update("project", project, enabled=False)
    output = command_here("explain", ini, "carol", project["id"]).output
    assert "the user is disabled" in output
    assert "the project 'tower' is disabled" in output


def test_explain_knows_the_account_rules(store, deploy, tmp_path):
    rules = {"identity.lockout.attempts": "1", "identity.password.change_on_first_use": "true"}
    cloud, ini = deploy(rules), write_ini(tmp_path / "node.ini", store.settings | rules)
    user = cloud.admin.create("user")
    cloud.admin.grant("member", user=user, project=cloud.admin.body["project"])
    cloud.login(user, "wrong", status=401)
    assert command_here("explain", ini, user["id"], "admin").output.splitlines()[-2:] == [
        "A login would fail: the user is locked out by wrong passwords.",
        "A login would fail: the user's password has expired.",
    ]


def test_explain_asks_which_namesake_is_meant(ini, admin):
    other = admin.create("user", name="admin", domain_id=admin.create("domain", name="Other")["id"])
    assert "--user-domain" in command_here("explain", ini, "admin", "admin", check=False).output
    assert other["id"] in command_here("explain", ini, "admin", "admin", "--user-domain", "other").output
    assert "No project has" in command_here("explain", ini, other["id"], "nowhere", check=False).output


def test_a_locked_out_operator_gets_back_in(ini, deploy):
    cloud = deploy({"identity.lockout.attempts": "1"})
    user, project = cloud.admin.body["user"], cloud.admin.body["project"]
    unscoped = cloud.login(user)
    cloud.login(user, "wrong", status=401)
    cloud.admin.update("project", project, enabled=False)
    password = command_here("reset-password", ini, OS_BOOTSTRAP_PASSWORD="").output.split()[-1]
    again = cloud.login(user, password, project=project)
    assert not again.accepts(unscoped)
    cloud.login(user, PASSWORD, status=401)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda raw: raw.replace(b"\n", b"  \r\n"), None),
        (lambda raw: raw.replace(b"identity.password.cost = minimal", b"Identity.Password.Cost=Minimal"), None),
        (lambda raw: b"# 100% a comment\n" + raw.replace(b"\n", b"\nidentity.metrics.token = s%%cret\n", 1), None),
        (lambda raw: raw.replace(b"\n", b"\nidentity.metrics.token = s%(cret)s\n", 1), "line 2: a %"),
        (lambda raw: raw.replace(b"\n", b"\nidentity.metrics.token = s\xe9cret\n", 1), "line 2: this is not UTF-8"),
        (lambda raw: raw.replace(b"\n", b"\nsecret\n", 1), "line 2: expected `name = value`"),
        (lambda raw: raw.replace(b"\n", b"\nuse = secret\n", 1), "line 3: use is given a second time"),
    ],
)
def test_an_ini_reads_alike_or_its_faulty_line_is_named(ini, change, message):
    clean = doctor(ini)
    ini.write_bytes(change(ini.read_bytes()))
    ini.chmod(0o600)
    status, output = doctor(ini)
    if message is None:
        assert (status, output) == clean
    else:
        assert status == 1
        assert message in output
        assert "cret" not in output
