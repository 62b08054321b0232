"""Health, metrics and CORS."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests
from prometheus_client.parser import text_string_to_metric_families

SCRAPER = {"Authorization": "Bearer scraper-secret"}
DASHBOARD = "https://dashboard.example"
SETTINGS = {"identity.metrics.token": "scraper-secret", "identity.cors.origins": f"{DASHBOARD}/"}


def total(text, name, **labels):
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return sum(sample.value for sample in samples if sample.name == name and labels.items() <= sample.labels.items())


def test_a_healthy_node_says_so_to_anyone(cloud):
    anyone = cloud.anonymous
    assert anyone.get("/health/live").json == {"status": "live"}
    assert anyone.get("/health/ready").json == {"status": "ready", "reasons": []}
    assert anyone.get("/healthcheck").text == "OK"
    assert anyone.get("/healthcheck", headers={"Accept": "application/json"}).json["reasons"] == ["OK"]
    anyone.head("/healthcheck", status=204)


def test_a_draining_node_serves_but_is_not_ready(cloud, store):
    drain = Path(store.settings["identity.data_dir"]) / "drain"
    drain.touch()
    try:
        assert cloud.anonymous.get("/healthcheck", status=503).text == "DISABLED BY FILE"
        cloud.anonymous.get("/health/ready", status=503)
        cloud.anonymous.get("/health/live", status=200)
        cloud.admin.get("/v3/users", status=200)
    finally:
        drain.unlink()


def test_metrics_are_not_public(cloud, deploy):
    for bearer in ("Bearer ", "Bearer None", "Bearer scraper-secret"):
        cloud.anonymous.get("/metrics", headers={"Authorization": bearer}, status=401)
    cloud.persona("member", project=cloud.admin.create("project")).get("/metrics", status=403)
    cloud.persona("reader").get("/metrics", status=200)
    scraped = deploy(SETTINGS).anonymous
    scraped.get("/metrics", headers=SCRAPER, status=200)
    scraped.get("/metrics", headers={"Authorization": "Bearer scraper-secre\xe9"}, status=401)


def test_metrics_add_up_across_workers(serve):
    cloud = serve(SETTINGS, server="granian")
    user_id = cloud.admin.body["user"]["id"]
    cloud.login({"id": user_id}, "wrong", status=401)
    with ThreadPoolExecutor(8) as pool:
        headers = {"X-Auth-Token": cloud.admin.token}
        list(pool.map(lambda _: requests.get(f"{cloud.url}/v3/users/{user_id}", headers=headers), range(40)))
    for _ in range(4):
        text = requests.get(f"{cloud.url}/metrics", headers=SCRAPER).text
        assert total(text, "identity_request_seconds_count", route="/v3/users/{user_id}", status="200") == 40
    assert total(text, "identity_logins_total", outcome="success") == 1
    assert total(text, "identity_logins_total", outcome="failure") == 1
    replays = total(text, "identity_replays_total")  # one look-up each, where any other request makes several
    assert total(text, "identity_cache_lookups_total", result="hit") >= replays + 2 * (40 - replays)
    assert user_id not in text


def test_cors_is_off_until_an_origin_is_named(cloud, deploy):
    preflight = {"Origin": DASHBOARD, "Access-Control-Request-Method": "POST"}
    refused = cloud.anonymous.request("OPTIONS", "/v3/auth/tokens", headers=preflight, status=200)
    assert "Access-Control-Allow-Origin" not in refused.headers

    browser = deploy(SETTINGS).anonymous
    allowed = browser.request("OPTIONS", "/v3/auth/tokens", headers=preflight, status=200).headers
    assert allowed["Access-Control-Allow-Origin"] == DASHBOARD
    assert "X-Auth-Token" in allowed["Access-Control-Allow-Headers"]
    failed = browser.get("/v3/users", headers={"Origin": DASHBOARD}, status=401).headers
    assert failed["Access-Control-Allow-Origin"] == DASHBOARD
    assert "X-Subject-Token" in failed["Access-Control-Expose-Headers"]
    assert failed["Vary"] == "X-Auth-Token, Origin"
    assert "Access-Control-Allow-Origin" not in browser.get("/v3", headers={"Origin": f"{DASHBOARD}.evil"}).headers
