"""What happens to an account in the directory ends its tokens here."""

import time
from types import SimpleNamespace

import pytest
from pyramid_identity_ldap import LdapDriver, accounts

from plugins.ldap.tests.people import dn, log_in, new_secret, person, point, users_of
from pyramid_identity.drivers import Driver
from pyramid_identity.model.directories import SeenAccount
from tests.support.client import PASSWORD

NEW = "another-password-7"
LONG_AGO, NEVER = "131000000000000000", "9223372036854775807"


@pytest.fixture
def ann(cloud, admin, own_slapd, wait):
    """A user of the directory, with a token of each kind that rests on her."""
    domain, project = point(admin, own_slapd, user_enabled_attribute="employeeType"), admin.create("project")
    user, trustee = users_of(admin, domain)["Ann"], admin.create("user")
    admin.grant("member", user=user, project=project)
    own = log_in(cloud, domain, "Ann", project=project)
    terms = {"trustor_user_id": user["id"], "trustee_user_id": trustee["id"], "project_id": project["id"]}
    body = {"trust": {**terms, "impersonation": False, "roles": [{"name": "member"}]}}
    trust = {"OS-TRUST:trust": {"id": own.post("/v3/OS-TRUST/trusts", body).json["trust"]["id"]}}
    secret = new_secret(own)
    tokens = [own, cloud.rescope(own), cloud.authenticate(secret), cloud.login(trustee, scope=trust)]
    assert all(map(admin.accepts, tokens))
    return SimpleNamespace(
        domain=domain, project=project, user=user, trustee=trustee, trust=trust, secret=secret, tokens=tokens
    )


def test_a_new_password_ends_tokens_on_every_node(cloud, admin, deploy, own_slapd, ann, wait):
    other = deploy({"identity.admin_scope": "global"})
    assert other.admin.accepts(ann.tokens[0])
    own_slapd.change(dn("ann"), userPassword=[NEW])
    made_meanwhile = cloud.rescope(ann.tokens[0], project=ann.project)
    wait(60)
    for node in (other.admin, admin):
        assert not any(map(node.accepts, [*ann.tokens, made_meanwhile]))
    admin.get(f"/v2.0/tokens/{ann.tokens[0].token}", status=404)
    cloud.rescope(made_meanwhile, status=404)
    assert admin.accepts(cloud.authenticate(ann.secret))


@pytest.mark.parametrize("way", ["password", "application credential", "trust"])
def test_the_login_that_brings_a_change_to_light_is_good(cloud, admin, own_slapd, ann, wait, way):
    own_slapd.change(dn("ann"), userPassword=[NEW])
    if way == "password":
        token = cloud.login(ann.user, NEW, project=ann.project)
    else:
        trustee = cloud.login(ann.trustee)
        wait(60)
        token = cloud.rescope(trustee, scope=ann.trust) if way == "trust" else cloud.authenticate(ann.secret)
    assert admin.accepts(token) and not any(map(admin.accepts, ann.tokens))
    wait(60)
    assert admin.accepts(token)


def test_a_password_that_is_changed_during_a_login_gives_no_token(cloud, admin, own_slapd, ann, wait, monkeypatch):
    verify = LdapDriver.verify_password

    def overtaken(*arguments):
        is_right = verify(*arguments)
        own_slapd.change(dn("ann"), userPassword=[NEW])
        wait(60)
        assert not any(map(admin.accepts, ann.tokens))
        return is_right

    monkeypatch.setattr(LdapDriver, "verify_password", overtaken)
    cloud.login(ann.user, status=401)


def test_a_replica_that_lags_ends_no_newer_token(cloud, admin, own_slapd, ann, wait, monkeypatch):
    states, ask = [], LdapDriver.account_state
    monkeypatch.setattr(LdapDriver, "account_state", lambda *arguments: states.append(ask(*arguments)) or states[-1])
    cloud.login(ann.user)
    time.sleep(1.05 - time.time() % 1)  # pwdChangedTime is in whole seconds
    own_slapd.change(dn("ann"), userPassword=[NEW])
    token = cloud.login(ann.user, NEW)
    for state in (states[0], states[-1]):
        monkeypatch.setattr(LdapDriver, "account_state", lambda *arguments, state=state: state)
        wait(60)
        assert admin.accepts(token) and not admin.accepts(ann.tokens[0])


def test_other_changes_end_nothing(cloud, admin, own_slapd, ann, wait):
    own_slapd.change(dn("ann"), mail=["new@example.org"], accountExpires=[NEVER])
    cloud.login(ann.user, "wrong", status=401)
    wait(60)
    assert all(map(admin.accepts, ann.tokens))


