"""Where a provider's users and tokens meet the rest of the service."""

import base64
import time

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from tests.delegation.scene import LOGIN, Scene, by_name, ec2_request
from tests.federation import test_logins
from tests.federation.test_logins import IN_DEFAULT, PROVIDER, WITH_GROUPS, Campus, node, rules, user_id
from tests.support.client import PASSWORD, Client, login_body
from tests.support.federated import BASE, register

RECEIPT = "Openstack-Auth-Receipt"
SECRET = b"twenty bytes of key!"
# One set of settings, since each takes an application of its own.
STRICT = {
    "identity.admin_scope": "confined",
    "identity.auth.methods": "password token totp",
    "identity.federation.dashboards": "https://dashboard.example/",
    "identity.user.inactive_days": "30",
}
cloud, later = test_logins.cloud, test_logins.later


def groups_of(client):
    return [each["id"] for each in client.body["user"]["OS-FEDERATION"]["groups"]]


def test_a_newcomer_is_not_inactive_however_long_the_rule_has_run(deploy, later):
    cloud = node(deploy, STRICT)
    campus = Campus(cloud)
    campus.enter("early")
    later(31 * 24 * 60)
    campus.enter("early", status=401)
    assert user_id(campus.enter("new")) == user_id(campus.enter("new"))


def test_a_proxys_empty_list_of_groups_is_a_login_without_any(cloud):
    campus = Campus(cloud, authorization_ttl=60)
    lent = cloud.authenticate(campus.credential(campus.at_work()))
    assert groups_of(campus.enter(groups="")) == [] and not cloud.admin.accepts(lent)


def test_a_group_that_the_provider_drops_does_not_last_through_its_other_protocol(cloud):
    campus = Campus(cloud, authorization_ttl=60)
    cloud.admin.put(f"{PROVIDER}/protocols/saml2", {"protocol": {"mapping_id": "uni"}})
    credential = campus.credential(campus.at_work())
    lent = cloud.authenticate(credential)
    campus.enter(protocol="saml2")
    assert cloud.admin.accepts(lent)
    cloud.rescope(campus.enter(groups="none", protocol="saml2"), project=campus.project, status=401)
    cloud.authenticate(credential, status=401)
    campus.enter()
    assert cloud.admin.accepts(cloud.authenticate(credential)) and not cloud.admin.accepts(lent)


def test_a_mapping_may_name_a_role_of_the_users_domain_and_of_no_other(cloud):
    mapped = rules({"user": {"name": "{0}"}}, {"projects": [{"name": "lab", "roles": by_name("{1}")}]})
    campus = Campus(cloud, mapped)
    role = cloud.admin.create("role", name="tutor", domain_id=campus.provider["domain_id"])
    cloud.admin.create("role", name="foreign", domain_id="default")
    cloud.admin.put(f"/v3/roles/{role['id']}/implies/{cloud.admin.named('role', 'reader')['id']}")
    client = cloud.rescope(campus.enter(groups="tutor"), project=cloud.admin.named("project", "lab"))
    assert cloud.admin.roles_of(client) == {"reader"}
    campus.enter(groups="foreign", status=401)


def test_a_local_user_is_found_by_name_before_id(cloud):
    campus = Campus(cloud, rules({"user": {"name": "{0}", "id": "{1}", "type": "local", **IN_DEFAULT}}))
    user = cloud.admin.create("user", domain_id="default")
    assert user_id(campus.enter(user["name"], groups="an id at the provider")) == user["id"]


def test_a_local_users_id_does_not_lead_out_of_the_mappings_domain(cloud):
    domain = cloud.admin.create("domain")
    campus = Campus(cloud, rules({"user": {"id": "{0}", "type": "local", "domain": {"id": domain["id"]}}}))
    campus.enter(cloud.admin.create("user", domain_id=domain["id"])["id"])
    campus.enter(user_id(cloud.admin), status=401)


