"""The page at /docs, in a real browser."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.backends import go_without
from tests.support.client import PASSWORD

pytestmark = pytest.mark.slow

ON = {"identity.openapi.page": "true"}
OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def page():
    chromium = shutil.which("chromium") or go_without("chromium was not found: apt-get install chromium")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=OFFLINE) as browser:
        yield browser.new_page()


def try_out(page, operation_id, edit):
    """Returns where the page shows the answer."""
    block = page.locator(f"[id$='-{operation_id}']")
    block.locator(".opblock-summary-control").click()
    field = block.locator("textarea")
    field.fill(edit(field.input_value()))
    block.get_by_role("button", name="Execute").click()
    return block.locator(".live-responses-table tbody")


def test_a_visitor_logs_in_and_lists_the_users(serve, page):
    cloud, requested, errors = serve(ON), [], []
    cloud.admin.create("user", name="carol")
    page.on("request", lambda request: requested.append(request.url))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", errors.append)
    expect.set_options(timeout=30_000)

    page.goto(f"{cloud.url}/docs/")
    expect(page.get_by_text("OAS 3.1")).to_be_visible()
    page.get_by_role("link", name="v3 auth", exact=True).click()
    answer = try_out(page, "post_v3_auth_tokens", lambda text: text.replace('""', f'"{PASSWORD}"'))
    expect(answer.locator(".response-col_status")).to_have_text("201")
    page.get_by_role("link", name="v3 users", exact=True).click()
    answer = try_out(page, "get_v3_users", lambda text: text.replace("{}", '{"name__istartswith": "CAR"}'))
    expect(answer.locator(".response-col_status")).to_have_text("200")
    expect(answer).to_contain_text('"name": "carol"')
    expect(answer).not_to_contain_text('"name": "admin"')

    assert errors == []
    assert [url for url in requested if not url.startswith((f"{cloud.url}/", "data:"))] == []


def test_it_is_off_by_default(cloud):
    for path in ("/docs", "/docs/page.js"):
        cloud.admin.get(path, status=404)


def test_it_finds_its_files_under_a_path_prefix(deploy):
    html = deploy({**ON, "identity.public_url": "https://cloud.example/identity"}).anonymous.get("/docs").text
    paths = re.findall(r'="(/[^"]*)"', html)
    assert len(paths) == 4 and all(path.startswith("/identity/") for path in paths)


@pytest.mark.parametrize("name", ["page.py", "..", "..%2F..%2F__init__.py", "swagger-ui.js"])
def test_it_serves_no_other_file(deploy, name):
    deploy(ON).anonymous.get(f"/docs/{name}", status=404)
