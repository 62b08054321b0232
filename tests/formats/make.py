"""python -m tests.formats.make NAME: write a folder of fixtures with today's code. See README.md."""

import json
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

from webtest import TestApp

from pyramid_identity.core.encryption import keys
from pyramid_identity.features.federation.records import Arrival
from pyramid_identity.features.keystone.tokens.events import KeystoneEvent
from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys
from pyramid_identity.features.messaging.records import Lease, Notification
from pyramid_identity.model.directories import IdMapping, SeenAccount
from pyramid_identity.model.record import DAY, SECOND, now
from tests.delegation.scene import Scene, basic, ec2_request
from tests.keystone.issuer import METHODS, FernetIssuer, audit_id
from tests.logins.test_multi_factor import SECRET, password, totp
from tests.support import federated
from tests.support.client import PASSWORD, Client, Cloud, login_body
from tests.support.fixtures import SharedStore

SETTINGS = {
    "identity.auth.methods": "password token totp kerberos application_credential ec2credential oauth1 oauth2",
    "identity.kerberos.realms": "EXAMPLE.COM",
    "identity.kerberos.trusted_proxies": "127.0.0.1",
    "identity.federation.uni.trusted_proxies": "127.0.0.1",
    "identity.lockout.attempts": "1",
    "identity.password.history": "2",
    "identity.user.inactive_days": "90",
}
LISTS = ["domains", "projects", "users", "groups", "roles", "role_inferences", "role_assignments", "regions"]
LISTS += ["services", "endpoints", "credentials", "policies", "registered_limits", "limits", "OS-TRUST/trusts"]
LISTS += ["OS-OAUTH1/consumers", "OS-EP-FILTER/endpoint_groups"]
KNOWS_RULES = {"OpenStack-Identity-Access-Rules": "1"}


def add_the_rest(scene, store):
    """The kinds that no login makes. Returns the paths that show them."""
    admin, project_id = scene.admin, scene.project["id"]
    group = admin.create("group", name="Čaj 🍵", added={"$a.b": [1.5, None, 2**53]})
    admin.put(f"/v3/groups/{group['id']}/users/{scene.user['id']}")
    admin.grant("reader", group=group, domain={"id": "default"})
    admin.update("project", scene.project, tags=["b", "a"])
    service = admin.create("service", type="compute", name="nova")
    url = "http://nova.example/$(project_id)s"
    endpoint = admin.create("endpoint", service_id=service["id"], interface="public", url=url, region_id="RegionOne")
    policy = admin.create("policy", type="text/plain", blob="anything")
    chosen = {"endpoint_group": {"name": "public", "filters": {"interface": "public"}}}
    chosen = admin.post("/v3/OS-EP-FILTER/endpoint_groups", chosen).json["endpoint_group"]
    admin.put(f"/v3/policies/{policy['id']}/OS-ENDPOINT-POLICY/endpoints/{endpoint['id']}")
    admin.put(f"/v3/OS-EP-FILTER/projects/{project_id}/endpoints/{endpoint['id']}")
    admin.put(f"/v3/OS-EP-FILTER/endpoint_groups/{chosen['id']}/projects/{project_id}")
    cores = {"service_id": service["id"], "resource_name": "cores"}
    admin.post("/v3/registered_limits", {"registered_limits": [cores | {"default_limit": 10}]})
    admin.post("/v3/limits", {"limits": [cores | {"project_id": project_id, "resource_limit": 20}]})
    domain_id = admin.create("domain")["id"]
    admin.put(f"/v3/domains/{domain_id}/config", {"config": {"ldap": {"page_size": 7, "password": "bind"}}})
    with store.identity.transaction() as unit:
        unit.insert(mapping := IdMapping.of(domain_id, "user", "uid=zoë"))
        told = {"enabled": True, "entry_id": "entry", "stamp": "stamp", "rule": None, "changed_at": now()}
        unit.insert(SeenAccount(id=mapping.id, user_id=mapping.id, revision=unit.lock(), oldest_issue=now(), **told))
        unit.insert(Arrival(id="saml", sealed_assertion=keys.seal_secret(unit, "{}", "saml"), discard_at=2**62))
    return [
        f"/v3/groups/{group['id']}/users",
        f"/v3/endpoints/{endpoint['id']}/OS-ENDPOINT-POLICY/policy",
        f"/v3/OS-EP-FILTER/endpoints/{endpoint['id']}/projects",
        f"/v3/OS-EP-FILTER/endpoint_groups/{chosen['id']}/projects",
        f"/v3/domains/{domain_id}/config",
        *(f"{scene.home}/{name}" for name in ("application_credentials", "access_rules", "OS-OAUTH1/access_tokens")),
    ]