@pytest.mark.parametrize(
    ("attribute", "off", "on"), [("employeeType", "FALSE", "TRUE"), ("accountExpires", LONG_AGO, "0")]
)
def test_enabling_revives_nothing(cloud, admin, own_slapd, ann, wait, attribute, off, on):
    own_slapd.change(dn("ann"), **{attribute: [off]})
    wait(60)
    assert not admin.accepts(ann.tokens[0]) and not users_of(admin, ann.domain)["Ann"]["enabled"]
    cloud.login(ann.user, status=401)
    own_slapd.change(dn("ann"), **{attribute: [on]})
    wait(60)
    assert not any(map(admin.accepts, ann.tokens))
    cloud.authenticate(ann.secret, status=401)
    assert admin.accepts(cloud.login(ann.user))


def test_an_account_expires_with_no_change_to_its_entry(admin, own_slapd, ann, wait, monkeypatch):
    tomorrow = time.time() + 86_400
    own_slapd.change(dn("ann"), accountExpires=[str(int((tomorrow + 11_644_473_600) * 10**7))])
    wait(60)
    assert all(map(admin.accepts, ann.tokens))
    monkeypatch.setattr(accounts, "time", SimpleNamespace(time=lambda: tomorrow + 1))
    wait(60)
    assert not any(map(admin.accepts, ann.tokens))


@pytest.mark.parametrize("mistake", [{"user_enabled_invert": True}, {"user_filter": "(uid=nobody)"}])
def test_a_mistake_in_the_options_deletes_no_credential(cloud, admin, own_slapd, ann, mistake):
    point(admin, own_slapd, ann.domain, user_enabled_attribute="employeeType", **mistake)
    cloud.authenticate(ann.secret, status=401)
    point(admin, own_slapd, ann.domain, user_enabled_attribute="employeeType")
    assert admin.accepts(cloud.authenticate(ann.secret))


def test_another_entry_with_the_same_id_gets_no_way_in_of_the_first(cloud, admin, own_slapd, ann, wait):
    keys = f"/v3/users/{ann.user['id']}/credentials/OS-EC2"
    ann.tokens[0].post(keys, {"tenant_id": ann.project["id"]})
    own_slapd.delete(dn("ann"))
    own_slapd.add(person("ann", "Ann", userPassword=NEW))
    wait(60)
    cloud.authenticate(ann.secret, status=401)
    assert not any(map(admin.accepts, ann.tokens))
    cloud.login(ann.trustee, scope=ann.trust, status=401)
    assert cloud.login(ann.user, NEW, project=ann.project).get(keys).json["credentials"] == []


def test_another_entry_with_the_same_id_logs_in_at_once(cloud, admin, own_slapd, ann):
    own_slapd.delete(dn("ann"))
    own_slapd.add(person("ann", "Ann", userPassword=NEW))
    assert admin.accepts(cloud.login(ann.user, NEW)) and not any(map(admin.accepts, ann.tokens))


def test_a_directory_can_be_loaded_anew_without_loss(cloud, admin, own_slapd, ann, wait):
    point(admin, own_slapd, ann.domain, user_attribute_ignore="entry_id")
    own_slapd.delete(dn("ann"))
    own_slapd.add(person("ann", "Ann"))
    wait(60)
    assert admin.accepts(cloud.authenticate(ann.secret))


@pytest.mark.parametrize("is_changed", [False, True])
def test_tokens_from_before_accounts_were_followed(admin, store, own_slapd, ann, wait, is_changed):
    with store.identity.transaction() as unit:
        unit.erase(*unit.find(SeenAccount))
    if is_changed:
        time.sleep(1.05 - time.time() % 1)  # pwdChangedTime is in whole seconds
        own_slapd.change(dn("ann"), userPassword=[NEW])
    assert [admin.accepts(token) for token in ann.tokens] == [not is_changed] * 4


def test_nodes_whose_drivers_tell_more_and_less_share_tokens(cloud, admin, own_slapd, wait, monkeypatch):
    domain, tokens = point(admin, own_slapd), []
    for tell in (Driver.account_state, LdapDriver.account_state) * 2:
        monkeypatch.setattr(LdapDriver, "account_state", tell)
        wait(60)
        tokens.append(log_in(cloud, domain, "Ann"))
        assert all(map(admin.accepts, tokens))


def test_a_driver_that_tells_only_who_is_enabled(cloud, admin, own_slapd, wait, monkeypatch):
    monkeypatch.setattr(LdapDriver, "account_state", Driver.account_state)
    domain = point(admin, own_slapd, user_enabled_attribute="employeeType")
    token = log_in(cloud, domain, "Ann")
    for flag, is_good in (("TRUE", True), ("FALSE", False), ("TRUE", False)):
        own_slapd.change(dn("ann"), employeeType=[flag])
        wait(60)
        assert admin.accepts(token) == is_good
    assert admin.accepts(log_in(cloud, domain, "Ann", PASSWORD))
