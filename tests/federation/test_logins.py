"""What a login makes of a provider's word, and how long that lasts. The word is a proxy's, which needs no keys."""

import hashlib
import time
from urllib.parse import quote

import pytest

from tests.delegation.scene import TRUSTS, by_name
from tests.support.audit import SUBSCRIBED
from tests.support.client import PASSWORD, unique
from tests.support.deployments import command_here, write_ini
from tests.support.federated import BASE, log_in, register

SETTINGS = {
    f"identity.federation.{name}.{option}": value
    for name in ("uni", "other")
    for option, value in {"trusted_proxies": "127.0.0.1", "header_prefixes": "OIDC-"}.items()
}
IN_DEFAULT = {"domain": {"id": "default"}}
PROVIDER = f"{BASE}/identity_providers/uni"


def rules(*local, remote=("sub", "groups")):
    return [{"local": list(local), "remote": [{"type": f"OIDC-{name}"} for name in remote]}]


WITH_GROUPS = rules({"user": {"name": "{0}"}}, {"groups": "{1}", **IN_DEFAULT})


def node(deploy, settings=None):
    cloud = deploy(SETTINGS | SUBSCRIBED | (settings or {}))
    cloud.app.extra_environ["REMOTE_ADDR"] = "127.0.0.1"
    return cloud


@pytest.fixture
def cloud(deploy):
    return node(deploy)


@pytest.fixture
def later(monkeypatch):
    real = time.time_ns
    return lambda minutes: monkeypatch.setattr(time, "time_ns", lambda: real() + int(minutes * 60e9))


class Campus:
    """The group `staff` has `member` on `project`, and `board` has `manager` there."""

    def __init__(self, cloud, rules=WITH_GROUPS, **provider):
        self.cloud, self.admin = cloud, cloud.admin
        self.provider, self.project = register(self.admin, "uni", rules, **provider), self.admin.create("project")
        self.staff, self.board = (self.admin.create("group", name=name) for name in ("staff", "board"))
        self.admin.grant("member", group=self.staff, project=self.project)
        self.admin.grant("manager", group=self.board, project=self.project)

    def enter(self, sub="kim", groups="staff", provider="uni", status=201, protocol="openid", **claims):
        told = {"sub": sub, "groups": groups, **claims}
        headers = {f"OIDC-{name}": value.encode().decode("latin-1") for name, value in told.items()}
        return log_in(self.cloud, provider, headers, protocol, status)

    def at_work(self, **claims):
        return self.cloud.rescope(self.enter(**claims), project=self.project)

    def credential(self, client, status=201):
        path = f"/v3/users/{user_id(client)}/application_credentials"
        made = client.post(path, {"application_credential": {"name": unique("job")}}, status=status).json
        return (
            {"application_credential": {key: made["application_credential"][key] for key in ("id", "secret")}}
            if status == 201
            else made
        )

    def trust(self, client, trustee, status=201):
        parties = {"trustor_user_id": user_id(client), "trustee_user_id": trustee["id"], "impersonation": True}
        body = {"trust": {**parties, "project_id": self.project["id"], "roles": by_name("member")}}
        made = client.post(TRUSTS, body, status=status).json
        return {"OS-TRUST:trust": {"id": made["trust"]["id"]}} if status == 201 else made

    def enable(self, enabled):
        self.admin.patch(PROVIDER, {"identity_provider": {"enabled": enabled}})


def user_id(client):
    return client.body["user"]["id"]


def test_a_first_login_makes_the_user_that_keystone_would(cloud):
    campus = Campus(cloud)
    client, domain_id = campus.enter("Zoë Ng/1", "staff;unknown"), campus.provider["domain_id"]
    assert user_id(client) == hashlib.sha256(f"{domain_id}user{quote('Zoë Ng/1')}".encode()).hexdigest()
    assert client.body["methods"] == ["openid"] and "project" not in client.body
    assert client.body["user"]["OS-FEDERATION"] == {
        "groups": [{"id": campus.staff["id"]}],
        "identity_provider": {"id": "uni"},
        "protocol": {"id": "openid"},
    }
    assert cloud.admin.validate(client).json["token"]["user"] == client.body["user"]
    user = cloud.admin.get(f"/v3/users/{user_id(client)}").json["user"]
    assert (user["name"], user["domain_id"]) == ("Zoë Ng/1", domain_id)
    assert [each["id"] for each in client.get("/v3/auth/projects").json["projects"]] == [campus.project["id"]]


