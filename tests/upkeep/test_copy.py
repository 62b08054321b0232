"""pyramid-identity copy"""

import os
import signal
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import pytest
from webtest import TestApp

import pyramid_identity
from pyramid_identity.assembly import assemble
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.core.storage import writes
from pyramid_identity.core.upkeep.filling import Filling
from pyramid_identity.drivers.sql.writing import SqlWriter
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import DAY, now
from pyramid_identity.model.users import Group
from tests.support.client import Client, Cloud
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini

LISTS = ("domains", "projects", "users", "groups", "roles", "role_inferences", "role_assignments", "regions")
LISTS += ("services", "endpoints", "credentials", "policies")


class Setup:
    """An .ini, and the service that it describes."""

    def __init__(self, path, settings):
        self.settings, self.ini = CHEAP_HASHES | settings, write_ini(path, settings)

    @contextmanager
    def serving(self):
        app = pyramid_identity.main({}, **self.settings)
        with closing(app.registry.identity):
            yield Cloud(TestApp(app))

    def add_groups(self, number):
        with closing(assemble(Configuration(self.settings, Path.cwd()))) as identity, identity.transaction() as unit:
            unit.insert(*(Group(name=f"group-{each}", domain_id="default") for each in range(number)))


@pytest.fixture
def setup(tmp_path):
    numbers = count()
    return lambda settings: Setup(tmp_path / f"{next(numbers)}.ini", settings)


@pytest.fixture
def old(setup, new_store):
    old = setup(new_store("sqlite"))
    command_here("init", old.ini)
    return old


@pytest.fixture
def new(setup, new_store):
    return setup(new_store("sqlite"))


@pytest.fixture
def templated(tmp_path):
    (tmp_path / "catalog").write_text("catalog.North.image.publicURL = http://glance.example")
    return {"identity.driver.catalog": "templated", "identity.templated.file": str(tmp_path / "catalog")}


def answers(admin):
    return {name: admin.get(f"/v3/{name}").json for name in LISTS}


def refusal(old, new, **environ):
    result = command_here("copy", old.ini, new.ini, check=False, **environ)
    assert result.exit_code == 1
    return result.output


def once_users_are_written(monkeypatch, action):
    write = Filling.write

    def write_then_act(filling, kind, rows):
        write(filling, kind, rows)
        if kind.name == "user":
            monkeypatch.setattr(Filling, "write", write)
            action()

    monkeypatch.setattr(Filling, "write", write_then_act)


def assert_unfinished_and_repeatable(old, new):
    with pytest.raises(SetupError, match="did not finish"), new.serving():
        pass
    assert "did not finish" in command_here("init", new.ini, check=False).output
    command_here("copy", old.ini, new.ini)
    with old.serving() as before, new.serving() as after:
        assert answers(after.admin) == answers(before.admin)


def test_sqlite_to_mongodb_to_postgresql_gives_the_same_answers(old, setup, new_store):
    middle, last = setup(new_store("mongodb")), setup(new_store("postgresql"))
    old.add_groups(1100)
    with old.serving() as cloud:
        admin = cloud.admin
        project = admin.create("project", name="Čaj 🍵", tags=["b", "a"], odd={"$a.b": [1.5, None, 2**53]})
        live, revoked, outdated = (cloud.persona("member", project=project) for _ in range(3))
        user = live.body["user"]
        admin.create("credential", user_id=user["id"], type="totp", blob="sécret")
        admin.create("policy", type="text/plain", blob="anything")
        admin.revoke(revoked)
        admin.update("user", outdated.body["user"], password="another-one-9")
        before, token_before = answers(admin), admin.validate(live).json

    command_here("copy", old.ini, middle.ini)
    output = command_here("copy", middle.ini, last.ini).output

    assert "Copying: 100%" in output and "Verifying: 100%" in output and "Created the master key" in output
    with last.serving() as cloud:
        admin = Client(cloud.app, admin.token)
        assert answers(admin) == before
        assert admin.validate(live).json == token_before
        assert not admin.accepts(revoked) and not admin.accepts(outdated)
        cloud.login(user, project=project)
        admin.update("user", user, enabled=False)
        assert not admin.accepts(live)


def test_tokens_and_marks_stay_right_when_the_source_clock_was_ahead(old, new, monkeypatch):
    with monkeypatch.context() as patch, old.serving() as cloud:
        patch.setattr(writes, "now", lambda: now() + DAY)
        user = cloud.admin.create("user", domain_id="default")
        cloud.admin.update("user", user, password="second-one-9")
        token = cloud.login(user, "second-one-9")
    command_here("copy", old.ini, new.ini)
    with new.serving() as cloud:
        assert cloud.admin.accepts(token) and cloud.admin.accepts(cloud.login(user, "second-one-9"))
        cloud.admin.update("user", user, password="third-one-9")
        assert not cloud.admin.accepts(token)


