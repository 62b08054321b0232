"""keystone.conf means here what it means to oslo.config."""

import pytest
from oslo_config import cfg

from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.database import url_in
from pyramid_identity.model.errors import SetupError

TEXT = """\
[DEFAULT]
host = db.example
# A comment
[Database]
connection = sqlite://
; Another
[identity]
driver: 'ldap'
[database]
connection = "mysql+pymysql://keystone:pä$$s%40@$host/keystone?charset=utf8&plugin=dbcounter"
[ldap]
suffix = dc=example
user_tree_dn = ou=people,${suffix}
user_filter = (&(a=b)
  (c=#d))
"""
KEYS = [("database", "connection"), ("identity", "driver"), ("ldap", "user_tree_dn"), ("ldap", "user_filter")]


@pytest.fixture
def path(tmp_path):
    (tmp_path / "keystone.conf").write_text(TEXT, encoding="utf-8")
    return tmp_path / "keystone.conf"


def values(path):
    return [Conf.of_service(path).get(*key) for key in KEYS]


def test_it_agrees_with_oslo_config(path):
    oslo = cfg.ConfigOpts()
    for group, name in (*KEYS, (None, "host"), ("ldap", "suffix")):
        oslo.register_opt(cfg.StrOpt(name), group)
    oslo(["--config-file", str(path)], default_config_dirs=[])
    assert values(path) == [oslo[group][name] for group, name in KEYS]
    url = url_in(Conf(path))
    assert (url.password, url.host, dict(url.query)) == ("pä$s@", "db.example", {"charset": "utf8"})


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_it_reads_the_same_however_it_was_saved(path, encoding, newline):
    clean = values(path)
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert values(path) == clean


def test_the_folder_beside_it_and_then_the_environment_override_it(path, monkeypatch):
    folder = path.with_name("keystone.conf.d")
    folder.mkdir()
    for name in ("2.conf", "1.conf", "3.conf.old"):
        (folder / name).write_text(f"[identity]\ndriver = {name}")
    assert Conf.of_service(path).get("identity", "driver") == "2.conf"
    monkeypatch.setenv("OS_IDENTITY__DRIVER", "sql")
    monkeypatch.setenv("OS_TOKEN__EXPIRATION", "60")
    conf = Conf.of_service(path)
    assert (conf.get("identity", "driver"), conf.get("token", "expiration", kind=int)) == ("sql", 60)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"[database]\nhunter2\n", "line 2: No ':' or '='"),
        (b"connection = hunter2\n", r"line 1: An option must follow a \[section\]"),
        (b"[database]\nconnection = mysql://a:b$hunter2@c/d", r"Write \$\$ for a plain \$"),
        (b"[database]\nconnection = mysql://a:hunter2\xe9@c/d", "is not UTF-8"),
        (b"[database]\nconnection = oracle://a:hunter2@c/d", "not the URL of a PostgreSQL"),
        (b"[database]\nconnection = hunter2", "not the URL of a PostgreSQL"),
        (b"", r"has no \[database\] connection"),
    ],
)
def test_a_mistake_is_named_without_its_value(path, text, message):
    path.write_bytes(text)
    with pytest.raises(SetupError, match=message) as error:
        url_in(Conf(path))
    assert "hunter2" not in str(error.value)