@pytest.mark.parametrize("method", ["token", "openid", "mapped", "saml2"])
def test_a_token_is_rescoped_under_each_name_that_clients_use(cloud, method):
    campus = Campus(cloud)
    unscoped = campus.enter()
    scoped = cloud.authenticate({method: {"id": unscoped.token}}, project=campus.project)
    assert cloud.admin.roles_of(scoped) == {"member", "reader"}
    assert scoped.body["user"] == unscoped.body["user"] and scoped.body["expires_at"] == unscoped.body["expires_at"]
    if method != "token":
        cloud.authenticate({method: {"id": cloud.admin.token}}, status=401)


def test_the_name_and_address_follow_the_provider_and_namesakes_stay_apart(cloud):
    mapped = rules({"user": {"id": "{0}", "name": "{1}", "email": "{2}"}}, remote=("sub", "name", "email"))
    campus = Campus(cloud, mapped)
    first = campus.enter("1", name="Kim", email="kim@a.example")
    again = campus.enter("1", name="Kim Lee", email="lee@a.example")
    namesake = campus.enter("2", name="Kim Lee", email="other@a.example")
    assert user_id(first) == user_id(again) != user_id(namesake) and cloud.admin.accepts(first)
    user = cloud.admin.get(f"/v3/users/{user_id(first)}").json["user"]
    assert (user["name"], user["email"]) == ("Kim Lee", "lee@a.example")
    assert namesake.body["user"]["name"] == f"Kim Lee ({user_id(namesake)[:8]})"


def test_a_local_user_keeps_its_own_roles_and_gets_no_groups(cloud):
    mapped = rules({"user": {"name": "{0}", "type": "local", **IN_DEFAULT}}, {"groups": "{1}", **IN_DEFAULT})
    campus, user = Campus(cloud, mapped), cloud.admin.create("user", domain_id="default")
    cloud.admin.grant("reader", user=user, project=campus.project)
    client, by_password = campus.at_work(sub=user["name"]), cloud.login(user)
    assert user_id(client) == user["id"] and cloud.admin.roles_of(client) == {"reader"}
    campus.enter("nobody", status=401)
    campus.enable(False)
    assert not cloud.admin.accepts(client) and cloud.admin.accepts(by_password)


@pytest.mark.parametrize("kind", ["user", "domain"])
def test_a_disabled_user_or_domain_stays_out(cloud, kind):
    campus = Campus(cloud)
    client = campus.enter()
    cloud.admin.update(kind, client.body["user"] if kind == "user" else client.body["user"]["domain"], enabled=False)
    assert not cloud.admin.accepts(client)
    campus.enter(status=401)


def test_a_provider_is_one_factor_only(cloud):
    campus = Campus(cloud)
    options = {"multi_factor_auth_enabled": True, "multi_factor_auth_rules": [["password", "totp"]]}
    cloud.admin.update("user", campus.enter().body["user"], options=options)
    campus.enter(status=401)


@pytest.mark.parametrize(("version", "kept"), [("1.0", {"a", "b"}), ("3.0", {"b"})])
def test_projects_are_made_at_login_and_under_schema_3_follow_the_provider(cloud, version, kept):
    mapped = rules({"user": {"name": "{0}"}}, {"projects": [{"name": "{1}", "roles": by_name("member")}]})
    campus = Campus(cloud, mapped, schema_version=version)
    first = campus.enter(groups="a")
    (project,) = first.get("/v3/auth/projects").json["projects"]
    assert project["domain_id"] == campus.provider["domain_id"]
    scoped = cloud.rescope(first, project=project)
    assert {each["name"] for each in campus.enter(groups="b").get("/v3/auth/projects").json["projects"]} == kept
    assert cloud.admin.accepts(scoped) == ("a" in kept)


@pytest.mark.parametrize(
    "fault",
    [
        {"group": {"id": "missing"}},
        {"projects": [{"name": "new", "roles": by_name("missing")}]},
        {"projects": [{"name": "{1}" * 20, "roles": by_name("member")}]},
    ],
)
def test_a_login_that_is_refused_halfway_leaves_nothing_and_the_log_says_why(cloud, store, caplog, fault):
    campus = Campus(cloud, rules({"user": {"name": "{0}"}}, fault))
    before, refusal = store.contents(), campus.enter(status=401)
    assert store.contents() == before and "mapping" not in refusal.text
    assert (
        f"{refusal.headers['X-OpenStack-Request-ID']}: no login through 'uni' by 'openid': The mapping" in caplog.text
    )


def test_a_login_that_changes_nothing_takes_no_lock_and_its_token_validates_in_one_read(cloud, store_calls):
    mapped = rules(*WITH_GROUPS[0]["local"], {"projects": [{"name": "{0}", "roles": by_name("member")}]})
    campus = Campus(cloud, mapped, authorization_ttl=60, schema_version="3.0")
    store_calls.clear()
    client = campus.at_work()
    assert "begin" in store_calls
    store_calls.clear()
    campus.at_work()
    assert "begin" not in store_calls
    cloud.admin.validate(client)
    store_calls.clear()
    cloud.admin.validate(client)
    assert store_calls == ["revision"]


