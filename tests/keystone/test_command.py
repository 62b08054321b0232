"""pyramid-identity import-keystone: its report, and what it refuses."""

import base64
import json
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import pytest
from cryptography.fernet import Fernet
from webtest import TestApp

import pyramid_identity
from pyramid_identity.core.upkeep.filling import Filling
from pyramid_identity.model.errors import SetupError, Unavailable
from tests.keystone.small_keystone import HASH, SmallKeystone
from tests.support.client import Cloud
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini


@pytest.fixture
def keystone(tmp_path):
    return SmallKeystone(tmp_path)


@pytest.fixture
def settings(tmp_path):
    return CHEAP_HASHES | {"identity.data_dir": str(tmp_path / "var")}


@pytest.fixture
def run(keystone, settings, tmp_path):
    def run(*flags, exit_code=0):
        ini = write_ini(tmp_path / "identity.ini", settings)
        result = command_here("import-keystone", *flags, keystone.conf, ini, check=False)
        assert result.exit_code == exit_code, result.output
        return result.output

    return run


@contextmanager
def serving(settings):
    app = pyramid_identity.main({}, **settings)
    with closing(app.registry.identity):
        yield Cloud(TestApp(app))


def section(report, title):
    return next(part for part in report.split("\n\n") if part.startswith(title))


def test_account_state_and_secrets_come_over_and_keystone_is_untouched(keystone, run, settings, new_store):
    settings |= new_store() | {"identity.lockout.attempts": "3", "identity.user.inactive_days": "30"}
    keystone.configure("[security_compliance]\ndisable_user_account_days_inactive = 30")
    keystone.user("locked", "locked", failed_auth_count=3, failed_auth_at=str(datetime.now(UTC)))
    keystone.user("expired", "expired", expires_at="2021-01-01 00:00:00")
    keystone.user("odd", "odd", hashed=None, extra=json.dumps({"password": "clear", "password_hash": HASH, "a": 1}))
    keystone.sql("UPDATE user SET last_active_at = ?", str(datetime.now(UTC).date()))
    keystone.user("idle", "idle")
    keys = {"old": Fernet.generate_key(), "new": Fernet.generate_key()}
    (keystone.home / "keys").mkdir()
    for number, key in enumerate(keys.values()):
        (keystone.home / "keys" / str(number)).write_bytes(key + b"\n")
    for name, key in (keys | {"null": base64.urlsafe_b64encode(bytes(32))}).items():
        blob = Fernet(key).encrypt(f"sécret {name}".encode()).decode()
        keystone.add("credential", id=name, user_id="u-admin", type="cert", encrypted_blob=blob)
    before = keystone.file.read_bytes()

    output = run()

    assert all(f"{step}: 100%" in output for step in ("Reading", "Importing", "Verifying")) and "sécret" not in output
    assert keystone.file.read_bytes() == before
    with serving(settings) as cloud:
        blobs = {each["blob"] for each in cloud.admin.get("/v3/credentials").json["credentials"]}
        assert blobs == {"sécret old", "sécret new", "sécret null"}
        for id in ("locked", "expired", "odd", "idle"):
            cloud.login({"id": id}, status=401)
        odd = cloud.admin.get("/v3/users/odd").json["user"]
        assert odd["a"] == 1 and not {"password", "password_hash"} & set(odd)
    assert "already holds data" in run(exit_code=1)


def test_losses_stop_the_import_until_they_are_accepted(keystone, run, settings):
    keystone.add("user", id="guest", domain_id="default", enabled=True)
    keystone.grant("guest", "p-admin")
    keystone.grant("long-gone", "p-admin")
    keystone.user("u-upper", "Ann")
    keystone.user("u-lower", "ann")
    keystone.user("u-crypt", "crypt", hashed="$6$rounds=10000$salt$digest")
    keystone.user("u-huge", "huge", extra='{"n": 100000000000000000000000}')
    keystone.add("credential", id="lost", user_id="u-admin", type="cert", encrypted_blob="gAAAA")
    keystone.sql("CREATE TABLE vendor_extension AS SELECT 1")

    losses = section(run(exit_code=1), "Cannot come over")

    for part in (
        "user guest is left out: it came from a provider",
        "user_id guest, scope_id p-admin, role_id r-admin is left out: its user is left out",
        "user_id long-gone, scope_id p-admin, role_id r-admin is left out: its user does not exist",
        "user 'Ann' (u-upper) becomes 'Ann-u-upper'",
        "user 'crypt' (u-crypt) gets no password",
        "user 'huge' (u-huge) is left out",
        "credential lost is left out: no key",
        "rows of vendor_extension (1)",
    ):
        assert part in losses
    assert "will need --accept-losses" in run("--dry-run")
    assert not Path(settings["identity.data_dir"]).exists()

    run("--accept-losses")
    with serving(settings) as cloud:
        assert cloud.login({"id": "u-upper"}).body["user"]["name"] == "Ann-u-upper"
        assert len(cloud.admin.get("/v3/role_assignments").json["role_assignments"]) == 1


