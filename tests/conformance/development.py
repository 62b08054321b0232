"""The service as `make run` starts it, but on free ports and in a folder of its own."""

import re
from contextlib import contextmanager
from pathlib import Path

from webtest import TestApp

from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import command
from tests.support.processes import BIN, free_port, running

ROOT = Path(__file__).parents[2]


@contextmanager
def development_cloud(folder, more_settings=""):
    """The cloud has `url`. Those that are started in one folder share a store, and the catalog names the first."""
    port = free_port()
    text = (ROOT / "development.ini").read_text().replace(":5000", f":{port}").replace(":35357", f":{free_port()}")
    ini = folder / f"development-{port}.ini"
    ini.write_text(text.replace("[app:main]\n", f"[app:main]\n{more_settings}\n"))
    command("init", ini)
    with running([BIN / "pserve", ini], port, cwd=folder):
        cloud = Cloud(TestApp(f"http://127.0.0.1:{port}"))
        cloud.url = f"http://127.0.0.1:{port}"
        yield cloud


def from_the_manual(section, language, cloud):
    """The lines that docs/connect.md gives an operator, for this cloud."""
    page = (ROOT / "docs/connect.md").read_text()
    lines = re.search(rf"^## {section}\n.*?```{language}\n(.*?)```", page, re.DOTALL | re.MULTILINE)[1]
    return lines.replace("https://identity.example:5000", cloud.url).replace("SECRET", PASSWORD)


def object_store_user(cloud, name):
    """A service user on the project `service`, with the roles that docs/connect.md gives it."""
    admin = cloud.admin
    user, project = admin.create("user", name=name), admin.create("project", name="service")
    admin.grant("service", user=user, project=project)
    user["reader_grant"] = admin.grant(admin.create("role", name="ec2_secret_reader"), user=user, project=project)
    return user