def through_provider(cloud):
    path = f"{federated.BASE}/identity_providers/uni/protocols/openid/auth"
    response = cloud.app.post(path, extra_environ={"REMOTE_ADDR": "127.0.0.1", "REMOTE_USER": "kim@uni"})
    return Client(cloud.app, response.headers["X-Subject-Token"], response.json["token"])


def add_federation(scene):
    """Returns the paths that show it, and tokens."""
    admin, group = scene.admin, scene.admin.create("group")
    admin.grant("member", group=group, project=scene.project)
    rules = [federated.BY_SUBJECT[0] | {"local": [{"user": {"name": "{0}"}}, {"group": {"id": group["id"]}}]}]
    federated.register(admin, "uni", rules, remote_ids=["https://uni.example"], authorization_ttl=60)
    urls = {"auth_url": "https://far.example/auth", "sp_url": "https://far.example/sp"}
    admin.put(f"{federated.BASE}/service_providers/far", {"service_provider": urls})
    kim = through_provider(scene.cloud)
    lists, home = ("identity_providers", "identity_providers/uni/protocols"), f"/v3/users/{kim.body['user']['id']}"
    paths = [f"{federated.BASE}/{name}" for name in (*lists, "mappings", "service_providers")]
    scoped = scene.cloud.rescope(kim, project=scene.project)
    return [*paths, home, f"{home}/groups"], {"federated": kim.token, "federated, rescoped": scoped.token}