def test_the_report_names_former_admins_and_init_does_not_restore_them(keystone, run, settings, tmp_path):
    keystone.configure("[resource]\nadmin_project_name = ops\nadmin_project_domain_name = Cloud")
    keystone.domain("cloud", "Cloud")
    keystone.project("p-ops", "ops", "cloud")
    keystone.role("r-owner", "owner")
    keystone.add("implied_role", prior_role_id="r-owner", implied_role_id="r-admin")
    for name in ("operator", "heir", "member"):
        keystone.user(name, name)
        keystone.add("user_group_membership", user_id=name, group_id="owners")
    keystone.add("group", id="owners", name="owners", domain_id="default")
    keystone.grant("owners", "default", "r-owner", "GroupDomain")
    keystone.grant("operator", "p-ops")
    keystone.grant("heir", "cloud", type="UserDomain", inherited=True)

    assert section(run(), "Admins of the cloud").splitlines()[1:] == [
        "  The group 'owners' (owners), admin of domain 'Default' (default)",
        "  The user 'member' (member), admin of domain 'Default' (default)",
        "  The user 'admin' (u-admin), admin of project 'admin' (p-admin)",
    ]
    command_here("init", tmp_path / "identity.ini")
    with serving(settings) as cloud:
        cloud.login({"id": "operator"}, project={"id": "p-ops"}).create("domain")
        cloud.admin.post("/v3/domains", {"domain": {"name": "mine"}}, status=403)
        cloud.login({"id": "u-admin"}, system=True, status=401)


def test_the_report_covers_settings_and_policy_overrides(keystone, run, settings):
    settings["identity.lockout.attempts"] = "5"
    keystone.configure("[token]\nexpiration = 7200\ncaching = false\n[cache]\nmemcache_password = hunter2")
    keystone.configure("[security_compliance]\nlockout_failure_attempts = 5\n[auth]\nmethods = password,radius")
    (keystone.home / "policy.yaml").write_text('# "identity:a": "b"\n"identity:list_users": "role:helpdesk"')
    (keystone.home / "policy.d").mkdir()
    (keystone.home / "policy.d" / "more.json").write_text('{\n\t"identity:get_user": ""\n}')

    report = run("--dry-run")

    assert section(report, "To behave").splitlines()[1:] == [
        "  identity.token.lifetime = 7200",
        "  identity.lockout.seconds = 1800",
        "  identity.policy.file = keystone-policy.yaml",
    ]
    assert "policy.yaml: identity:list_users." in report and "more.json: identity:get_user." in report
    assert f"generator --namespace keystone --config-file {keystone.home}/keystone.conf --output-file" in report
    assert "enforce_scope was off by default" in " ".join(report.split())
    idle = section(report, "Without effect")
    for part in (
        "[token] caching",
        "memcache_password",
        "offer: radius",
    ):
        assert part in idle
    assert "hunter2" not in report and "connection" not in idle


@pytest.mark.parametrize("is_on", [False, True])
def test_the_report_suggests_the_way_back_and_then_doctor_reminds_of_it(run, settings, tmp_path, is_on):
    settings["identity.keystone.way_back"] = str(is_on)
    assert ("set identity.keystone.way_back = true" in run()) != is_on
    findings = command_here("doctor", tmp_path / "identity.ini", check=False).output
    assert ("identity.keystone.way_back keeps passwords in Keystone's hashes" in findings) == is_on


