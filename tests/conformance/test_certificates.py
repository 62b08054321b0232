"""A Keystone behind Apache takes client certificates. Imported, with the report's lines and behind nginx, so do we."""

import re
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from cryptography import x509
from webtest import TestApp

from tests.certificates.pki import AUTHORITY, ISSUER, PROVIDER, TOKENLESS_RULES, rule
from tests.certificates.scene import Scene
from tests.certificates.site import CLIENTS, UNLISTED, Site, play_the_real_clients
from tests.conformance.keystone import keystone
from tests.conformance.mod_ssl import behind_apache
from tests.support.client import PASSWORD, Cloud, login_body
from tests.support.deployments import command, write_ini
from tests.support.federated import BASE
from tests.support.processes import BIN, free_port, running
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("certificates")  # one worker, so one Keystone

CONFIG = f"[tokenless_auth]\ntrusted_issuer = {ISSUER}\n"
ODD_NAME = r"emailAddress=a@b.org,CN=odd+UID=7,OU=second,OU=Acme\, Inc.,2.5.4.5=12,2.5.4.42=Ann,DC=org"
ODD_VARIABLES = {
    "S_DN": r"emailAddress=a@b.org,UID=7+CN=odd,OU=second,OU=Acme\, Inc.,serialNumber=12,GN=Ann,DC=org",
    "S_DN_Email": "a@b.org",
    "S_DN_UID": "7",
    "S_DN_G": "Ann",
    "S_DN_OU": "Acme, Inc.",
    "S_DN_OU_1": "second",
    "I_DN": ISSUER,
    "I_DN_O": "Acme, Inc.",
    "SAN_DNS_0": "nova.example",
    "SAN_Email_0": "nova@example.org",
    "VERIFY": "SUCCESS",
}


def fill(admin):
    scene = Scene(admin)
    scene.service, scene.disabled, scene.homeless, scene.idle = map(scene.add_user, ["service", *["member"] * 3])
    admin.update("user", scene.disabled, enabled=False)
    admin.update("user", scene.homeless, default_project_id=None)
    scene.elsewhere = admin.create("project")
    admin.update("user", scene.idle, default_project_id=scene.elsewhere["id"])
    admin.grant("reader", user=scene.user, domain={"id": "default"})
    admin.grant("service", group=scene.group, project=scene.project)
    remote = ({"type": f"SSL_CLIENT_{name}", "any_one_of": [value]} for name, value in ODD_VARIABLES.items())
    rules = [rule([{"user": {"id": scene.service["id"], "type": "local"}}], *remote), *TOKENLESS_RULES]
    admin.patch(f"{BASE}/mappings/{PROVIDER}", {"mapping": {"rules": rules}})
    return scene


def new_site(folder, prefix):
    folder.mkdir()
    return Site(folder, free_port(), prefix)


def move(stack, config, folder, settings):
    """As an operator would: paste the report's lines, and fill in the proxy's address."""
    ini = write_ini(folder / "identity.ini", settings, port := free_port())
    report = command("import-keystone", config, ini).stdout
    lines = re.findall(r"^  (identity\.certificates\..*|    \S.*)$", report, re.MULTILINE)
    pasted = re.sub("<.*>", "127.0.0.1", "\n".join(lines))
    ini.write_text(ini.read_text().replace("[app:main]", f"[app:main]\n{pasted}"))
    stack.enter_context(running([BIN / "pserve", ini, "--server-name", "granian"], port))
    return f"http://127.0.0.1:{port}"


@pytest.fixture(scope="module")
def both(server_url, new_store, tmp_path_factory):
    home = tmp_path_factory.mktemp("keystone")
    theirs, ours = new_site(home / "apache", ""), new_site(home / "nginx", "/identity")
    with ExitStack() as stack:
        source = stack.enter_context(database(server_url("postgresql")))
        peer = stack.enter_context(keystone(home, source["identity.sql.url"], CONFIG))
        scene = fill(Cloud(TestApp(peer.url)).admin)
        stack.enter_context(behind_apache(theirs, peer.config))
        node_url = move(stack, peer.config, home, new_store() | {"identity.admin_scope": "global"})
        stack.enter_context(ours.before(node_url))
        yield SimpleNamespace(theirs=theirs, ours=ours, sites=(theirs, ours), scene=scene)


def ask(site, holder, client_id, **more):
    form = {"grant_type": "client_credentials", "client_id": client_id, **more}
    return site.send(holder, "POST", "/OS-OAUTH2/token", data=form)


def validate(site, scene, token):
    return site.send(AUTHORITY.issue_to(scene.service), "GET", "/auth/tokens", scene.scope | {"X-Subject-Token": token})


@pytest.mark.parametrize("side", ["theirs", "ours"])
def test_the_real_clients(both, side):
    play_the_real_clients(getattr(both, side), both.scene, both.scene.service)


def differences(theirs, ours):
    return {name: (theirs[name], ours[name]) for name in theirs if theirs[name] != ours[name]}


