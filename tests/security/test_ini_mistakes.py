"""What pserve would misread without a word stops the start instead."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from pyramid.paster import get_app
from webtest import TestApp

from tests.support.client import Cloud
from tests.support.deployments import command, command_here
from tests.support.processes import BIN, free_port, running

DEVELOPMENT = Path(__file__).parents[2] / "development.ini"
APP = "[app:main]\nuse = egg:pyramid_identity\nidentity.password.cost = minimal\n"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("identity.data_dir = s3cret # here", "identity.data_dir is wrong: move the comment"),
        ("identity.metrics.token = s3cret\t;here", "identity.metrics.token is wrong: move the comment"),
        ("identity.metrics.token = # none yet", "identity.metrics.token is wrong: move the comment"),
        ('identity.data_dir = "s3cret"', "identity.data_dir is wrong: remove the quotes"),
        ("identity.metrics.token = “s3cret”", "identity.metrics.token is wrong: remove the quotes"),
        ("identity.metrics.token = s3cret\n identity.lockout.attempts = 3", "token is wrong: the setting below it"),
        ("IDENTITY_SQL_URL = sqlite:///s3cret", "is not a setting. The nearest is identity.sql.url"),
    ],
)
def test_the_setting_is_named_and_nothing_is_created(tmp_path, lines, message):
    ini = tmp_path / "node.ini"
    ini.write_text(f"{APP}{lines}\n")
    output = command_here("init", ini, check=False).output
    assert message in output and "s3cret" not in output
    with pytest.raises(SystemExit, match=message):
        get_app(str(ini))
    assert list(tmp_path.iterdir()) == [ini]


@pytest.mark.parametrize("section", ["DEFAULT", "identity", "loggers"])
def test_a_setting_in_another_section_is_named_by_its_line(tmp_path, section):
    ini = tmp_path / "node.ini"
    ini.write_text(f"{APP}[{section}]\nidentity.lockout.attempts = 3\n")
    assert "line 5: this setting counts for nothing" in command_here("init", ini, check=False).output


def test_free_text_the_environment_and_lists_keep_what_they_hold(tmp_path, monkeypatch):
    ini = tmp_path / "node.ini"
    lines = "identity.password.regex_description = one of ! # ;\nidentity.auth.methods =\n  password\n  token\n"
    ini.write_text(f"{APP}identity.data_dir = a#b;c\n{lines}")
    monkeypatch.setenv("IDENTITY_METRICS_TOKEN", '"a #b"')
    command_here("init", ini)
    settings = get_app(str(ini)).registry.identity.settings
    assert (settings.data_dir.name, settings.metrics_token) == ("a#b;c", '"a #b"')
    assert (settings.password_regex_description, settings.methods) == ("one of ! # ;", ("password", "token"))


SAVED = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16, CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "a comment in Latin-1": lambda text: "# réglages\n".encode("latin-1") + text.encode(),
    "plain": str.encode,
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_an_ini_is_read_however_it_was_saved_and_in_any_locale(tmp_path, save):
    """Its folder has a %, and so has a value: bare, doubled, and in a reference."""
    folder, port = tmp_path / "100%", free_port()
    folder.mkdir()
    lines = "identity.data_dir = %(here)s/a%40b%%c\nidentity.password.regex_description = 8 Zeichen, 50% groß\n"
    text = DEVELOPMENT.read_text().replace(
        "identity.openapi", f"identity.password.cost = minimal\n{lines}identity.openapi"
    )
    ini = folder / "node.ini"
    ini.write_bytes(save(re.sub("listen = .*", f"listen = 127.0.0.1:{port}", text)))
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    command("init", ini, **ascii_only)
    assert (folder / "a%40b%c/master.key").exists()
    assert f"Serve it as identity:{ini}" in command_here("doctor", ini).output
    with running([BIN / "pserve", f"identity:{ini}"], port, env=os.environ | ascii_only) as server:
        rule = Cloud(TestApp(f"http://127.0.0.1:{port}")).admin.get("/v3/domains/default/config/security_compliance")
        assert "WARNING pyramid_identity" in server.output()  # in the format that the .ini gives its log
    assert rule.json["config"]["security_compliance"]["password_regex_description"] == "8 Zeichen, 50% groß"


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("identity.data_dir = %(hear)s/s3cret", "line 4: a %(name)s must name another setting"),
        ("[loggers]\nkeys = root", "the sections on logging are wrong: KeyError('formatters')"),
    ],
)
def test_pserve_names_the_fault(tmp_path, lines, message):
    ini = tmp_path / "node.ini"
    ini.write_text(f"{APP}{lines}\n")
    refused = subprocess.run([BIN / "pserve", f"identity:{ini}"], capture_output=True, text=True, timeout=60)
    assert refused.returncode == 1
    assert message in refused.stderr
    assert "s3cret" not in refused.stderr and "Traceback" not in refused.stderr