class Factors(Campus):
    """`kim` has an authenticator, and these rules."""

    def __init__(self, deploy, *factors):
        super().__init__(node(deploy, STRICT))
        self.user = self.enter().body["user"]
        blob = base64.b32encode(SECRET).decode()
        self.admin.create("credential", user_id=self.user["id"], type="totp", blob=blob)
        self.admin.update("user", self.user, options={"multi_factor_auth_rules": factors})

    def passcode(self, status, receipt=None):
        code = TOTP(SECRET, 6, SHA1(), 30).generate(time.time()).decode()
        body = login_body({"totp": {"user": {"id": self.user["id"], "passcode": code}}})
        return self.cloud.anonymous.post(LOGIN, body, headers={RECEIPT: receipt} if receipt else {}, status=status)


def test_a_rule_of_factors_may_be_met_by_a_protocol(deploy):
    Factors(deploy, ["password", "totp"], ["openid"]).at_work()


def test_a_passcode_alone_does_not_meet_a_rule_that_also_names_a_protocol(deploy):
    Factors(deploy, ["openid", "totp"]).passcode(401)


def test_a_receipt_carries_a_providers_word_to_the_next_factor(deploy):
    campus = Factors(deploy, ["openid", "totp"])
    answer = campus.passcode(201, campus.enter(groups="board", status=401).headers[RECEIPT])
    client = campus.cloud.rescope(Client(None, answer.headers["X-Subject-Token"]), project=campus.project)
    assert groups_of(client) == [campus.board["id"]] and "manager" in campus.admin.roles_of(client)


def test_a_local_users_receipt_ends_with_the_provider(deploy):
    campus = Factors(deploy, ["openid", "totp"])
    local = campus.admin.create("user", options={"multi_factor_auth_rules": [["openid", "password"]]})
    mapping = {"mapping": {"rules": rules({"user": {"id": "{0}", "type": "local"}})}}
    campus.admin.patch(f"{BASE}/mappings/uni", mapping)
    receipt = {RECEIPT: campus.enter(local["id"], status=401).headers[RECEIPT]}
    body = login_body({"password": {"user": {"id": local["id"], "password": PASSWORD}}})
    campus.cloud.anonymous.post(LOGIN, body, headers=receipt, status=201)
    campus.enable(False)
    campus.cloud.anonymous.post(LOGIN, body, headers=receipt, status=401)


def test_every_kind_of_delegation_follows_the_groups_and_the_provider(cloud):
    campus, scene = Campus(cloud, authorization_ttl=60), Scene(cloud)
    scene.lender, scene.project = campus.at_work(), campus.project
    scene.user, scene.home = scene.lender.body["user"], f"/v3/users/{user_id(scene.lender)}"
    credential, key, access = scene.credential(), scene.ec2_key(), scene.access_token()
    first = scene.client(scene.use_trust(scene.trust(allow_redelegation=True)))
    passed_on = scene.trust(by=first, trustee_user_id=cloud.admin.create("user")["id"])
    form = f"grant_type=client_credentials&client_id={credential['id']}&client_secret={credential['secret']}"
    ways = [
        lambda: scene.oauth2(form.encode()),
        lambda: scene.check_ec2(ec2_request(key)),
        lambda: scene.use_access_token(access),
        lambda: scene.use_trust(passed_on),
    ]
    for end in (lambda: campus.enter(groups="none"), lambda: campus.enable(False)):
        campus.enter()
        tokens = [scene.client(way()) for way in ways]
        assert all(map(cloud.admin.accepts, tokens))
        end()
        assert not any(map(cloud.admin.accepts, tokens)) and {way().status_int for way in ways} <= {401, 403}


