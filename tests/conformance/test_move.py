"""The runbook, played on a real Keystone behind nginx while clients log in, validate and write."""

from contextlib import ExitStack

from webtest import TestApp

from tests.conformance import test_import
from tests.conformance.keystone import keystone
from tests.conformance.traffic import Traffic
from tests.keystone.proxy import Proxy
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import command, write_ini
from tests.support.processes import BIN, running
from tests.support.servers import database

OPENRC = {"OS_USERNAME": "admin", "OS_PASSWORD": PASSWORD, "OS_PROJECT_NAME": "admin", "OS_USER_DOMAIN_NAME": "Default"}
# Its lists come in pages, as a large cloud's do.
CONFIG = test_import.CONFIG + "[resource]\nlist_limit = 3\n"


def point_catalog_at(url, admin):
    service = admin.named("service", "keystone")
    for endpoint in admin.get(f"/v3/endpoints?service_id={service['id']}").json["endpoints"]:
        admin.update("endpoint", endpoint, url=f"{url}/v3")


def test_there_and_back_again(server_url, new_store, tmp_path_factory, monkeypatch, record_property):
    here, first, second = (tmp_path_factory.mktemp(name) for name in ("proxy", "keystone", "keystone"))
    proxy = Proxy(here)
    for name in ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"):
        monkeypatch.setenv(name, proxy.authority)
    settings = test_import.SETTINGS | {"identity.keystone.way_back": "true", "identity.public_url": proxy.url}
    ini = write_ini(here / "identity.ini", new_store("postgresql") | settings, proxy.our_port)
    urls = [f"http://127.0.0.1:{port}" for port in (proxy.keystone_port, proxy.our_port)]

    def start_keystone(stack, home, fill=None):
        url = stack.enter_context(database(server_url("postgresql")))["identity.sql.url"]
        return stack.enter_context(keystone(home, url, CONFIG, fill=fill, port=proxy.keystone_port))

    def compare():
        return command("compare-keystone", *urls, check=False, **OPENRC)

    def assert_agreement():
        done = compare()
        assert done.returncode == 0 and done.stdout.startswith("No differences in"), done.stdout + done.stderr

    with ExitStack() as stack, ExitStack() as old_keystone, ExitStack() as clients:
        process = start_keystone(old_keystone, first)
        made = test_import.fill(theirs := test_import.connect(process))
        point_catalog_at(proxy.url, theirs.admin)
        stack.enter_context(proxy.serving())
        cloud = Cloud(TestApp(proxy.url))  # its admin keeps this token from Keystone
        traffic = clients.enter_context(Traffic(cloud, proxy.url))
        traffic.go_through("Keystone")

        command("import-keystone", "--replace", process.config, ini)
        stack.enter_context(running([BIN / "pserve", ini, "--server-name", "granian"], proxy.our_port))
        late = cloud.admin.create("project", name="late", domain_id="default")
        cloud.admin.update("user", made.alice, email="later@example.com")
        traffic.end_a_token()
        rehearsal = compare()
        assert rehearsal.returncode == 1, rehearsal.stderr
        assert f"/v3/projects: {late['id']} ('late'): only in Keystone" in rehearsal.stdout
        assert "email: 'later@example.com' in Keystone, 'a@example.com' here" in rehearsal.stdout

        proxy.hold()
        traffic.go_through("held at Keystone", held=True)
        command("import-keystone", "--replace", "--yes", process.config, ini)
        traffic.keep_a_token()  # one that the import cannot know of
        assert_agreement()
        proxy.run("touch switched")
        traffic.go_through("held here", held=True)
        traffic.check_writes(cloud)
        proxy.run("rm hold")
        old_keystone.close()
        traffic.go_through("here")

        traffic.end_a_token()
        newcomer = cloud.admin.create("user", domain_id="default", password="set-after-the-move-1")
        cloud.admin.grant("member", user=newcomer, project=late)
        cloud.admin.update("user", made.alice, enabled=False)
        cloud.admin.delete(f"/v3/users/{made.changer['id']}")

        proxy.hold()
        traffic.go_through("held for the export", held=True)
        start_keystone(stack, second, fill=lambda conf: command("export-keystone", ini, conf))
        assert traffic.failures == []
        traffic.expect_tokens_to_end()
        proxy.run("rm switched", "rm hold")
        traffic.go_through("back")
        traffic.stop()

        assert traffic.failures == []
        cloud = Cloud(TestApp(proxy.url))
        assert cloud.admin.token.startswith("gAAAAA")
        traffic.check_writes(cloud)
        assert cloud.login(newcomer, "set-after-the-move-1", project=late).body["roles"]
        cloud.login(made.alice, status=401)
        cloud.admin.get(f"/v3/users/{made.changer['id']}", status=404)
        record_property("summary", f"move: {traffic}")
