"""OpenID Connect with a real provider and the real `openstack` command, on two nodes."""

import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import requests
from webtest import TestApp

from tests.conformance.development import ROOT
from tests.support.backends import go_without
from tests.support.browser import Browser
from tests.support.client import PASSWORD, Cloud
from tests.support.deployments import command, serving
from tests.support.federated import BASE, log_in, register
from tests.support.oidc_provider import installed, oidc_provider
from tests.support.processes import BIN, free_port, running
from tests.support.scripted_issuer import DISCOVERY, scripted_issuer
from tests.support.servers import Missing, eventually

pytestmark = pytest.mark.xdist_group("oidc")

MANUAL = (ROOT / "docs/federation.md").read_text()
ENVIRON = {name: value for name, value in os.environ.items() if not name.startswith(("OS_", "MAKE", "VIRTUAL_ENV"))}
DASHBOARD, COMMAND_LINE = "http://127.0.0.1:1/auth/websso/", "http://127.0.0.1:1/code"
CLUSTER = "https://127.0.0.1:1/cluster"


def blocks(section):
    return re.findall(r"```\w+\n(.*?)```", MANUAL.partition(f"\n## {section}\n")[2].partition("\n## ")[0], re.DOTALL)


def rule(*remote):
    local = {"user": {"name": "{0}"}, "projects": [{"name": "shop", "roles": [{"name": "member"}]}]}
    return {"remote": list(remote), "local": [local]}


RULES = [
    rule({"type": "OIDC-preferred_username"}, {"type": "HTTP_OIDC_GROUPS", "any_one_of": ["staff"]}),
]
CLIENTS = [rule({"type": "REMOTE_USER", "whitelist": ["cloud", "jwt"]})]
PODS = [rule({"type": "kubernetes.io.serviceaccount.name"}, {"type": "kubernetes.io.namespace", "any_one_of": ["ci"]})]


@pytest.fixture(scope="module", autouse=True)
def _has_node():
    try:
        installed()
    except Missing as reason:
        go_without(reason)


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    """The second node is the public one, so a browser that begins at the first ends there."""
    home, port = tmp_path_factory.mktemp("oidc"), free_port()
    with ExitStack() as stack:
        ci, cluster, slow = (stack.enter_context(scripted_issuer()) for _ in range(3))
        (home / "cluster.pem").write_bytes(cluster.keys[0].as_pem(private=False))
        issuer = f"http://127.0.0.1:{port}"
        providers = {
            "acme": {"issuer": issuer, "client_id": "cloud", "client_secret": PASSWORD},
            "old": {"issuer": issuer, "client_id": "public", "callback_path": "/redirect_uri"},
            "github": {"issuer": ci.url, "audiences": "https://identity.example"},
            "cluster": {"issuer": CLUSTER, "audiences": "cloud", "keys_file": "cluster.pem"},
            "slow": {"issuer": slow.url, "client_id": "cloud", "client_secret": PASSWORD, "timeout": 120},
        }
        lines = {f"identity.federation.{id}.{name}": each[name] for id, each in providers.items() for name in each}
        lines |= {"identity.federation.dashboards": DASHBOARD}
        public = stack.enter_context(serving(home, lines))
        other = stack.enter_context(serving(home, lines | {"identity.public_url": public.url}, init=False))
        nodes = [Cloud(TestApp(each.url)) for each in (other, public)]
        admin = nodes[0].admin
        for id, rules in (("acme", RULES), ("old", RULES), ("cluster", PODS), ("slow", RULES)):
            register(admin, id, rules, domain_id=admin.create("domain", name=id)["id"])
        admin.put(f"{BASE}/mappings/clients", {"mapping": {"rules": CLIENTS}})
        admin.put(f"{BASE}/identity_providers/acme/protocols/clients", {"protocol": {"mapping_id": "clients"}})
        running_provider = stack.enter_context(ExitStack())

        def restart_provider():
            running_provider.close()
            redirects = [f"{public.url}/v3/auth/OS-FEDERATION/oidc/callback", f"{public.url}/redirect_uri"]
            made.provider = running_provider.enter_context(oidc_provider([*redirects, COMMAND_LINE], port=port))

        made = SimpleNamespace(nodes=nodes, other=other, public=public, ci=ci, cluster=cluster, slow=slow)
        made.restart_provider = restart_provider
        restart_provider()
        yield made