def test_a_group_gives_the_system_a_domain_and_inherited_roles_until_it_is_deleted(cloud):
    campus, domain = Campus(cloud), cloud.admin.create("domain")
    project = cloud.admin.create("project", domain_id=domain["id"])
    cloud.admin.grant("reader", group=campus.staff)
    path = cloud.admin.grant("reader", group=campus.staff, domain=domain)
    cloud.admin.put(path.replace("/v3/", "/v3/OS-INHERIT/") + "/inherited_to_projects")
    unscoped = campus.enter()
    tokens = [cloud.rescope(unscoped, **at) for at in ({"system": True}, {"domain": domain}, {"project": project})]
    assert all(cloud.admin.roles_of(each) == {"reader"} and len(each.token) <= 255 for each in tokens)
    cloud.admin.delete(f"/v3/groups/{campus.staff['id']}")
    assert not any(map(cloud.admin.accepts, tokens))


def test_a_deleted_user_comes_back_with_its_id_and_without_its_tokens(cloud):
    campus = Campus(cloud)
    old = campus.at_work()
    cloud.admin.delete(f"/v3/users/{user_id(old)}")
    assert user_id(campus.at_work()) == user_id(old) and not cloud.admin.accepts(old)


def test_a_domains_admin_cannot_take_over_a_user_whose_groups_reach_further_now_or_at_a_later_login(deploy):
    cloud = node(deploy, STRICT)
    campus = Campus(cloud)
    steward = cloud.persona("admin", domain={"id": campus.provider["domain_id"]})
    for name, groups, status in (("kim", "staff", 403), ("lee", "none", 200)):
        id = user_id(campus.enter(name, groups))
        steward.patch(f"/v3/users/{id}", {"user": {"password": PASSWORD}}, status=403)
        steward.post("/v3/credentials", {"credential": {"user_id": id, "type": "totp", "blob": "A" * 32}}, status=403)
        steward.patch(f"/v3/users/{id}", {"user": {"enabled": False}}, status=status)


def test_only_the_clouds_admins_change_the_name_or_address_by_which_a_login_may_find_a_providers_user(deploy):
    cloud = node(deploy, STRICT)
    campus = Campus(cloud)
    steward = cloud.persona("manager", domain={"id": campus.provider["domain_id"]})
    user = campus.enter("lee", "none").body["user"]
    for change in ({"name": "the manager's own"}, {"email": "manager@example.org"}):
        steward.patch(f"/v3/users/{user['id']}", {"user": change}, status=403)
    assert campus.enter("lee", "none").body["user"] == user
    steward.update("user", user, name="lee", email="", description="As a dashboard's form sends it")
    steward.update("user", steward.create("user", domain_id=campus.provider["domain_id"]), name="local")
    cloud.admin.update("user", user, name="Lee Ng")
    assert campus.enter("lee", "none").body["user"] == user | {"name": "Lee Ng"}


def test_a_user_that_was_moved_to_another_provider_can_lend_until_that_one_ends_too(cloud):
    campus = Campus(cloud)
    register(cloud.admin, "other", WITH_GROUPS, authorization_ttl=60)
    subject = [{"protocol_id": "openid", "unique_id": "kim"}]
    both = [{"idp_id": id, "protocols": subject} for id in ("uni", "other")]
    cloud.admin.update("user", campus.enter().body["user"], federated=both)
    cloud.admin.delete(PROVIDER)
    client = campus.at_work(provider="other")
    cloud.admin.grant("member", user=client.body["user"], project=campus.project)  # so no group explains the end
    credential = campus.credential(client)
    lent = cloud.authenticate(credential)
    cloud.admin.delete(f"{BASE}/identity_providers/other")
    assert not cloud.admin.accepts(lent)
    cloud.authenticate(credential, status=401)


def test_a_browser_that_needs_another_factor_gets_no_token_and_the_log_says_why(deploy, caplog):
    campus = Factors(deploy, ["openid", "totp"])
    path = f"/v3/auth/OS-FEDERATION/websso/openid?origin={STRICT['identity.federation.dashboards']}"
    campus.cloud.anonymous.get(path, headers={"OIDC-sub": "kim", "OIDC-groups": "staff"}, status=401)
    assert "by 'openid': This user must log in with openid and totp" in caplog.text
