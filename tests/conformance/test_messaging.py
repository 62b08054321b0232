"""The same calls on a real Keystone and on this service, heard through RabbitMQ by oslo.messaging's listener."""

import json
import re
import time
from copy import deepcopy
from datetime import UTC, datetime
from urllib.parse import parse_qsl

import oauthlib.oauth1
import pytest
from webtest import TestApp

from tests.conformance.keystone import keystone
from tests.support import federated
from tests.support.backends import started
from tests.support.client import PASSWORD, Cloud, login_body
from tests.support.deployments import serving
from tests.support.rabbitmq import RabbitMQ, listening
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("messaging")

KEYSTONE_CONFIG = """
[DEFAULT]
notification_format = {format}
{opt_out}
[oslo_messaging_notifications]
driver = messagingv2
transport_url = {url}
[security_compliance]
lockout_failure_attempts = 2
change_password_upon_first_use = true
[auth]
methods = password,token,oauth1,application_credential,mapped
"""
SETTINGS = {
    "identity.admin_scope": "global",
    "identity.lockout.attempts": "2",
    "identity.password.change_on_first_use": "true",
    "identity.federation.uni.trusted_proxies": "127.0.0.1",
    "identity.federation.uni.header_prefixes": "OIDC-",
}
OPT_OUTS = {"cadf": "identity.region.updated", "basic": None}  # by format; one keeps the default
# A login's notification is stored after the answer, and a domain's contents go in another order.
UNORDERED = ("change a password", "delete a domain")
SAME_SECOND = 1.1  # in Keystone, a new password also ends the tokens of its own second
GLOBAL_ID = "req-11111111-2222-3333-4444-555555555555"
OAUTH1, TRUSTS = "/v3/OS-OAUTH1", "/v3/OS-TRUST/trusts"
RANDOM = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}\+0000")


def settled(app):
    """Keystone asks its first admin, too, to change the password."""
    admin = {"name": "admin", "domain": {"id": "default"}, "password": PASSWORD}
    answer = app.post_json("/v3/auth/tokens", login_body({"password": {"user": admin}}), status="*")
    if found := re.search(r"changed for user: (\w+)", answer.text):
        app.post_json(f"/v3/users/{found[1]}/password", {"user": {"original_password": PASSWORD, "password": PASSWORD}})
        time.sleep(SAME_SECOND)
    return app


