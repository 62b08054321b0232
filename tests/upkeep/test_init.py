"""pyramid-identity init"""

import re
import stat
import subprocess

import pytest
import yaml
from pyramid.paster import get_app
from webtest import TestApp

from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import command_here
from tests.support.processes import BIN
from tests.v3.entities import listed, url

APP = "[app:main]\nuse = egg:pyramid_identity\n"
SERVERS = """
[server:main]
use = egg:waitress#main
listen = 127.0.0.1:5000 127.0.0.1:35357

[server:granian]
use = egg:pyramid_identity#granian
host = 127.0.0.1
port = 5000
workers = 2
"""


@pytest.fixture
def ini(tmp_path):
    """The least that works: no settings and no logging sections."""
    path = tmp_path / "service.ini"
    path.write_text(APP + SERVERS)
    return path


def login_in(path):
    return yaml.safe_load(path.read_bytes())["clouds"]["identity"]["auth"]


def test_init_makes_what_a_first_login_needs_and_then_only_what_is_missing(ini):
    assert PASSWORD not in command_here("init", ini).output
    cloud = Cloud(TestApp(get_app(str(ini))))
    admin = cloud.admin
    assert admin.get("/v3/domains/default").json["domain"]["name"] == "Default"
    assert listed(admin, "/v3/roles", "name") == ["admin", "manager", "member", "reader", "service"]
    assert admin.roles_of(cloud.rescope(admin, system=True)) == {"admin", "manager", "member", "reader"}
    endpoints = admin.get("/v3/endpoints").json["endpoints"]
    assert sorted(each["interface"] for each in endpoints) == ["admin", "internal", "public"]
    assert {(each["region_id"], each["url"]) for each in endpoints} == {("RegionOne", "http://127.0.0.1:5000/v3")}

    admin.delete(url(endpoints[0]))
    user = admin.update("user", admin.body["user"], name="root")
    again = command_here("init", ini, OS_BOOTSTRAP_PASSWORD="another").output
    assert re.findall("Created (.*) http", again) == [f"{endpoints[0]['interface']} endpoint"]
    assert again.count("Created") == 1
    assert "keeps its password" in again
    assert admin.accepts(admin)
    cloud.login(user, PASSWORD)


def test_a_generated_password_is_shown_once_and_secrets_are_private(ini, tmp_path):
    clouds = tmp_path / "var" / "clouds.yaml"
    first, second = (command_here("init", ini, "--clouds-yaml", clouds, OS_BOOTSTRAP_PASSWORD=None) for _ in range(2))
    password = login_in(clouds)["password"]
    assert len(password) >= 32
    assert (first.output.count(password), second.output) == (1, "Ready.\n")
    modes = {path.name: stat.S_IMODE(path.stat().st_mode) for path in (clouds.parent, *clouds.parent.iterdir())}
    assert (modes["var"], modes["master.key"], modes["clouds.yaml"]) == (0o700, 0o600, 0o600)
    assert not any(mode & 0o077 for mode in modes.values())


def test_the_other_clouds_of_a_file_are_kept(ini, tmp_path):
    clouds, password = tmp_path / "clouds.yaml", '"no": é\x85 #{x}\''
    clouds.write_text("clouds:\r\n  Zürich:\r\n    region_name: West\r\ncache: {max_age: 5}\r\n", encoding="utf-16")
    command_here("init", ini, "--clouds-yaml", clouds, OS_BOOTSTRAP_PASSWORD=password)
    content = yaml.safe_load(clouds.read_bytes())
    assert (content["clouds"]["Zürich"], content["cache"]) == ({"region_name": "West"}, {"max_age": 5})
    assert login_in(clouds)["password"] == password


@pytest.mark.parametrize(("text", "cause"), [("a: 1\npassword: s3cret: x\n", "line 2"), ("- s3cret", "must map")])
def test_a_file_that_is_no_clouds_yaml_is_left_alone(ini, tmp_path, text, cause):
    clouds = tmp_path / "clouds.yaml"
    clouds.write_text(text)
    result = command_here("init", ini, "--clouds-yaml", clouds, check=False)
    assert (result.exit_code, cause in result.output, "s3cret" in result.output) == (1, True, False)
    assert (clouds.read_text(), (tmp_path / "var").exists()) == (text, False)


def test_the_address_is_that_of_the_ini_s_server(ini, tmp_path):
    clouds = tmp_path / "clouds.yaml"
    for server, root in [
        ("[server:main]\nlisten = *:5001", "http://127.0.0.1:5001"),
        ("[server:main]\nlisten = [::]:5001\nurl_prefix = /identity/", "http://[::1]:5001/identity"),
        ("[server:main]\nlisten = localhost", "http://localhost:8080"),
        ("[server:main]\nhost = 0.0.0.0\nport = 5002", "http://127.0.0.1:5002"),
        ("[server:granian]\nhost = ::1", "http://[::1]:5000"),
        (f"identity.public_url = https://id.example/v3/\n{SERVERS}", "https://id.example"),
    ]:
        ini.write_text(f"{APP}identity.password.cost = minimal\n{server}\n")
        clouds.unlink(missing_ok=True)
        command_here("init", ini, "--clouds-yaml", clouds)
        assert login_in(clouds)["auth_url"] == f"{root}/v3"


def test_the_environment_overrides_the_ini(ini, tmp_path):
    ini.write_text(f"{APP}identity.sql.url = sqlite:///{tmp_path}/ini.db\n")
    command_here("init", ini, IDENTITY_SQL_URL=f"sqlite:///{tmp_path}/environment.db")
    assert [path.name for path in tmp_path.glob("*.db")] == ["environment.db"]


@pytest.mark.parametrize(
    ("line", "environ", "message"),
    [
        (
            "identity.admin_scop = global",
            {},
            "identity.admin_scop is not a setting. The nearest is identity.admin_scope",
        ),
        ("identity.sql.uri = sqlite://", {}, "The nearest is identity.sql.url"),
        ("identity.admin_scope = local", {}, "identity.admin_scope is wrong: must be one of confined, global"),
        ("identity.driver = sequel", {}, "sequel"),
        ("", {"IDENTITY_TOKEN_LIFETIME": "1h"}, "identity.token.lifetime (from IDENTITY_TOKEN_LIFETIME) is wrong"),
        ("", {"OS_BOOTSTRAP_PASSWORD": "x" * 4097}, "OS_BOOTSTRAP_PASSWORD must"),
    ],
)
def test_a_wrong_setting_is_named_and_nothing_is_created(ini, tmp_path, line, environ, message):
    ini.write_text(f"{APP}{line}\n")
    result = command_here("init", ini, check=False, **environ)
    assert result.exit_code == 1
    assert message in result.output
    assert list(tmp_path.iterdir()) == [ini]


def test_the_service_does_not_start_before_init(ini, tmp_path):
    refused = subprocess.run([BIN / "pserve", ini], capture_output=True, text=True, timeout=60)
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert re.search("cannot start: .* pyramid-identity init", refused.stderr)
    assert list(tmp_path.iterdir()) == [ini]
