"""What pserve would misread without a word stops the start instead."""

import pytest
from pyramid.paster import get_app

from tests.support.deployments import command_here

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
