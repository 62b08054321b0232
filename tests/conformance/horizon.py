"""The real Horizon on loopback, and a user of it in a browser."""

import os
import re
import subprocess
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

from tests.conformance.runner import installed
from tests.conformance.suites import Release
from tests.support.client import PASSWORD
from tests.support.processes import free_port, running

RELEASE = Release("horizon", ("horizon==27.0.0", "setuptools<80"))
SETTINGS = """\
import requests

SECRET_KEY = "only-for-tests"
ALLOWED_HOSTS = ["127.0.0.1"]
CACHES = {{"default": {{"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}}}
CACHES["default"]["OPTIONS"] = {{"MAX_ENTRIES": 9999}}
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
AVAILABLE_THEMES = [("default", "Default", "themes/default")]
STATIC_ROOT = {static!r}
COMPRESS_OFFLINE = True
OPENSTACK_KEYSTONE_URL = {url!r}

def send(self, request, send=requests.Session.send, **options):
    answer = send(self, request, **options)
    if not answer.ok:
        with open({refusals!r}, "a") as log:
            print(answer.status_code, request.method, request.path_url, answer.text.strip(), file=log)
    return answer

requests.Session.send = send
"""


class Horizon(NamedTuple):
    url: str
    refusals: object  # a file with a line for each call of Horizon's that was refused
    process: object


@contextmanager
def horizon(home, identity_url, more_settings=""):
    tools, port, refusals = installed(RELEASE), free_port(), home / "refusals"
    static = tools.parent / "static"
    (home / "local").mkdir()
    for path in (home / "local/__init__.py", refusals):
        path.touch()
    settings = SETTINGS.format(static=str(static), url=f"{identity_url}/v3", refusals=str(refusals))
    (home / "local/local_settings.py").write_text(settings + more_settings)
    env = {**os.environ, "PYTHONPATH": str(home), "DJANGO_SETTINGS_MODULE": "openstack_dashboard.settings"}
    if not (static / "dashboard/manifest.json").exists():
        for step in (["collectstatic", "--noinput"], ["compress", "--force"]):
            done = subprocess.run([tools / "django-admin", *step], env=env, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
    serve = [tools / "django-admin", "runserver", "--noreload", "--insecure", f"127.0.0.1:{port}"]
    with running(serve, port, env=env, cwd=home) as process:
        yield Horizon(f"http://127.0.0.1:{port}", refusals, process)


class Visitor:
    """Each step fails on an error page, an error message or a refused call, unless it expects one.

    An action is named by its table and Horizon's name for it, as in `users.create`.
    """

    def __init__(self, page, site):
        self.page, self.site = page, site
        self.offered, self.used, self._failures = set(), set(), []
        site.refusals.write_text("")
        page.set_default_timeout(100_000)
        page.on("response", lambda answer: answer.status >= 400 and self._failures.append(answer.url))

    def problems(self):
        """What has gone wrong since this was last asked."""
        alerts = self.page.locator(".alert-danger, .alert-warning, .has-error .help-block").filter(visible=True)
        found = [
            *map(str.strip, alerts.all_inner_texts()),
            *self.site.refusals.read_text().splitlines(),
            *self._failures,
        ]
        self.site.refusals.write_text("")
        self._failures.clear()
        return found

    def check(self):
        problems = self.problems()
        assert not problems, f"{self.page.url}: {problems}"
        for id in self.page.locator("table [id*='__action_']").evaluate_all("all => all.map(each => each.id)"):
            if not id.endswith("__action_filter"):
                self.offered.add(re.sub(r"__(row_.*__)?action_", ".", id))

    def open(self, path):
        self.page.goto(self.site.url + path)
        if self.page.locator("[ng-view]").count():  # its table comes later, by script
            self.page.locator("hz-dynamic-table tbody tr[ng-repeat-start]").first.wait_for()
        assert not urlsplit(self.page.url).path.startswith("/auth/"), f"{path} logged the user out"
        self.check()

    def try_login(self, name, domain, password=PASSWORD):
        self.page.goto(f"{self.site.url}/auth/login/?next=/identity/")
        self.submit(username=name, password=password, **({"domain": domain} if domain else {}))

    def log_in(self, name, domain, password=PASSWORD):
        self.try_login(name, domain, password)
        self.check_logged_in()

    def check_logged_in(self):
        # Horizon asks for a token on the user's domain, whether or not the user has a role there.
        problems = self.problems()
        assert len(problems) <= 1 and all(each.startswith("401 POST /v3/auth/tokens") for each in problems), problems
        assert not urlsplit(self.page.url).path.startswith("/auth/")

    def tour(self):
        """Open every panel, tab and form that the links lead to. Returns their paths."""
        seen, pending = set(), ["/identity/", "/settings/", "/settings/password/"]
        while pending:
            path = pending.pop()
            # Records of one kind share their pages, and the steps of a form share one.
            if (kind := re.sub(r"/([0-9a-f]{32,}|default)/|\?step=.*", "/", path).replace("//", "/")) not in seen:
                seen.add(kind)
                self.open(path)
                links = self.page.locator("a[href^='/identity/']:not([href$='/success/']), a[href^='?tab=']")
                for link in links.evaluate_all("all => all.map(each => each.href)"):
                    pending.append(link.removeprefix(self.site.url))
        return seen

    def names(self, path):
        self.open(path)
        return set(self.page.locator("tbody tr[data-display]").evaluate_all("all => all.map(e => e.dataset.display)"))

    def choose(self, path, action, row=None):
        """Click an action of a table, or of the row that holds this text."""
        if path:
            self.open(path)
        table, name = action.split(".")
        self.used.add(action)
        place = self.page.locator(f"table#{table}")
        if row:
            place = place.locator("tbody tr").filter(has=self.page.get_by_text(row, exact=True))
        button = place.locator(f"[id$='__action_{name}']").first
        if row and not button.is_visible():
            place.locator(".dropdown-toggle").click()
        return button

    def tick(self, table, row):
        self.page.locator(f"table#{table} tbody tr", has_text=row).locator(".multi_select_column label").click()

    def form(self, path, action, row=None, members=None, **fields):
        """Open a form and send it. `members` maps the steps of a workflow to whom to add or remove there."""
        self.choose(path, action, row).click()
        self.page.locator(".modal.in form").wait_for()
        self.fill(**fields)
        for step, name in (members or {}).items():
            self.page.locator(f".modal.in a[href$='__{step}']").click()
            self.page.locator(f".{step}_membership ul.btn-group", has_text=name).locator("[href='#add_remove']").click()
        self.submit()

    def press(self, path, action, row=None):
        """An action without a form, perhaps with a confirmation."""
        button = self.choose(path, action, row)
        asks = "btn-danger" in button.get_attribute("class")
        with self.page.expect_navigation():
            button.click()
            if asks:
                self.page.locator(".modal.in .modal-footer .btn-danger").click()

    def fill(self, **fields):
        for name, value in fields.items():
            field = self.page.locator(f"form [name='{name}']").last
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value, force=True)  # Horizon hides it behind a menu of its own
            else:
                field.fill(value)

    def submit(self, **fields):
        self.fill(**fields)
        with self.page.expect_navigation():
            self.page.locator(".modal-footer [type=submit], .panel-footer [type=submit]").filter(
                visible=True
            ).last.click()

    def do(self, path, action, row=None, **fields):
        """A form, if there is anything to fill in, or else a button. It must succeed."""
        (self.form if fields else self.press)(path, action, row, **fields)
        self.check()