def openstack(scene, plugin, provider="acme", protocol="openid", meanwhile=None, **options):
    """Get a token for the project from one node. Returns the name of its user, as the other node tells it."""
    options |= {"auth_type": plugin, "auth_url": f"{scene.other.url}/v3", "identity_provider": provider}
    options |= {"protocol": protocol, "project_name": "shop", "project_domain_name": provider}
    if plugin != "v3oidcaccesstoken":
        options |= {"discovery_endpoint": scene.provider.discovery}
    flags = [f"--os-{name.replace('_', '-')}={value}" for name, value in options.items()]
    line = [BIN / "openstack", *flags, "token", "issue", "-fvalue", "-cid"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(line, env=ENVIRON | {"PYTHONUNBUFFERED": "1"}, **pipes) as process:
        if meanwhile:
            meanwhile(process.stdout.readline())
        output = process.communicate(timeout=300)[0]
    assert process.returncode == 0, output
    return user_of(scene, output.split()[-1])


def user_of(scene, token):
    return scene.nodes[1].admin.validate(token).json["token"]["user"]["name"]


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.mark.parametrize("client, kind", [("cloud", "access_token"), ("jwt", "access_token"), ("cloud", "id_token")])
def test_v3oidcpassword(scene, client, kind):
    given = {"client_id": client, "client_secret": PASSWORD, "access_token_type": kind}
    assert openstack(scene, "v3oidcpassword", username="ann", password=PASSWORD, **given) == "ann"


@pytest.mark.parametrize("client", ["cloud", "jwt"])
def test_v3oidcclientcredentials(scene, client):
    given = {"client_id": client, "client_secret": PASSWORD}
    assert openstack(scene, "v3oidcclientcredentials", protocol="clients", **given) == client


@pytest.mark.parametrize("client", ["cloud", "jwt"])
def test_v3oidcauthcode(scene, client):
    query = f"response_type=code&client_id={client}&scope=openid+profile&redirect_uri={COMMAND_LINE}"
    _, answer = Browser().log_in(f"{scene.provider.issuer}/auth?{query}", "bob", COMMAND_LINE)
    given = {"client_id": client, "client_secret": PASSWORD, "code": answer["code"], "redirect_uri": COMMAND_LINE}
    assert openstack(scene, "v3oidcauthcode", **given) == "bob"


@pytest.mark.parametrize("given", [{"client_id": "cloud", "client_secret": PASSWORD}, {"client_id": "public"}])
def test_v3oidcdeviceauthz(scene, given):
    def confirm(invitation):
        Browser().log_in(re.search(r"http://\S+", invitation)[0], "ann")

    assert openstack(scene, "v3oidcdeviceauthz", meanwhile=confirm, **given) == "ann"


def test_v3oidcaccesstoken_from_a_pod(scene):
    def token(namespace):
        pod = {"namespace": namespace, "serviceaccount": {"name": "deployer"}}
        return scene.cluster.token(iss=CLUSTER, **{"kubernetes.io": pod})

    assert openstack(scene, "v3oidcaccesstoken", "cluster", access_token=token("ci")) == "deployer"
    log_in(scene.nodes[0], "cluster", bearer(token("default")), status=401)


def test_the_manuals_ci_job(scene):
    _, rules, job = blocks("Workloads")
    admin, ours = scene.nodes[0].admin, "repo:acme/shop:ref:refs/heads/main"
    register(admin, "github", json.loads(rules), domain_id=admin.create("domain", name="github")["id"])
    claims = {"aud": "https://identity.example", "repository": "acme/shop"}
    env = ENVIRON | {"PATH": f"{BIN}:{os.environ['PATH']}", "JWT": scene.ci.token(sub=ours, **claims)}
    assert "project_id" in shell(job.replace("https://identity.example:5000", scene.other.url), env=env)
    log_in(scene.nodes[1], "github", bearer(scene.ci.token(sub=ours.replace("main", "fork"), **claims)), status=401)


def test_tokens_that_count_on_neither_node(scene):
    provider = scene.provider
    revoked = provider.tokens("ann")["access_token"]
    log_in(scene.nodes[0], "acme", bearer(revoked))
    provider.post("/token/revocation", "cloud", token=revoked)
    foreign, unmapped = provider.tokens("ann", "stranger"), provider.tokens("cy")
    for node in scene.nodes:
        for token in (revoked, foreign["access_token"], foreign["id_token"], unmapped["access_token"]):
            log_in(node, "acme", bearer(token), status=401)
    assert "meant for 'elsewhere'" in scene.public.output() and revoked not in scene.public.output()


@pytest.mark.parametrize("provider", ["acme", "old"])
def test_a_browser_begins_on_one_node_and_ends_on_the_other(scene, provider):
    path = f"/v3/auth/OS-FEDERATION/identity_providers/{provider}/protocols/openid/websso?origin={DASHBOARD}"
    browser = Browser()
    callback, _ = browser.log_in(scene.other.url + path, "ann", scene.public.url)
    assert Browser().visit(callback).status == 401
    cookies = list(browser.cookies)
    assert user_of(scene, browser.log_in(callback, "ann", DASHBOARD)[1]["token"]) == "ann"
    for cookie in cookies:
        browser.cookies.set_cookie(cookie)
    assert browser.visit(callback.replace(scene.public.url, scene.other.url)).status == 401
    assert "invalid_grant" in scene.other.output()


def test_both_nodes_follow_a_new_key(scene):
    old = scene.provider.tokens("ann", "jwt")["access_token"]
    for node in scene.nodes:
        log_in(node, "acme", bearer(old))
    scene.restart_provider()
    for node in scene.nodes:
        log_in(node, "acme", bearer(scene.provider.tokens("ann", "jwt")["access_token"]))
        for _ in range(20):
            log_in(node, "acme", bearer(old), status=401)
    assert scene.provider.calls("GET /jwks") <= 4


def test_a_provider_that_hangs_delays_only_its_own_logins(scene):
    """The node has 8 threads."""
    slow, node = scene.slow, scene.nodes[1]
    slow.answers["/introspection"] = slow.hang
    url = f"{scene.public.url}{BASE}/identity_providers/slow/protocols/openid/auth"
    with ThreadPoolExecutor(20) as threads:
        logins = [threads.submit(requests.post, url, headers=bearer("opaque")) for _ in range(20)]
        try:
            eventually(lambda: sum(each.done() for each in logins) == 16)
            assert node.admin.accepts(log_in(node, "acme", bearer(scene.provider.tokens("ann")["access_token"])))
            assert sum(each.done() for each in logins) == 16
        finally:
            slow.released.set()
    assert {each.result().status_code for each in logins} == {503}
    assert len(slow.calls(DISCOVERY)) == 1


def test_doctor_finds_no_fault_with_a_real_provider_until_the_secret_is_wrong(scene):
    assert "'acme'" not in command("doctor", scene.public.ini, check=False).stdout
    wrong = command("doctor", scene.public.ini, check=False, IDENTITY_FEDERATION_ACME_CLIENT_SECRET="wrong")
    assert re.search("Error: Provider 'acme': .* Check client_id and client_secret", wrong.stdout)


def shell(lines, **options):
    done = subprocess.run(["sh", "-ec", lines], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_manual_leads_from_a_clone_to_a_login(tmp_path):
    for name in shell("git ls-files -co --exclude-standard", cwd=ROOT).splitlines():
        if (ROOT / name).exists():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, tmp_path / name)
    ports = {usual: free_port() for usual in ("5000", "35357", "9000")}  # a developer may be using the usual ones

    def moved(text):
        return re.sub(rf"\b({'|'.join(ports)})\b", lambda usual: str(ports[usual[0]]), text)

    provider, settings, records, login = map(moved, blocks("In five minutes"))
    ini, here = tmp_path / "development.ini", {"cwd": tmp_path, "env": ENVIRON}
    ini.write_text(moved(ini.read_text()).replace("[app:main]\n", f"[app:main]\n{settings}"))
    with (
        running(["make", "run"], ports["5000"], **here) as server,
        running(["sh", "-ec", f"exec {provider}"], ports["9000"], **here),
    ):
        assert re.search(r"\| project_id +\| \w{32}", shell(records + login, **here))
        with pytest.raises(AssertionError, match="401"):
            shell(login.replace("ann", "cy"), **here)
        assert "No rule of the mapping 'acme' matches" in server.output()
        assert "Traceback" not in server.output()
