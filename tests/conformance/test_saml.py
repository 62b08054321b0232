"""Logins at SimpleSAMLphp: by browser, by keystoneauth and `openstack`, and by keystone-tempest-plugin's scenarios."""

import json
import os
import subprocess
import threading
from contextlib import suppress
from types import SimpleNamespace

import psutil
import pytest
import requests
from keystoneauth1 import loading, session
from webtest import TestApp

from tests.conformance import runner
from tests.conformance.suites import CURRENT, PLUGIN, Suite
from tests.federation.saml.site import DASHBOARD, WEBSSO, Site
from tests.support import saml_messages as paper
from tests.support.browser import Browser, Form
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import command_here, serving, write_ini
from tests.support.federated import BASE, register
from tests.support.processes import BIN, free_port, running
from tests.support.saml_provider import saml_provider

pytestmark = pytest.mark.xdist_group("saml")

ENCRYPTED = {"assertion.encryption": True}
WAYS = {
    "both signed": {},
    "response signed": {"saml20.sign.assertion": False},
    "assertion signed": {"saml20.sign.response": False},
    "encrypted": ENCRYPTED,
    "encrypted, response unsigned": ENCRYPTED | {"saml20.sign.response": False},
    "subject encrypted too": ENCRYPTED | {"nameid.encryption": True},
    "requests signed": {"validate.authnrequest": True, "redirect.validate": True},
}
RULES = [
    {
        "local": [{"user": {"id": "{0}", "name": "{1}"}}, {"groups": "{2}", "domain": {"id": "default"}}],
        "remote": [{"type": "uid"}, {"type": "MELLON_name"}, {"type": "groups", "whitelist": ["staff"]}],
    }
]
SCENARIOS = Suite(CURRENT, PLUGIN, r"^keystone_tempest_plugin\.tests\.scenario\.test_federated_authentication", 4)
SCENARIO_CONFIG = """
[identity-feature-enabled]
federation = true
external_idp = true
[fed_scenario]
idp_id = samltest
idp_remote_ids = {provider.entity_id}
idp_username = bob
idp_password = {password}
idp_ecp_url = {provider.login_url}
mapping_remote_type = uid
mapping_group_name = staff
mapping_group_domain_name = Default
enable_k2k_groups_mapping = true
"""


@pytest.fixture(scope="module")
def provider():
    with saml_provider() as started:
        yield started


@pytest.fixture(scope="module")
def nodes(provider, new_store, tmp_path_factory):
    """Two, under the first one's URL. The group `staff` has a role on the project `lab`."""
    folder, port = tmp_path_factory.mktemp("saml"), free_port()
    url = f"http://127.0.0.1:{port}"
    trusted = {
        "dashboards": DASHBOARD,
        "campus.metadata": provider.metadata_url,
        "campus.sign_requests": "true",
        "samltest.metadata": provider.metadata_url,
        "keystone.metadata": f"{url}{BASE}/saml2/metadata",
    }
    settings = new_store() | SCENARIOS.settings(url) | {"identity.public_url": url}
    settings |= {f"identity.federation.{name}": value for name, value in trusted.items()}
    command_here("init", ini := write_ini(folder / "first.ini", settings, port))
    with running([BIN / "pserve", ini], port), serving(folder, settings, init=False) as second:
        admin = Cloud(TestApp(url)).admin
        register(admin, "campus", RULES, "saml2")
        admin.grant("member", group=admin.create("group", name="staff"), project=admin.create("project", name="lab"))
        provider.trust(requests.get(f"{second.url}{BASE}/sp/metadata").content)
        yield SimpleNamespace(url=url, second_url=second.url, admin=admin)


def as_bob(nodes, provider):
    return {
        "auth_url": f"{nodes.url}/v3",
        "identity_provider": "campus",
        "protocol": "saml2",
        "identity_provider_url": provider.login_url,
        "username": "bob",
        "password": PASSWORD,
        "project_name": "lab",
        "project_domain_id": "default",
    }


def through_browser(nodes):
    """It begins at the first node, and ends at the second. Returns that last step."""
    browser = Browser()
    url, form = browser.log_in(nodes.url + WEBSSO, "ann", until=f"{nodes.url}{BASE}/sp/acs")
    cookies = {cookie.name: cookie.value for cookie in browser.cookies}
    return lambda node=nodes.second_url: requests.post(url.replace(nodes.url, node), form, cookies=cookies)


@pytest.mark.parametrize("way", WAYS)
def test_by_browser_and_by_ecp(nodes, provider, way):
    provider.configure(WAYS[way])
    finish = through_browser(nodes)
    page = Form(finish().text)
    assert page.action == DASHBOARD
    assert nodes.admin.validate(page.fields["token"]).json["token"]["user"]["name"] == "Ann Ångström"
    assert finish(nodes.url).status_code == 401

    options = as_bob(nodes, provider)
    plugin = loading.get_plugin_loader("v3samlpassword").load_from_options(**options)
    assert nodes.admin.roles_of(session.Session(plugin).get_token()) == {"member", "reader"}


def test_the_openstack_command(nodes, provider, tmp_path):
    provider.configure()
    options = as_bob(nodes, provider) | {"auth_type": "v3samlpassword"}
    env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)} | {f"OS_{k.upper()}": v for k, v in options.items()}
    done = subprocess.run([BIN / "openstack", "token", "issue", "-fjson"], env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    token = nodes.admin.validate(json.loads(done.stdout)["id"]).json["token"]
    assert (token["user"]["name"], token["project"]["name"]) == ("Bob", "lab")


def test_tempests_scenarios(nodes, provider, tmp_path, record_property):
    provider.configure()
    results = runner.run(
        SCENARIOS, nodes.url, tmp_path, more=SCENARIO_CONFIG.format(provider=provider, password=PASSWORD)
    )
    record_property("summary", f"saml scenarios: {results}")
    assert (len(results.named("ok")), results.exit_status) == (SCENARIOS.passes, 0), f"See {results.log}"


def test_the_provider_changes_its_key(nodes, provider):
    provider.configure()
    assert through_browser(nodes)().status_code == 200
    provider.change_key()
    assert through_browser(nodes)().status_code == 200


def test_a_signed_aggregate_of_ten_thousand(serve, tmp_path, caplog, record_property):
    (file := tmp_path / "all.xml").write_text(paper.signed(paper.federation(10_000), paper.keys_of("federation")))
    (signer := tmp_path / "federation.pem").write_text(paper.keys_of("federation")[1])
    options = {"metadata": file, "metadata_certificate": signer, "timeout": 120}
    cloud = serve({f"identity.federation.campus.{name}": value for name, value in options.items()})
    site, worker, done, peaks = Site(cloud, caplog), psutil.Process(cloud.process.pid), threading.Event(), [(0, 0)]
    before = worker.memory_info().rss

    def watch():
        while not done.wait(0.02):
            with suppress(psutil.NoSuchProcess):
                peaks.append((worker.memory_info().rss, sum(child.memory_info().rss for child in worker.children())))

    threading.Thread(target=watch).start()
    try:
        assert site.accepts()
    finally:
        done.set()
    growth, reader = max(own for own, _ in peaks) - before, max(child for _, child in peaks)
    sizes = f"{file.stat().st_size >> 20} MiB; the worker grew by {growth >> 20}, its reader took {reader >> 20}"
    record_property("summary", f"saml aggregate: {sizes}")
    assert growth < file.stat().st_size / 4
    assert not worker.children()
