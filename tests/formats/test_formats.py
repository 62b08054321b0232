"""What an earlier release stored opens whole, and what a later one stored is left alone. See README.md."""

import json
import shutil
import sqlite3
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from webtest import TestApp

import pyramid_identity
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage import facts
from pyramid_identity.drivers import SetupError
from pyramid_identity.model.record import RECORDS
from tests.delegation.scene import OAUTH1, Scene
from tests.formats.make import through_provider, validation
from tests.logins.test_multi_factor import password, totp
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import CHEAP_HASHES, command_here, write_ini
from tests.support.servers import SERVERS, execute

pytestmark = pytest.mark.slow
FOLDERS = sorted(
    (path.parent for path in Path(__file__).parent.glob("*/known.json")), key=lambda each: float(each.name)
)


class Restored:
    """A fixture's deployment, with the service's clock set back to a minute after it was made."""

    def __init__(self, folder, data_dir, monkeypatch):
        self.known = json.loads((folder / "known.json").read_text())
        self.settings = CHEAP_HASHES | self.known["settings"] | {"identity.data_dir": str(data_dir)}
        self.ini, self.database = write_ini(data_dir / "old.ini", self.settings), data_dir / "identity.db"
        shutil.copyfile(folder / "master.key", data_dir / "master.key")
        with closing(sqlite3.connect(self.database)) as database:
            database.executescript((folder / "identity.sql").read_text(encoding="utf-8"))
        real = time.time_ns
        shift = self.known["made_at"] * 1000 + 60 * 10**9 - real()
        monkeypatch.setattr(time, "time_ns", lambda: real() + shift)

    def tables(self):
        """Rows as the database holds them, by the table of their kind."""
        with closing(sqlite3.connect(self.database)) as database:
            database.row_factory = sqlite3.Row
            names = (f"identity_{name}" for name in RECORDS)
            return {name: list(map(dict, database.execute(f"SELECT * FROM {name} ORDER BY id"))) for name in names}


@pytest.fixture
def newest(tmp_path, monkeypatch):
    return Restored(FOLDERS[-1], tmp_path, monkeypatch)


@contextmanager
def serving(settings):
    app = pyramid_identity.main({}, **settings)
    with closing(app.registry.identity) as identity:
        yield Cloud(TestApp(app)), identity


def cut_to(shape, value):
    """A later release may add attributes."""
    if isinstance(shape, dict) and isinstance(value, dict):
        return {key: cut_to(shape[key], item) for key, item in value.items() if key in shape}
    if isinstance(shape, list) and isinstance(value, list) and len(shape) == len(value):
        return list(map(cut_to, shape, value))
    return value


def assert_whole(settings, known):
    with serving(settings) as (cloud, identity):
        admin = cloud.admin
        for path, answer in known["answers"].items():
            assert cut_to(answer, admin.get(path).json) == answer, path
        for name, token in known["live"].items():
            assert cut_to(token["answer"], validation(admin, token["text"])) == token["answer"], name
        assert [name for name, text in known["ended"].items() if admin.accepts(text)] == []
        with identity.transaction() as unit:
            for cls in RECORDS.values():
                for record, name in ((record, name) for name in keys.sealed_fields(cls) for record in unit.find(cls)):
                    assert keys.open_secret(unit, getattr(record, name), record.id)
        assert_logins_work(cloud, known["secrets"])
        if federated := known["live"].get("federated"):
            assert through_provider(cloud).body["user"] == federated["answer"]["token"]["user"]


def assert_logins_work(cloud, secrets):
    scene, user = Scene(cloud), secrets["user"]
    scene.consumer = secrets["consumer"]
    cloud.authenticate(password(user) | totp(user))
    cloud.login(secrets["locked"], status=401)
    back = {"user": {"original_password": "the-second-9", "password": PASSWORD}}
    assert "latest 2" in cloud.anonymous.post(f"/v3/users/{secrets['changed']['id']}/password", back, status=400).text
    scene.use_trust(secrets["trust"], status=201)
    scene.use_credential(secrets["application_credential"], status=201)
    scene.use_access_token(secrets["access_token"], status=201)
    traded = scene.signed_post(f"{OAUTH1}/access_token", secrets["request_token"], verifier=secrets["verifier"])
    scene.use_access_token(dict(parse_qsl(traded.text)), status=201)
    assert "BEGIN CMS" in cloud.admin.get("/v2.0/tokens/revoked").json["signed"]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_each_format_opens_whole(folder, tmp_path, monkeypatch):
    old = Restored(folder, tmp_path, monkeypatch)
    assert "Created" not in command_here("init", old.ini).output
    assert_whole(old.settings, old.known)


def test_the_newest_fixture_is_of_this_format_and_has_every_kind(newest):
    tables = newest.tables()
    assert [name for name, rows in tables.items() if not rows] == []
    assert {"id": facts.FORMAT, "value": str(facts.CURRENT_FORMAT)} in tables["identity_fact"]


def stored_rows(settings, table, columns):
    """Read past the driver."""
    if url := settings.get("identity.sql.url"):
        quote = '"' if url.startswith("postgres") else "`"
        rows = execute(url, f"SELECT {', '.join(quote + name + quote for name in columns)} FROM {table} ORDER BY id")
        return [dict(zip(columns, row, strict=True)) for row in rows]
    import pymongo

    with pymongo.MongoClient(settings["identity.mongodb.url"]) as client:
        documents = client.get_default_database()[table].find(sort=[("_id", 1)])
        return [{name: document["_id" if name == "id" else name] for name in columns} for document in documents]


@pytest.mark.parametrize("backend", SERVERS)
def test_the_other_stores_keep_the_fixtures_names_and_encodings(newest, backend, new_store, tmp_path):
    """So a change of their layout, which would need a migration, shows too."""
    tables, settings = newest.tables(), new_store(backend) | newest.settings
    del tables["identity_change"]  # each store has its own log
    command_here("init", newest.ini)
    command_here("copy", newest.ini, write_ini(tmp_path / "new.ini", settings))
    for table, rows in tables.items():
        assert stored_rows(settings, table, list(rows[0])) == rows, table
    assert stored_rows(settings, "identity_revision", ["id", "value"])[0]["id"] == 1
    assert_whole(settings, newest.known)


@pytest.mark.parametrize(
    "upgrade",
    [
        "UPDATE identity_fact SET value = '99' WHERE id = 'format'",
        "UPDATE identity_schema_version SET version_num = 99",
    ],
    ids=["format", "schema"],
)
def test_a_newer_store_is_refused_untouched(newest, upgrade):
    """The later release has also dropped a table, which this one must not put back."""
    with closing(sqlite3.connect(newest.database)) as database:
        database.executescript(f"{upgrade}; DROP TABLE identity_nonce")
        before = list(database.iterdump())
        with pytest.raises(SetupError, match="newer"):
            pyramid_identity.main({}, **newest.settings)
        for command in (["init"], ["keys", "rotate"], ["reset-password"]):
            refusal = command_here(*command, newest.ini, check=False)
            assert (refusal.exit_code, "newer" in refusal.output) == (1, True), command
        assert list(database.iterdump()) == before