def test_a_domains_file_becomes_its_configuration_and_hides_its_stored_users(keystone, run, settings):
    keystone.configure(f"[identity]\ndomain_specific_drivers_enabled = True\ndomain_config_dir = {keystone.home}")
    keystone.domain("corp", "corp.example")
    keystone.user("hidden", "hidden", "corp")
    keystone.add("user", id="a" * 64, domain_id="corp", enabled=True)
    keystone.add("nonlocal_user", user_id="a" * 64, domain_id="corp", name="ann")
    keystone.grant("a" * 64, "p-admin")
    text = "[identity]\ndriver = ldap\n[ldap]\nurl = ldap://127.0.0.1:1\npassword = hunter2"
    (keystone.home / "keystone.corp.example.conf").write_text(text)

    assert "'hidden' (hidden) is left out: a directory hides it" in run("--accept-losses")

    assert b"hunter2" not in Path(settings["identity.data_dir"], "identity.db").read_bytes()
    with serving(settings) as cloud:
        config = cloud.admin.get("/v3/domains/corp/config").json["config"]
        assert config == {"identity": {"driver": "ldap"}, "ldap": {"url": "ldap://127.0.0.1:1"}}
        assert len(cloud.admin.get("/v3/role_assignments").json["role_assignments"]) == 2


def test_the_main_directory_is_given_as_lines_for_the_ini(keystone, run, settings):
    keystone.configure("[identity]\ndriver = ldap\n[ldap]\nurl = ldap://127.0.0.1:1\npassword = hunter2")
    report = run(exit_code=1)
    assert "identity.domain.default.ldap.url = ldap://127.0.0.1:1" in report and "hunter2" not in report
    assert "identity.domain.default.backward_compatible_ids = true" in report

    settings |= {"identity.domain.default.driver": "ldap", "identity.domain.default.ldap.url": "ldap://127.0.0.1:1"}
    assert "get other ids, and so lose their grants" in run("--dry-run")
    settings["identity.domain.default.backward_compatible_ids"] = "true"
    assert "The users in ldap" not in run("--dry-run")


def test_an_empty_list_of_attributes_to_ignore_stays_empty(keystone, run):
    keystone.configure("[identity]\ndriver = ldap\n[ldap]\nuser_attribute_ignore =")
    assert "identity.domain.default.ldap.user_attribute_ignore = none" in run("--dry-run")


def test_a_main_directory_whose_driver_is_missing_is_named(keystone, run):
    keystone.configure("[identity]\ndriver = LDAP")
    assert "will not answer. No driver is named 'LDAP'" in run("--dry-run")


def test_a_read_only_catalog_is_a_loss(keystone, run, settings, tmp_path):
    (tmp_path / "catalog").write_text("catalog.North.image.publicURL = http://glance.example")
    settings |= {"identity.driver.catalog": "templated", "identity.templated.file": str(tmp_path / "catalog")}
    keystone.add("region", id="RegionOne")
    assert "Every region (1) is left out" in run("--accept-losses")


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        (["UPDATE alembic_version SET version_num = 'f00d'"], "schema version f00d is unknown"),
        (["DROP TABLE alembic_version", "CREATE TABLE migrate_version AS SELECT 79 version"], "version 79 is too old"),
        (["DROP TABLE alembic_version"], "has no Keystone schema"),
        (["DROP TABLE trust"], "Cannot read Keystone's database"),
    ],
)
def test_an_unknown_schema_is_refused_by_name(keystone, run, statements, message):
    for statement in statements:
        keystone.sql(statement)
    assert message in run(exit_code=1)


def test_keystones_own_database_is_no_target(keystone, run, settings):
    settings["identity.sql.url"] = f"sqlite:///{keystone.file}"
    assert "names Keystone's own database" in run(exit_code=1)


def test_a_failed_import_does_not_serve_and_can_be_run_again(run, settings, monkeypatch):
    def fail(filling):
        raise Unavailable("The database is not available.")

    with monkeypatch.context() as patch:
        patch.setattr(Filling, "finish", fail)
        assert "The target is unfinished" in run(exit_code=1)
    with pytest.raises(SetupError, match="import-keystone` did not finish"), serving(settings):
        pass
    run()
    with serving(settings) as cloud:
        assert cloud.admin.body["user"]["id"] == "u-admin"