# One provider cannot speak for another's users.


def test_two_providers_in_one_domain_share_no_user(cloud):
    campus = Campus(cloud, domain_id="default")
    register(cloud.admin, "other", WITH_GROUPS, domain_id="default")
    ours, theirs = campus.enter(), campus.enter(groups="none", provider="other")
    assert user_id(ours) != user_id(theirs) == user_id(campus.enter(groups="none", provider="other"))
    assert user_id(campus.enter("admin")) != user_id(cloud.admin)
    cloud.rescope(theirs, project=campus.project, status=401)


def test_a_mapping_to_local_users_does_not_reach_those_of_another_provider(cloud):
    campus = Campus(cloud, domain_id="default")
    register(cloud.admin, "other", rules({"user": {"name": "{0}", "type": "local", **IN_DEFAULT}}))
    campus.enter()
    campus.enter(provider="other", status=401)


def test_two_protocols_of_one_provider_share_the_user_and_not_the_groups(cloud):
    campus = Campus(cloud)
    cloud.admin.put(f"{PROVIDER}/protocols/saml2", {"protocol": {"mapping_id": "uni"}})
    first, second = campus.at_work(), campus.enter(groups="none", protocol="saml2")
    assert user_id(first) == user_id(second) and cloud.admin.accepts(first)
    cloud.rescope(second, project=campus.project, status=401)


@pytest.mark.parametrize("text", ['["staff"]', "['staff']", 'JSON:{"name":"staff","domain":{"id":"default"}}', "{0}"])
def test_a_value_is_never_read_as_more_than_text(cloud, text):
    assert Campus(cloud).enter("staff", groups=text).body["user"]["OS-FEDERATION"]["groups"] == []


# What a provider gave ends with its word.


def test_a_group_that_is_no_longer_asserted_is_gone_and_a_new_one_is_only_for_new_tokens(cloud, deploy):
    campus, elsewhere = Campus(cloud), node(deploy, {"identity.list_limit": "500"}).admin
    first = campus.at_work()
    second = campus.at_work(groups="staff;board")
    assert "manager" in elsewhere.roles_of(second) and "manager" not in elsewhere.roles_of(first)
    campus.enter(groups="none")
    assert not elsewhere.accepts(first) and not elsewhere.accepts(second)
    campus.enter(groups="staff;board")
    assert not elsewhere.accepts(first) and not elsewhere.accepts(second)


@pytest.mark.parametrize("ending", ["disable", "delete", "protocol"])
def test_the_end_of_a_provider_or_protocol_ends_tokens_and_delegations_on_every_node(cloud, deploy, ending):
    campus, elsewhere = Campus(cloud, authorization_ttl=60), node(deploy, {"identity.list_limit": "500"})
    trustee, unscoped = cloud.admin.create("user"), campus.enter()
    cloud.admin.grant("member", user=unscoped.body["user"], project=campus.project)  # so no group explains the end
    cloud.admin.update("user", unscoped.body["user"], password=PASSWORD)
    client = campus.at_work()
    credential, trust = campus.credential(client), campus.trust(client, trustee)
    ways = [
        lambda **how: elsewhere.authenticate(credential, **how),
        lambda **how: elsewhere.login(trustee, scope=trust, **how),
        lambda **how: elsewhere.login(client.body["user"], **how),
        lambda **how: campus.enter(**how),
    ]
    tokens = [client, *(way() for way in ways)]
    assert all(map(elsewhere.admin.accepts, tokens))
    if ending == "disable":
        campus.enable(False)
    else:
        cloud.admin.delete(PROVIDER if ending == "delete" else f"{PROVIDER}/protocols/openid")
    assert not any(map(elsewhere.admin.accepts, tokens))
    for way in ways:
        way(status=[401, 403, 404])
    if ending == "disable":
        campus.enable(True)
        assert not any(map(elsewhere.admin.accepts, tokens)) and user_id(campus.enter()) == user_id(client)


def test_groups_that_last_only_for_the_token_cannot_be_lent(cloud):
    campus = Campus(cloud)
    client = campus.at_work()
    assert "authorization_ttl" in campus.credential(client, status=400)["error"]["message"]
    campus.trust(client, cloud.admin.create("user"), status=[403, 404])