def test_the_same_clients_get_a_token(both):
    scene, user = both.scene, both.scene.user
    own, parts = CLIENTS.issue_to(user), ("CN", "UID", "emailAddress", "O", "DC")
    unfit = {"disabled": scene.disabled, "no default project": scene.homeless, "no role there": scene.idle}
    cases = {
        "its own": (own, user["id"]),
        **{f"another {part}": (CLIENTS.issue_to(user, **{part: "other"}), user["id"]) for part in parts},
        **{f"no {part}": (CLIENTS.issue_to(user, **{part: None}), user["id"]) for part in parts},
        "another case": (CLIENTS.issue_to(user, CN=user["name"].upper()), user["id"]),
        "another issuer": (UNLISTED.issue_to(user), user["id"]),
        "a tokenless issuer": (scene.holder, user["id"]),
        "no certificate": (None, user["id"]),
        "another's id": (own, scene.service["id"]),
        "an unknown id": (own, "unknown"),
        "no id": (own, None),
        **{name: (CLIENTS.issue_to(each), each["id"]) for name, each in unfit.items()},
    }
    theirs, ours = ({name: ask(site, *case) for name, case in cases.items()} for site in both.sites)
    statuses = [{name: answer.status_code for name, answer in side.items()} for side in (theirs, ours)]
    assert differences(*statuses) == {"a tokenless issuer": (400, 200), "disabled": (200, 401)}
    assert [name for name, answer in theirs.items() if answer.ok] == ["its own", "disabled"]
    for name in cases.keys() - differences(*statuses).keys():
        texts = dict.fromkeys(("access_token", "error_description"))
        assert ours[name].json().keys() == theirs[name].json().keys()
        assert ours[name].json() | texts == theirs[name].json() | texts


def test_a_bound_token_reads_alike_and_keystones_own_stays_bound_after_the_move(both):
    scene, own = both.scene, CLIENTS.issue_to(both.scene.user)
    old, new = (ask(site, own, scene.user["id"]).json()["access_token"] for site in both.sites)

    def shown(site, token):
        body = validate(site, scene, token).json()["token"]
        roles = sorted(role["name"] for role in body["roles"])
        return body["oauth2_credential"], body["methods"], body["user"]["id"], body["project"], roles

    assert shown(both.theirs, old) == shown(both.ours, old) == shown(both.ours, new)

    def status(site, holder):
        return site.send(holder, "GET", "/auth/projects", {"X-Auth-Token": old}).status_code

    assert [[status(site, holder) for holder in (own, None)] for site in both.sites] == [[200, 200], [200, 401]]


def test_the_same_calls_work_without_a_token(both):
    scene, project = both.scene, both.scene.project
    service, by_name = AUTHORITY.issue_to(scene.service), {"X-Project-Name": project["name"]}
    odd = AUTHORITY.issue(ODD_NAME, x509.DNSName("nova.example"), x509.RFC822Name("nova@example.org"))
    callers = {
        "member": (scene.holder, scene.scope),
        "service": (service, scene.scope),
        "ephemeral": (scene.guest, scene.scope),
        "by Apache's variables": (odd, scene.scope),
        "project by name": (service, by_name | {"X-Project-Domain-Name": "Default"}),
        "project by name and id": (service, by_name | {"X-Project-Domain-Id": "default"}),
        "project without domain": (service, by_name),
        "project before domain": (service, scene.scope | {"X-Domain-Id": "default"}),
        "domain": (scene.holder, {"X-Domain-Id": "default"}),
        "domain by name": (scene.holder, {"X-Domain-Name": "Default"}),
        "no scope": (service, {}),
        "unknown project": (service, {"X-Project-Id": "unknown"}),
        "no role": (service, {"X-Project-Id": scene.elsewhere["id"]}),
        "disabled": (AUTHORITY.issue_to(scene.disabled), scene.scope),
        "unknown user": (AUTHORITY.issue("CN=nobody,O=Default"), scene.scope),
        "no rule": (AUTHORITY.issue("L=Nowhere"), scene.scope),
        "unlisted issuer": (UNLISTED.issue_to(scene.service), scene.scope),
        "no certificate": (None, scene.scope),
        "bad token": (service, scene.scope | {"X-Auth-Token": "made-up"}),
    }
    paths = ("/auth/tokens", f"/projects/{project['id']}", f"/users/{scene.user['id']}", "/users", "/services")

    def statuses(site):
        body = login_body({"password": {"user": {"id": scene.idle["id"], "password": PASSWORD}}}, project=project)
        subject = {"X-Subject-Token": site.send(None, "POST", "/auth/tokens", json=body).headers["X-Subject-Token"]}
        return {
            name: [site.send(holder, "GET", path, headers | subject).status_code for path in paths]
            for name, (holder, headers) in callers.items()
        }

    theirs, ours = map(statuses, both.sites)
    assert theirs["service"] == theirs["ephemeral"] == theirs["by Apache's variables"] == [200, 200, 403, 403, 403]
    refused = {"no scope": 400, "no rule": 400, "no role": 403, "unknown user": 404, "disabled": 500}
    assert differences(theirs, ours) == {
        **{name: ([status] * len(paths), [401] * len(paths)) for name, status in refused.items()},
        "bad token": (theirs["service"], [401] * len(paths)),
        # Keystone fails to show such a caller its own user.
        "member": ([403, 200, 400, 403, 403], [403, 200, 200, 403, 403]),
        **dict.fromkeys(("domain", "domain by name"), ([403, 200, 400, 200, 403], [403, 200, 200, 200, 403])),
    }