def test_a_shared_master_key_is_kept_and_a_staged_one_stays_unused(old, setup, tmp_path):
    master_key = Path(old.settings["identity.data_dir"], "master.key")
    on_other_nodes = master_key.read_text()
    command_here("keys", "stage", old.ini)
    new = setup(old.settings | {"identity.sql.url": f"sqlite:///{tmp_path}/new.db"})
    assert "master key" not in command_here("copy", old.ini, new.ini).output
    master_key.write_text(on_other_nodes)
    with new.serving() as cloud:
        assert cloud.admin.accepts(cloud.admin)


def test_a_target_that_holds_data_is_refused_and_left_alone(old, new):
    command_here("init", new.ini)
    with new.serving() as cloud:
        before = answers(cloud.admin)
        assert "already holds data" in refusal(old, new)
        assert answers(cloud.admin) == before


def test_a_source_that_is_not_set_up_is_refused(old, new):
    assert "The source cannot be copied" in refusal(new, old)


def test_one_store_under_two_spellings_is_refused(old, setup, new):
    url = f"sqlite:///{old.settings['identity.data_dir']}/./identity.db"
    assert "Both files name the same sql store" in refusal(old, setup(new.settings | {"identity.sql.url": url}))


def test_a_variable_overrides_both_files_unless_it_names_a_side(old, new, setup, tmp_path):
    output = refusal(old, new, IDENTITY_SQL_URL=f"sqlite:///{old.settings['identity.data_dir']}/identity.db")
    assert "Both files are overridden by IDENTITY_SQL_URL" in output and "the same sql store" in output

    url = f"sqlite:///{tmp_path}/elsewhere.db"
    command_here("copy", old.ini, new.ini, NEW_IDENTITY_SQL_URL=url)
    with setup(new.settings | {"identity.sql.url": url}).serving() as cloud:
        assert cloud.admin.named("user", "admin")


def test_an_interrupted_copy_says_so(old, new, monkeypatch):
    once_users_are_written(monkeypatch, lambda: os.kill(os.getpid(), signal.SIGTERM))
    assert "Interrupted. The target is unfinished" in refusal(old, new)
    assert_unfinished_and_repeatable(old, new)


def test_a_source_that_changes_meanwhile_fails_the_copy(old, new, monkeypatch):
    once_users_are_written(monkeypatch, lambda: old.add_groups(1))
    assert "The source changed during the copy" in refusal(old, new)
    assert_unfinished_and_repeatable(old, new)


def test_a_store_that_alters_what_it_is_given_fails_the_copy(old, new, monkeypatch):
    create = SqlWriter.create

    def lose_passwords(writer, kind, rows):
        create(writer, kind, [{**row, "password_hash": None} for row in rows] if kind.name == "user" else rows)

    with monkeypatch.context() as patch:
        patch.setattr(SqlWriter, "create", lose_passwords)
        assert "does not give back the user records" in refusal(old, new)
    assert_unfinished_and_repeatable(old, new)


def test_of_two_copies_into_one_target_the_later_wins(old, new, monkeypatch):
    once_users_are_written(monkeypatch, lambda: command_here("copy", old.ini, new.ini))
    assert "Another command has begun" in refusal(old, new)
    with old.serving() as before, new.serving() as after:
        assert answers(after.admin) == answers(before.admin)


def test_a_read_only_catalog_is_copied_from_and_never_into(old, new, setup, new_store, templated):
    middle = setup(new_store("sqlite") | templated)
    assert "The area catalog is not copied" in command_here("copy", old.ini, middle.ini).output
    command_here("copy", middle.ini, new.ini)
    with middle.serving() as before, new.serving() as after:
        assert answers(after.admin) == answers(before.admin)
        after.admin.delete(f"/v3/endpoints/{answers(after.admin)['endpoints']['endpoints'][0]['id']}", status=204)


def test_an_area_may_stay_in_the_store_that_both_files_name(old, setup, new_store):
    url = f"sqlite:///{old.settings['identity.data_dir']}/identity.db"
    new = setup(new_store("mongodb") | {"identity.driver.catalog": "sql", "identity.sql.url": url})
    assert "The area catalog stays" in command_here("copy", old.ini, new.ini).output
    with old.serving() as before, new.serving() as after:
        assert answers(after.admin) == answers(before.admin)


def test_running_again_empties_only_the_stores_that_it_filled(old, setup, new_store, monkeypatch):
    mongodb, live = new_store("mongodb"), setup(new_store("sqlite"))
    command_here("init", live.ini)
    new = setup(mongodb | {"identity.driver.users": "sql"})
    once_users_are_written(monkeypatch, lambda: old.add_groups(1))
    refusal(old, new)

    mistaken = setup(new.settings | {"identity.data_dir": live.settings["identity.data_dir"]})
    assert "sql store already holds data" in refusal(old, mistaken)
    assert_unfinished_and_repeatable(old, new)