class Play:
    """Makes the calls. `steps` has the time at which each began, and `names` stands for the ids of both sides."""

    def __init__(self, url):
        self.url, self.cloud = url, Cloud(settled(TestApp(url, extra_environ={"HTTP_USER_AGENT": "tester"})))
        self.admin, self.steps, self.names = self.cloud.admin, {}, {}
        token = self.admin.body
        self.names |= {token["user"]["id"]: "admin", token["project"]["id"]: "admin project"}
        self.names |= {
            token["catalog"][0]["id"]: "identity service",
            self.admin.named("role", "member")["id"]: "member",
        }
        for scene in (self.entities, self.tenancy, self.delegations, self.logins, self.federation, self.cascades):
            scene()
        self.step("end")
        time.sleep(1)  # those of logins are stored after the answer
        self.admin.create("region", id="end")

    def step(self, label):
        assert label not in self.steps
        self.steps[label] = str(datetime.now(UTC).replace(tzinfo=None))

    def name(self, label, entity):
        self.names[entity["id"]] = label
        return entity

    def create(self, kind, label, **attributes):
        self.step(f"create {label}")
        return self.name(label, self.admin.create(kind, **({"name": label} | attributes)))

    def person(self, label, **attributes):
        """A user who can log in. Keystone heeds the option only from the second password on."""
        user = self.create("user", label, options={"ignore_change_password_upon_first_use": True}, **attributes)
        self.call(f"set {label}'s password", "PATCH", f"/v3/users/{user['id']}", {"user": {"password": PASSWORD}})
        time.sleep(SAME_SECOND)
        return user

    def post(self, label, client, path, kind, **attributes):
        self.step(f"create {label}")
        return self.name(label, client.post(path, {kind: attributes}).json[kind])

    def call(self, label, method, path, body=None, client=None, **options):
        self.step(label)
        return (client or self.admin).request(method, path, body, **options)

    def grant(self, label, role="member", **parties):
        self.step(label)
        return self.admin.grant(role, **parties)

    def entities(self):
        service = self.create("service", "host service", type="compute")
        kinds = {
            **{kind: {"name": kind} for kind in ("project", "group", "role")},
            "user": {"name": "user", "password": PASSWORD},
            "region": {},
            "service": {"type": "image"},
            "endpoint": {"service_id": service["id"], "interface": "public", "url": "http://127.0.0.1/"},
            "policy": {"type": "text/plain", "blob": "x"},
            "consumer": {},
        }
        for kind, attributes in kinds.items():
            path = {"policy": "/v3/policies", "consumer": f"{OAUTH1}/consumers"}.get(kind, f"/v3/{kind}s")
            path += "/" + self.post(kind, self.admin, path, kind, **attributes)["id"]
            headers = {"X-OpenStack-Request-ID": GLOBAL_ID}
            self.call(f"update {kind}", "PATCH", path, {kind: {"description": "new"}}, headers=headers)
            if kind in ("project", "user"):
                self.call(f"disable {kind}", "PATCH", path, {kind: {"enabled": False}})
            self.call(f"delete {kind}", "DELETE", path)
            self.call(f"delete {kind} again", "DELETE", path, status=404)
        limit = {"service_id": service["id"], "resource_name": "cores", "default_limit": 1}
        self.call("register a limit", "POST", "/v3/registered_limits", {"registered_limits": [limit]})

    def tenancy(self):
        project, user, group = (self.create(kind, f"a {kind}") for kind in ("project", "user", "group"))
        tags, member = f"/v3/projects/{project['id']}/tags", f"/v3/groups/{group['id']}/users/{user['id']}"
        self.call("add a tag", "PUT", f"{tags}/red")
        self.call("remove a tag", "DELETE", f"{tags}/red")
        self.call("set tags", "PUT", tags, {"tags": ["green"]})
        self.call("join", "PUT", member)
        self.call("leave", "DELETE", member)
        for actor in ({"user": user}, {"group": group}):
            for scope in ({"project": project}, {"domain": {"id": "default"}}, {}):
                label = " on ".join([*actor, *(scope or ["system"])])
                path = self.grant(f"grant {label}", **actor, **scope)
                self.call(f"revoke {label}", "DELETE", path)
                if scope:
                    path = f"/v3/OS-INHERIT{path.removeprefix('/v3')}/inherited_to_projects"
                    self.call(f"grant inherited {label}", "PUT", path)
                    self.call(f"revoke inherited {label}", "DELETE", path)

    def lender(self, label, **place):
        """A user who is logged in to a project, and has lent in every way."""
        project = self.create("project", f"{label}'s project", **place)
        user = self.person(label, default_project_id=project["id"], **place)
        grant = self.grant(f"grant to {label}", user=user, project=project)
        self.step(f"{label} logs in")
        client, home = self.cloud.login(user, project=project), f"/v3/users/{user['id']}"
        rule = {"service": "compute", "method": "GET", "path": "/"}
        path, kind = f"{home}/application_credentials", "application_credential"
        lent = self.post(f"{label}'s application credential", client, path, kind, name="a", access_rules=[rule])
        rule = self.name(f"{label}'s rule", lent["access_rules"][0])
        parties = {"trustor_user_id": user["id"], "trustee_user_id": self.admin.body["user"]["id"]}
        terms = {"project_id": project["id"], "roles": [{"name": "member"}], "impersonation": False}
        trust = self.post(f"{label}'s trust", client, TRUSTS, "trust", **parties, **terms, remaining_uses=5)
        owners = {"user_id": user["id"], "project_id": project["id"]}
        secret = self.post(
            f"{label}'s secret", self.admin, "/v3/credentials", "credential", type="x", blob="x", **owners
        )
        return {
            "client": client,
            "login": {kind: {"id": lent["id"], "secret": lent["secret"]}},
            "application credential": f"{path}/{lent['id']}",
            "access rule": f"{home}/access_rules/{rule['id']}",
            "trust": f"{TRUSTS}/{trust['id']}",
            "credential": f"/v3/credentials/{secret['id']}",
            "grant": grant,
            "user": home,
            "project": f"/v3/projects/{project['id']}",
        }

    def delegations(self):
        has = self.lender("lena")
        self.step("log in by delegation")
        self.cloud.authenticate(has["login"])
        self.cloud.rescope(self.admin, scope={"OS-TRUST:trust": {"id": has["trust"].rpartition("/")[2]}})
        self.call("update a credential", "PATCH", has["credential"], {"credential": {"blob": "y"}})
        for kind in ("application credential", "access rule", "trust", "credential"):
            self.call(f"delete {kind}", "DELETE", has[kind], client=has["client"])
        consumer = self.post("printer", self.admin, f"{OAUTH1}/consumers", "consumer")

        def signed(kind, headers, **options):
            self.step(f"OAuth {kind}")
            signer = oauthlib.oauth1.Client(consumer["id"], consumer["secret"], **options)
            headers |= signer.sign(f"{self.url}{OAUTH1}/{kind}", "POST")[1]
            token = dict(parse_qsl(self.cloud.anonymous.post(f"{OAUTH1}/{kind}", headers=headers).text))
            self.names[token["oauth_token"]] = kind
            return token["oauth_token"], token["oauth_token_secret"]

        asked = {"Requested-Project-Id": self.admin.body["project"]["id"]}
        key, secret = signed("request_token", asked, callback_uri="oob")
        roles, home = {"roles": [{"name": "admin"}]}, f"/v3/users/{self.admin.body['user']['id']}"
        verifier = self.call("authorize", "PUT", f"{OAUTH1}/authorize/{key}", roles).json["token"]
        options = {"resource_owner_key": key, "resource_owner_secret": secret, "verifier": verifier["oauth_verifier"]}
        key, _ = signed("access_token", {}, **options)
        self.call("delete an access token", "DELETE", f"{home}/OS-OAUTH1/access_tokens/{key}")

    def logins(self):
        user, fresh = self.person("lou"), self.create("user", "fresh")
        self.step("log in")
        client = self.cloud.login(user)
        self.step("exchange and revoke a token")
        self.admin.revoke(self.cloud.rescope(client))
        self.step("right password, wrong scope")
        self.cloud.login(user, project=self.admin.body["project"], status=401)
        self.step("unknown user")
        self.cloud.login({"id": "nobody"}, status=401)
        self.step("unknown name")
        stranger = {"name": "nobody", "domain": {"name": "Default"}, "password": PASSWORD}
        self.cloud.authenticate({"password": {"user": stranger}}, status=401)
        for label, password in (("wrong password", "x"), ("locking password", "x"), ("locked", PASSWORD)):
            self.step(label)
            self.cloud.login(user, password, status=401)
        self.step("expired password")
        self.cloud.login(fresh, status=401)
        change = {"user": {"original_password": PASSWORD, "password": "another"}}
        self.call("change a password", "POST", f"/v3/users/{fresh['id']}/password", change, self.cloud.anonymous)
        off = self.create("user", "off", enabled=False)
        self.step("disabled user")
        self.cloud.login(off, status=401)

    def federation(self):
        group = self.create("group", "guests")
        local = [{"user": {"name": "{0}"}}, {"group": {"id": group["id"]}}]
        self.step("register a provider")
        rules = [{"local": local, "remote": [{"type": "HTTP_OIDC_SUB"}]}]
        federated.register(self.admin, "uni", rules, "mapped", domain_id="default")
        self.step("first federated login")
        self.name("guest", federated.log_in(self.cloud, "uni", {"OIDC-sub": "guest"}, "mapped").body["user"])
        self.step("federated login")
        client = federated.log_in(self.cloud, "uni", {"OIDC-sub": "guest"}, "mapped")
        self.step("exchange a federated token")
        self.cloud.rescope(client)
        self.step("refused federated login")
        federated.log_in(self.cloud, "uni", {"OIDC-other": "x"}, "mapped", status=401)

    def cascades(self):
        for kind in ("user", "project", "grant"):
            self.call(f"delete a lender's {kind}", "DELETE", self.lender(f"{kind} loser")[kind])
        role, group, user = (self.create(kind, f"used {kind}") for kind in ("role", "group", "user"))
        self.grant("use the role", role, user=user, domain={"id": "default"})
        self.grant("use the group", group=group, domain={"id": "default"})
        self.call("fill the group", "PUT", f"/v3/groups/{group['id']}/users/{user['id']}")
        service = self.create("service", "used service", type="dns")
        place = {"service_id": service["id"], "interface": "public", "url": "http://127.0.0.1/"}
        self.create("endpoint", "used endpoint", **place)
        for kind, entity in {"role": role, "group": group, "service": service}.items():
            self.call(f"delete a used {kind}", "DELETE", f"/v3/{kind}s/{entity['id']}")

        domain = self.create("domain", "realm")
        inside, path = {"domain_id": domain["id"]}, f"/v3/domains/{domain['id']}"
        self.lender("native", **inside)
        upper = self.create("project", "upper", **inside)
        self.create("project", "lower", parent_id=upper["id"], **inside)
        self.create("group", "natives", **inside)
        self.create("role", "native role", **inside)
        self.call("disable a domain", "PATCH", path, {"domain": {"enabled": False}})
        self.call("delete a domain", "DELETE", path)

    def by_step(self, heard):
        """Each step's messages, with names for ids, and marks for what is random."""
        found = {label: [] for label in self.steps}
        for message in heard:
            assert RANDOM.fullmatch(message.pop("message_id"))
            at = message.pop("timestamp")
            if begun := [label for label, began in self.steps.items() if began <= at]:
                text = TIME.sub("TIME", json.dumps(message).replace(GLOBAL_ID, "GLOBAL"))
                for id, name in self.names.items():
                    text = text.replace(id, f"<{name}>")
                found[begun[-1]].append(json.loads(RANDOM.sub("UUID", text)))
        return found