def add_keystones_tokens(user, store):
    """As an import leaves them. Returns a live token and a revoked one."""
    with tempfile.TemporaryDirectory() as home:
        issuer = FernetIssuer(SimpleNamespace(home=Path(home), configure=lambda text: None))
        found = json.dumps([path.read_text() for path in issuer.folder.iterdir()])
    event, until = {"audit_id": audit_id()}, now() + DAY
    with store.identity.transaction() as unit:
        told = {"methods": METHODS, "algorithms": [], "event_shapes": [list(event)], "discard_at": until}
        unit.insert(KeystoneKeys(id="fernet", sealed_keys=keys.seal_secret(unit, found, "fernet"), **told))
        unit.insert(KeystoneEvent(id=KeystoneEvent.id_of(event), issued_before=until // SECOND, discard_at=until))
    return issuer.issue(user["id"]), issuer.issue(user["id"], audit_ids=[event["audit_id"]])


def add_backlog(store):
    with store.identity.transaction() as unit:
        unit.insert(Notification(id=f"{7:019d}", message={"event_type": "identity.user.created"}, stored_at=now()))
        unit.insert(Lease(id="sender", holder="node", ends_at=now()))


def live_tokens(scene, secrets):
    cloud, user, credential = scene.cloud, scene.user, secrets["application_credential"]
    vouched = {"REMOTE_ADDR": "127.0.0.1", "REMOTE_USER": "admin@EXAMPLE.COM", "AUTH_TYPE": "Negotiate"}
    clients = {
        "unscoped": cloud.login(user),
        "project": cloud.login(user, project=scene.project),
        "domain": cloud.login(user, domain={"id": "default"}),
        "system, rescoped": cloud.rescope(cloud.admin, system=True),
        "two factors": cloud.authenticate(password(user) | totp(user)),
    }
    responses = {
        "bound": cloud.app.post_json("/v3/auth/tokens", login_body({"kerberos": {}}), extra_environ=vouched),
        "trust": scene.use_trust(secrets["trust"]),
        "application credential": scene.use_credential(credential),
        "oauth2": scene.oauth2(headers=basic(credential["id"], credential["secret"])),
        "oauth1": scene.use_access_token(secrets["access_token"]),
        "ec2": scene.check_ec2(ec2_request(scene.ec2_key())),
    }
    clients |= {name: scene.client(response) for name, response in responses.items()}
    draft = cloud.anonymous.post("/v2.0/tokens", {"passwordCredentials": {"username": "admin", "password": PASSWORD}})
    return {name: each.token for name, each in clients.items()} | {"v2.0 draft": draft.json["auth"]["token"]["id"]}


def ended_tokens(cloud, changed):
    admin, project, other = cloud.admin, cloud.admin.create("project"), cloud.admin.create("project")
    clients = {"revoked": cloud.persona("member", project=other), "new password": cloud.login(changed)}
    clients["made from a revoked one"] = cloud.rescope(clients["revoked"])
    clients["project disabled once"] = cloud.persona("member", project=project)
    clients["role lost once"] = roleless = cloud.persona("member", project=other)
    admin.revoke(clients["revoked"])
    admin.update("user", changed, password="the-second-9")
    for enabled in (False, True):
        admin.update("project", project, enabled=enabled)
    grant = admin.grant("member", user=roleless.body["user"], project=other)
    admin.delete(grant)
    admin.put(grant)
    return {name: each.token for name, each in clients.items()}


def fill(store):
    cloud = Cloud(TestApp(store.app(SETTINGS)))
    admin, scene = cloud.admin, Scene(cloud, domain_id="default")
    paths = [*(f"/v3/{name}" for name in LISTS), *add_the_rest(scene, store)]
    admin.create("credential", user_id=scene.user["id"], type="totp", blob=SECRET)
    locked, changed, pending = admin.create("user"), admin.create("user"), scene.request_token()
    cloud.login(locked, "wrong", status=401)
    secrets = {
        "user": scene.user,
        "locked": locked,
        "changed": changed,
        "trust": scene.trust(),
        "application_credential": scene.credential(access_rules=[{"service": "compute", "method": "GET", "path": "/"}]),
        "consumer": scene.consumer,
        "request_token": pending,
        "verifier": scene.authorize(pending),
        "access_token": scene.access_token(),
    }
    live, ended = live_tokens(scene, secrets), ended_tokens(cloud, changed)
    more_paths, more_tokens = add_federation(scene)
    paths, live = paths + more_paths, live | more_tokens
    live["Keystone's"], ended["Keystone's"] = add_keystones_tokens(admin.create("user"), store)
    add_backlog(store)
    admin.get("/v2.0/tokens/revoked")
    return {
        "made_at": now(),
        "settings": SETTINGS,
        "secrets": secrets,
        "live": {name: {"text": text, "answer": validation(admin, text)} for name, text in live.items()},
        "ended": ended,
        "answers": {path: without_links(admin.get(path).json) for path in paths},
    }


def validation(admin, text):
    return without_links(admin.get("/v3/auth/tokens?nocatalog", headers={"X-Subject-Token": text, **KNOWS_RULES}).json)


def without_links(value):
    if isinstance(value, dict):
        return {key: without_links(item) for key, item in value.items() if key != "links"}
    return list(map(without_links, value)) if isinstance(value, list) else value


def write(folder):
    folder.mkdir()
    with tempfile.TemporaryDirectory() as data, closing(SharedStore({"identity.data_dir": data})) as store:
        known = fill(store)
        # A line for each entry keeps the file short.
        parts = (f"{json.dumps(name)}: {json.dumps(part)}" for name, part in known.items())
        (folder / "known.json").write_text("{\n" + ",\n".join(parts) + "\n}\n")
        shutil.copyfile(Path(data, "master.key"), folder / "master.key")
        with closing(sqlite3.connect(Path(data, "identity.db"))) as database:
            database.execute("DELETE FROM identity_change WHERE id < (SELECT max(id) FROM identity_change)")
            (folder / "identity.sql").write_text("\n".join(database.iterdump()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write(Path(__file__).with_name(sys.argv[1]))