@pytest.mark.parametrize("where", ["provider", "ini"])
def test_delegations_work_until_the_groups_time_is_up_and_again_after_a_login(deploy, later, where):
    cloud = node(deploy, {"identity.federation.default_authorization_ttl": "10"} if where == "ini" else {})
    campus, trustee = Campus(cloud, authorization_ttl=10 if where == "provider" else None), cloud.admin.create("user")
    client = campus.at_work()
    credential, trust = campus.credential(client), campus.trust(client, trustee)
    lent = [cloud.authenticate(credential), cloud.login(trustee, scope=trust)]
    later(9)
    assert [cloud.admin.roles_of(each) for each in lent] == [{"member", "reader"}] * 2
    later(11)
    assert not any(map(cloud.admin.accepts, lent)) and cloud.admin.accepts(client)
    cloud.authenticate(credential, status=401)
    campus.enter()
    assert not any(map(cloud.admin.accepts, lent))
    assert cloud.admin.accepts(cloud.authenticate(credential)) and cloud.admin.accepts(
        cloud.login(trustee, scope=trust)
    )


def test_each_login_prolongs_the_groups_and_one_without_them_ends_the_delegations(cloud, later):
    campus = Campus(cloud, authorization_ttl=10)
    credential = campus.credential(campus.at_work())
    lent = cloud.authenticate(credential)
    later(8)
    campus.enter()
    later(16)
    assert cloud.admin.accepts(lent)
    campus.enter(groups="none")
    assert not cloud.admin.accepts(lent)
    cloud.authenticate(credential, status=[401, 404])


# The proxy.


def test_only_a_trusted_proxy_and_only_its_listed_headers_count(cloud):
    campus = Campus(cloud)
    register(cloud.admin, "other", [{"local": [{"user": {"name": "{0}"}}], "remote": [{"type": "HTTP_X_USER"}]}])
    log_in(cloud, "other", {"X-User": "kim"}, status=401)
    cloud.app.extra_environ["REMOTE_ADDR"] = "192.0.2.1"
    campus.enter(status=401)


def test_a_web_servers_variables_count_and_its_issuer_is_checked(cloud):
    register(cloud.admin, "uni", remote_ids=["https://idp.example"])
    cloud.admin.patch(
        f"{PROVIDER}/protocols/openid",
        {"protocol": {"mapping_id": "uni", "remote_id_attribute": "Shib-Identity-Provider"}},
    )
    cloud.app.extra_environ["REMOTE_USER"] = r"kim\;lee"
    log_in(cloud, "uni", {}, status=401)
    cloud.app.extra_environ["Shib-Identity-Provider"] = "https://other.example"
    log_in(cloud, "uni", {}, status=401)
    cloud.app.extra_environ["Shib-Identity-Provider"] = "https://idp.example"
    assert log_in(cloud, "uni", {}).body["user"]["name"] == "kim;lee"


# What operators see.


def test_logins_are_audited_and_counted(cloud, events):
    def counts():
        lines = (line.rpartition(" ") for line in cloud.admin.get("/metrics").text.splitlines())
        return {name: float(count) for name, _, count in lines if name.startswith("identity_provider_logins_total")}

    campus, before = Campus(cloud), counts()
    events.clear()
    client = campus.enter()
    log_in(cloud, "uni", {}, status=401)
    log_in(cloud, "stranger", {}, status=401)
    assert [(event.event_type, event.payload["outcome"]) for event in events] == [
        ("identity.user.created", "success"),
        *(("identity.authenticate", outcome) for outcome in ("success", "failure", "failure")),
    ]
    login = events[1].payload
    assert (login["initiator"]["id"], login["identity_provider"], login["protocol"]) == (
        user_id(client),
        "uni",
        "openid",
    )
    grown = {name: count - before.get(name, 0) for name, count in counts().items() if count != before.get(name)}
    assert grown == {
        f'identity_provider_logins_total{{outcome="{each}",provider="uni"}}': 1 for each in ("success", "failure")
    }


def test_explain_shows_what_came_from_the_provider(cloud, store, tmp_path):
    mapped = rules(*WITH_GROUPS[0]["local"], {"projects": [{"name": "{0}'s", "roles": by_name("reader")}]})
    campus, ini = Campus(cloud, mapped, authorization_ttl=60), write_ini(tmp_path / "node.ini", store.settings)
    campus.enter()
    shown = command_here("explain", ini, "kim", campus.project["id"]).output
    assert "granted to the group 'staff', which a provider asserted, on the project" in shown
    assert "From the provider 'uni' by 'openid':\n  the subject 'kim', whose login made the user\n" in shown
    assert "  the group 'staff', asserted at 20" in shown and ", until 20" in shown
    assert """  the role 'reader' on the project "kim's", granted at a login""" in shown and "would succeed" in shown
    campus.enable(False)
    assert (
        "identity provider or its protocol is disabled"
        in command_here("explain", ini, "kim", campus.project["id"]).output
    )
