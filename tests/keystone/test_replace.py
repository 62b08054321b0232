"""import-keystone --replace, under a node that keeps running."""

# ruff: noqa: F811 (the fixtures are imported)

import pytest
from click.testing import CliRunner

from pyramid_identity.cli import main
from pyramid_identity.core.upkeep.refilling import Refilling
from pyramid_identity.model.errors import Unavailable
from tests.keystone.test_command import keystone, run, serving, settings  # noqa: F401
from tests.support.deployments import command_here, write_ini


def admin_of(cloud):
    return cloud.login({"id": "u-admin"}, project={"id": "p-admin"})


def names(cloud):
    users = admin_of(cloud).get("/v3/users").json["users"]
    return {user["id"]: user["name"] for user in users if user["name"] != "admin"}


def test_a_running_node_shows_the_old_import_and_then_the_new(keystone, run, settings, new_store, backend, monkeypatch):
    settings |= new_store(backend)
    for name in ("ann", "bob", "gone"):
        keystone.user(name, name)
    run("--replace")
    keystone.sql("UPDATE local_user SET name = iif(name = 'ann', 'bob', 'ann') WHERE name IN ('ann', 'bob')")
    keystone.sql("DELETE FROM user WHERE id = 'gone'")
    keystone.user("new", "new")
    write, seen = Refilling.write, []

    def watched(refilling):
        for count in write(refilling):
            seen.append({user["id"]: user["name"] for user in admin.get("/v3/users").json["users"]})
            yield count

    with serving(settings) as cloud:
        admin, bob = cloud.admin, cloud.login({"id": "bob"})
        monkeypatch.setattr(Refilling, "write", watched)
        run("--replace", "--yes")

        assert seen and all(each == {"u-admin": "admin", "ann": "ann", "bob": "bob", "gone": "gone"} for each in seen)
        assert names(cloud) == {"ann": "bob", "bob": "ann", "new": "new"}
        assert not admin_of(cloud).accepts(bob)


def test_it_asks_before_changes_are_lost(keystone, run, settings, tmp_path):
    settings |= {"identity.lockout.attempts": "5", "identity.keystone.way_back": "true"}
    keystone.add("trust", id="lapsed", trustor_user_id="u-admin", trustee_user_id="u-admin", expires_at_int=1)
    run()
    assert "Give --replace" in run(exit_code=1)
    with serving(settings) as cloud:
        cloud.login({"id": "u-admin"}, "wrong", status=401)
        assert "have been changed" not in run("--replace")

        made = admin_of(cloud).create("user", domain_id="default")
        refusal = run("--replace", exit_code=1)
        assert "since the last import: user." in refusal and "give --yes" in refusal
        arguments = ["import-keystone", "--replace", str(keystone.conf), str(tmp_path / "identity.ini")]
        assert CliRunner().invoke(main, arguments, input="n\n").exit_code == 1
        assert made["id"] in names(cloud)

        assert CliRunner().invoke(main, arguments, input="y\n").exit_code == 0
        assert names(cloud) == {}


def test_stores_that_no_import_filled_are_left_alone(run, settings, tmp_path):
    command_here("init", write_ini(tmp_path / "identity.ini", settings))
    assert "already holds data, and is left as it is" in run("--replace", "--yes", exit_code=1)
    with serving(settings) as cloud:
        assert cloud.admin.body["user"]["id"] != "u-admin"


@pytest.mark.parametrize("failure", [Unavailable("The database is not available."), KeyboardInterrupt()])
def test_a_failure_leaves_the_earlier_import(keystone, run, settings, monkeypatch, failure):
    run()
    keystone.user("new", "new")
    write = Refilling.write

    def failing(refilling):
        yield from write(refilling)
        raise failure

    with monkeypatch.context() as patch:
        patch.setattr(Refilling, "write", failing)
        assert "The earlier import stays in place" in run("--replace", exit_code=1)
    with serving(settings) as cloud:
        assert names(cloud) == {}
        run("--replace", "--yes")
        assert names(cloud) == {"new": "new"}
