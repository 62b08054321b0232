"""Horizon's single sign-on in Chromium. The dashboard, the service and the providers are on three sites."""

import re
import shutil
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright
from webtest import TestApp

from tests.conformance.horizon import horizon
from tests.conformance.test_oidc import blocks, rule
from tests.openapi.test_page import OFFLINE
from tests.support.backends import go_without
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import serving
from tests.support.federated import register
from tests.support.oidc_provider import oidc_provider
from tests.support.processes import free_port
from tests.support.saml_provider import saml_provider
from tests.support.servers import Missing

pytestmark = pytest.mark.xdist_group("single_sign_on")

DASHBOARD = "http://dashboard.test"  # Chromium alone knows this name, and finds it on loopback
STAFF = {"type": "groups", "any_one_of": ["staff"]}
MORE_SETTINGS = """
ALLOWED_HOSTS = ["dashboard.test"]
WEBSSO_CHOICES.append(("saml2", "Campus"))
WEBSSO_KEYSTONE_URL = "{first_node}/v3"
"""


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    """Browsers begin on one node and end on the other, both as `localhost`. The providers are at 127.0.0.1."""
    home, port = tmp_path_factory.mktemp("sign-on"), free_port()
    chromium = shutil.which("chromium") or go_without("chromium is not on PATH")
    dashboards, horizon_settings = blocks("Horizon")
    with ExitStack() as stack:
        try:
            campus = stack.enter_context(saml_provider())
            openid = {"issuer": f"http://127.0.0.1:{port}", "client_id": "cloud", "client_secret": PASSWORD}
            lines = {f"identity.federation.{id}.{name}": openid[name] for id in ("acme", "other") for name in openid}
            lines |= {"identity.federation.campus.metadata": campus.metadata_url}
            lines |= dict([dashboards.strip().replace("https://dashboard.example", DASHBOARD).split(" = ")])
            last = stack.enter_context(serving(home, lines))
            root = last.url.replace("127.0.0.1", "localhost")
            first = stack.enter_context(serving(home, lines | {"identity.public_url": root}, init=False))
            stack.enter_context(oidc_provider([f"{root}/v3/auth/OS-FEDERATION/oidc/callback"], port=port))
        except Missing as reason:
            go_without(reason)
        cloud = Cloud(TestApp(first.url))
        campus.trust(cloud.anonymous.get("/v3/OS-FEDERATION/sp/metadata").body)
        register(cloud.admin, "acme", [rule({"type": "preferred_username"}, STAFF)])
        register(cloud.admin, "other", [rule({"type": "email"})], description="Other & Co")
        register(cloud.admin, "campus", [rule({"type": "uid"}, STAFF)], "saml2")
        horizon_settings += MORE_SETTINGS.format(first_node=first.url.replace("127.0.0.1", "localhost"))
        site = stack.enter_context(horizon(tmp_path_factory.mktemp("horizon"), last.url, horizon_settings))
        names = f"MAP dashboard.test {site.url.removeprefix('http://')}, MAP localhost 127.0.0.1, MAP * ~NOTFOUND"
        flags = [*OFFLINE, f"--host-resolver-rules={names}, EXCLUDE 127.0.0.1", "--disable-gpu"]
        launch = stack.enter_context(sync_playwright()).chromium.launch
        browser = stack.enter_context(launch(executable_path=chromium, args=flags))
        yield SimpleNamespace(browser=browser, root=root, last=last)


@pytest.fixture
def page(scene):
    with scene.browser.new_context() as context:
        page = context.new_page()
        page.set_default_timeout(100_000)
        page.posts = []
        page.on("request", lambda request: request.method == "POST" and page.posts.append(request))
        yield page


def choose(page, choice):
    page.goto(f"{DASHBOARD}/auth/login/?next=/identity/")
    page.select_option("[name=auth_type]", label=choice, force=True)
    page.click("#loginBtn")


def give_password(page, user):
    page.wait_for_url("http://127.0.0.1:*/**")
    page.fill("[name=username]", user)
    page.fill("[name=password]", PASSWORD)
    page.press("[name=password]", "Enter")


def check_logged_in(page, name):
    page.wait_for_url(re.compile(f"{DASHBOARD}/(?!auth/websso)"))
    expect(page.locator(".user-name")).to_have_text(name, timeout=60_000)
    page.goto(f"{DASHBOARD}/identity/")
    expect(page.locator("tbody tr[data-display=shop]")).to_be_visible()


def test_openid(scene, page):
    choose(page, "Acme")
    give_password(page, "ann")
    check_logged_in(page, "ann")
    (handed_over,) = [each for each in page.posts if each.url == f"{DASHBOARD}/auth/websso/"]
    assert handed_over.header_value("Referer") == f"{scene.root}/v3/auth/OS-FEDERATION/websso"


def test_a_choice_of_providers(page):
    choose(page, "Another organisation")
    page.get_by_role("link", name="Other & Co").click()
    give_password(page, "bob")
    check_logged_in(page, "bob@example.org")


def test_saml_whose_answer_is_posted_from_another_site(page):
    choose(page, "Campus")
    give_password(page, "ann")
    check_logged_in(page, "ann")
    cookies = [each.header_value("Cookie") or "" for each in page.posts if each.url.endswith("/sp/acs")]
    assert ["identity-login-" in each for each in cookies] == [False, True]


@pytest.mark.parametrize("choice", ["Acme", "Campus"])
def test_a_person_who_is_refused_sees_the_request_id_under_which_the_log_says_why(scene, page, choice):
    choose(page, choice)
    give_password(page, "cy")
    expect(page.get_by_role("heading", name="You are not logged in")).to_be_visible(timeout=60_000)
    assert re.search(f"{page.inner_text('code')}: .* No rule of the mapping", scene.last.output())