@pytest.fixture(scope="module")
def broker():
    with started(RabbitMQ()) as broker:
        yield broker


@pytest.fixture(scope="module", params=OPT_OUTS)
def heard(request, broker, server_url, new_store, tmp_path_factory):
    """By step: what Keystone sent, and what this service did."""
    home, format, opt_out = tmp_path_factory.mktemp("messaging"), request.param, OPT_OUTS[request.param]
    line = f"notification_opt_out = {opt_out}" if opt_out else ""
    config = KEYSTONE_CONFIG.format(format=format, url=broker.url, opt_out=line)
    chosen = {"transport_url": broker.url, "format": format, "opt_out": opt_out or ""}
    settings = new_store() | SETTINGS | {f"identity.messaging.{name}": value for name, value in chosen.items()}

    def hear(url):
        with listening(broker.url) as listener:
            play = Play(url)
            listener.await_resource("end")
        return play.by_step(listener.heard)

    with database(server_url("postgresql")) as source, keystone(home, source["identity.sql.url"], config) as theirs:
        of_keystone = hear(theirs.url)
    with serving(home, settings, server="granian") as ours:
        return of_keystone, hear(ours.url)


def subject(message):
    return message["event_type"], message["payload"].get("resource_info", "")


def test_each_call_sends_the_same_messages_in_the_same_order(heard, record_property):
    theirs, ours = ({step: [subject(each) for each in side[step]] for step in side} for side in heard)
    for step in UNORDERED:
        theirs[step].sort()
        ours[step].sort()
    assert ours == theirs
    sent = [type for subjects in theirs.values() for type, _ in subjects]
    assert len(set(sent)) >= 40
    record_property("summary", f"messaging: {len(theirs)} steps, {len(sent)} messages of {len(set(sent))} types")


def test_each_message_has_the_same_fields(heard):
    theirs, ours = ({step: sorted(deepcopy(side[step]), key=subject) for step in side} for side in heard)
    for step in theirs:
        for their, our in zip(theirs[step], ours[step], strict=True):
            their, our = their["payload"], our["payload"]
            # Keystone loses track of the request in cascades, tags and inherited grants.
            for name in ("initiator", "request_id"):
                if name not in their:
                    our.pop(name, None)
            # It masks the audit id of a federated token.
            if credential := their.get("initiator", {}).get("credential"):
                assert "xxxxxxxx" in credential.pop("token") and our["initiator"]["credential"].pop("token")
        assert ours[step] == theirs[step], step
