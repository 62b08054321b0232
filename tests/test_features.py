"""A feature is one folder, which nothing lists."""

import os
import subprocess
import sys

from webtest import TestApp

from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import write_ini
from tests.support.processes import free_port, running

FILES = {
    "__init__.py": """
def includeme(config):
    from pyramid_identity.api.routing.mounting import mount
    from .routes import API
    mount(config, API)
""",
    "records.py": """
from pyramid_identity.model.record import Record, stored
@stored("note", belongs_to={"user_id": "user"})
class Note(Record):
    user_id: str
    text: str
""",
    "settings.py": """
from pyramid_identity.model.options import Option
def read(configuration):
    return configuration.options("notes", [Option("text", "What a note says.")])
""",
    "routes.py": """
from pyramid_identity.api.acls.entries import CREATE, allow
from pyramid_identity.api.acls.resource import Resource
from pyramid_identity.api.http.callers import user
from pyramid_identity.api.routing.routes import Api
from pyramid_identity.core.storage import records
from .records import Note
API = Api("/v3")
class OwnNotes(Resource):
    def entries(self):
        yield allow(user(self.path["user_id"]), CREATE)
@API.route("/users/{user_id}/notes", OwnNotes, "OS-NOTES/notes").on("POST")
def add_note(request):
    records.create(request.unit, Note(**request.matchdict, **request.core.features["notes"]))
""",
    "commands/__init__.py": "",
    "commands/show_notes.py": """
import pathlib, click
from pyramid_identity.assembly import opened
from ..records import Note
@click.command()
@click.argument("ini", type=pathlib.Path)
def command(ini):
    with opened(ini) as identity, identity.transaction() as unit:
        click.echo([note.text for note in unit.find(Note)])
""",
}


def test_one_folder_brings_records_routes_acls_settings_and_commands(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "notes" / name).parent.mkdir(exist_ok=True)
        (tmp_path / "notes" / name).write_text(text)
    port = free_port()
    ini = write_ini(tmp_path / "node.ini", {"identity.notes.text": "hello"}, port)
    start = f"from pyramid_identity import features; features.__path__.append({str(tmp_path)!r})"

    def program(module, *arguments):
        return [sys.executable, "-c", f"{start}; from {module} import main; main()", *arguments, ini]

    def command(name):
        env = os.environ | {"OS_BOOTSTRAP_PASSWORD": PASSWORD}
        return subprocess.check_output(program("pyramid_identity.cli", name), env=env, text=True).strip()

    command("init")
    with running(program("pyramid.scripts.pserve"), port):
        cloud = Cloud(TestApp(f"http://127.0.0.1:{port}"))
        owner, other = (cloud.login(cloud.admin.create("user")) for _ in range(2))
        path = f"/v3/users/{owner.body['user']['id']}"
        other.post(f"{path}/notes", status=403)
        owner.post(f"{path}/notes", status=201)
        assert "OS-NOTES/1.0/rel/notes" in owner.get("/v3", headers={"Accept": "application/json-home"}).text
        assert command("show-notes") == "['hello']"
        cloud.admin.delete(path)
    assert command("show-notes") == "[]"
