"""What must hold for every kind of delegation: each test runs once for each row of KINDS."""

import pytest

from pyramid_identity.core.upkeep import rotation
from tests.delegation.scene import (
    LOGIN,
    OAUTH1,
    TRUSTS,
    Scene,
    basic,
    by_name,
    ec2_request,
    in_seconds,
    oauth1_headers,
    password_of,
)
from tests.support.client import Client, login_body


class Loan:
    """`path` is its record's. `log_in()` gives a response; `identity` and `headers()` are its part of a v3 login."""

    def __init__(self, scene, path, log_in, identity=None, headers=dict, scope=None, expires_at=None):
        self.scene, self.path, self.log_in, self.expires_at = scene, path, log_in, expires_at
        self.identity, self.headers, self.scope = identity, headers, scope

    def client(self):
        return self.scene.client(self.log_in())

    def is_refused(self):
        return self.log_in().status_int in (401, 403, 404)


def trust(scene, roles, **attributes):
    made = scene.trust(roles=by_name(*roles), expires_at=in_seconds(300), **attributes)
    identity, scope = password_of({"id": made["trustee_user_id"]}), {"OS-TRUST:trust": {"id": made["id"]}}
    path = f"{TRUSTS}/{made['id']}"
    return Loan(scene, path, lambda: scene.use_trust(made), identity, scope=scope, expires_at=made["expires_at"])


def impersonation(scene, roles):
    return trust(scene, roles, impersonation=True)


def redelegation(scene, roles):
    first = trust(scene, roles, allow_redelegation=True)
    second = scene.trust(by=first.client(), roles=by_name(*roles), trustee_user_id=scene.admin.create("user")["id"])
    identity, scope = password_of({"id": second["trustee_user_id"]}), {"OS-TRUST:trust": {"id": second["id"]}}
    return Loan(scene, first.path, lambda: scene.use_trust(second), identity, scope=scope, expires_at=first.expires_at)


def application_credential(scene, roles):
    expires_at = in_seconds(300)
    made = scene.credential(roles=by_name(*roles), expires_at=expires_at)
    identity = {"application_credential": {"id": made["id"], "secret": made["secret"]}}
    path = f"{scene.home}/application_credentials/{made['id']}"
    return Loan(scene, path, lambda: scene.use_credential(made), identity, expires_at=expires_at)


def oauth2(scene, roles):
    loan = application_credential(scene, roles)
    loan.log_in = lambda: scene.oauth2(headers=basic(**loan.identity["application_credential"]))
    return loan


def oauth1(scene, roles):
    token = scene.access_token(roles)
    return Loan(
        scene,
        f"{scene.home}/OS-OAUTH1/access_tokens/{token['oauth_token']}",
        lambda: scene.use_access_token(token),
        {"oauth1": {}},
        lambda: oauth1_headers(LOGIN, scene.consumer, token),
        expires_at=token["oauth_expires_at"],
    )


def ec2(scene, roles):
    """A key lends every role, and does not expire."""
    key = scene.ec2_key()
    path = f"{scene.home}/credentials/OS-EC2/{key['access']}"
    return Loan(scene, path, lambda: scene.check_ec2(ec2_request(key)), {"ec2credential": ec2_request(key)})


KINDS = [trust, impersonation, redelegation, application_credential, oauth2, oauth1, ec2]


@pytest.fixture(params=KINDS, ids=lambda kind: kind.__name__)
def kind(request):
    return request.param


@pytest.fixture
def loan(kind, scene):
    return kind(scene, ["member"])


def test_a_token_has_the_lent_roles_on_the_one_project(kind, scene):
    scene.other_project()
    client = kind(scene, ["reader"]).client()
    assert scene.admin.validate(client).json["token"]["project"]["id"] == scene.project["id"]
    assert scene.admin.roles_of(client) == ({"member", "reader"} if kind is ec2 else {"reader"})
    assert len(client.token) <= 255


def test_a_token_does_not_outlive_its_delegation(loan, admin, wait):
    client = loan.client()
    if loan.expires_at:
        assert admin.validate(client).json["token"]["expires_at"] <= loan.expires_at
    wait(2 * 86_400)
    loan.scene.admin = loan.scene.cloud.login(admin.body["user"], system=True)
    assert not loan.scene.admin.accepts(client)
    assert loan.is_refused()


def test_a_token_cannot_be_rescoped(loan, scene):
    client = loan.client()
    for scope in ({}, {"project": scene.project}, {"project": scene.other_project()}, {"scope": "unscoped"}):
        scene.cloud.rescope(client, status=403, **scope)
    scene.use_trust(scene.trust(trustee_user_id=scene.user["id"]), {"token": {"id": client.token}}, status=403)


def test_every_method_of_a_login_names_one_user_and_keeps_its_limits(loan, scene):
    def log_in(more, **scope):
        body = login_body(loan.identity | more, **(scope or {"scope": loan.scope}))
        return scene.anonymous.post(LOGIN, body, headers=loan.headers(), status="*")

    assert log_in({"token": {"id": scene.admin.token}}).status_int == 401
    widened = log_in({"token": {"id": scene.lender.token}}, project=scene.other_project())
    assert widened.status_int == 401 or widened.json["token"]["project"]["id"] == scene.project["id"]


def test_disabling_ends_a_token_for_good(loan, scene, admin):
    domains = [("domain", {"id": owner["domain_id"]}) for owner in (scene.user, scene.project)]
    for target in (*domains, ("project", scene.project), ("user", scene.user)):
        client = loan.client()
        assert admin.accepts(client)
        admin.update(*target, enabled=False)
        assert not admin.accepts(client), target
        assert loan.is_refused(), target
        admin.update(*target, enabled=True)
        assert not admin.accepts(client), target


def test_a_new_password_ends_a_token_on_every_node(loan, scene, deploy):
    other, client = deploy({"identity.admin_scope": "global"}).admin, loan.client()
    assert other.accepts(client)
    scene.admin.update("user", scene.user, password="another-one-7")
    assert not other.accepts(client)
    assert other.accepts(loan.client())


@pytest.mark.parametrize("what", ["delegation", "user", "project"])
def test_deleting_ends_a_token(loan, scene, admin, what):
    client = loan.client()
    assert admin.accepts(client)
    admin.delete({"delegation": loan.path, "user": scene.home, "project": f"/v3/projects/{scene.project['id']}"}[what])
    assert not admin.accepts(client)
    assert loan.is_refused()


def test_a_role_that_the_lender_loses_is_gone(kind, scene, admin):
    def roles_left():
        return admin.roles_of(client) if admin.accepts(client) else set()

    extra, group = admin.create("role"), admin.create("group")
    admin.put(f"/v3/groups/{group['id']}/users/{scene.user['id']}")
    through_group = admin.grant(extra, group=group, project=scene.project)
    loan = kind(scene, ["member", extra["name"]])
    client = loan.client()
    assert roles_left() == {"member", "reader", extra["name"]}
    admin.delete(through_group)
    # A trust is all or nothing.
    assert roles_left() == (set() if loan.scope else {"member", "reader"})
    admin.delete(scene.grant)
    assert loan.is_refused()
    admin.put(scene.grant)
    admin.put(through_group)
    assert not admin.accepts(client)


@pytest.mark.parametrize("way", ["grant", "group", "rule", "domain role"])
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind is not ec2])
def test_a_token_that_died_with_a_role_stays_dead_when_the_role_is_back(kind, way, scene, admin):
    """The lender keeps another role all along, and so its own token."""
    lost, group = admin.create("role"), admin.create("group")
    prior = admin.create("role", domain_id=scene.project["domain_id"] if way == "domain role" else None)
    rule = f"/v3/roles/{prior['id']}/implies/{lost['id']}"
    admin.put(rule)
    admin.put(f"/v3/groups/{group['id']}/users/{scene.user['id']}")
    grant = admin.grant(prior, group=group, project=scene.project)
    scene.lender = scene.cloud.login(scene.user, project=scene.project)
    loan = kind(scene, [lost["name"]])
    client, unrelated = loan.client(), kind(scene, ["reader"]).client()
    admin.delete({"grant": grant, "group": f"/v3/groups/{group['id']}"}.get(way, rule))
    assert not admin.accepts(client)
    admin.grant(lost, user=scene.user, project=scene.project)
    assert [admin.accepts(each) for each in (client, unrelated, scene.lender, loan.client())] == [False, *[True] * 3]


def test_a_trusts_token_stays_dead_when_one_of_its_roles_is_back(scene, admin):
    extra = admin.create("role")
    grant = admin.grant(extra, user=scene.user, project=scene.project)
    whole, partial = (kind(scene, ["member", extra["name"]]).client() for kind in (trust, application_credential))
    admin.delete(grant)
    admin.put(grant)
    assert [admin.accepts(whole), admin.accepts(partial)] == [False, True]


def test_a_revoked_token_stays_revoked_in_any_spelling(loan, admin):
    client, sibling = loan.client(), loan.client()
    admin.revoke(client)
    text = client.token
    for spelling in (text, f"{text}=", f"{text}==", f"{text}%3D", f"%{ord(text[0]):X}{text[1:]}"):
        assert not admin.accepts(spelling)
        Client(admin.app, spelling).get("/v3/auth/catalog", status=401)
    assert admin.accepts(sibling)


def test_v2_is_no_way_round(kind, cloud, admin):
    scene = Scene(cloud, domain_id="default")
    client, elsewhere = kind(scene, ["member"]).client(), scene.other_project()
    rescoping = {"auth": {"token": {"id": client.token}, "tenantId": elsewhere["id"]}}
    cloud.anonymous.post("/v2.0/tokens", rescoping, status=403)
    client.post(f"/v2.0/users/{scene.user['id']}/credentials/OS-EC2", {"tenant_id": elsewhere["id"]}, status=403)
    assert elsewhere["id"] not in client.get("/v2.0/tenants", status=[200, 403]).text
    admin.delete(f"/v2.0/tokens/{client.token}")
    assert not admin.accepts(client)


def test_delegations_and_revocations_outlast_a_rotation_of_keys(loan, admin, store):
    revoked, kept = loan.client(), loan.client()
    admin.revoke(revoked)
    rotation.rotate_token_key(store.identity)
    rotation.rotate_credential_key(store.identity)
    assert [admin.accepts(client) for client in (revoked, kept, loan.client())] == [False, True, True]


def test_a_token_neither_makes_nor_reads_other_credentials_even_as_an_admin(kind, deploy, store):
    scene = Scene(deploy({"identity.admin_scope": "global"}), role="admin")
    client, key, request_token = kind(scene, ["admin"]).client(), scene.ec2_key(), scene.request_token()
    (stored, *_) = scene.lender.get("/v3/credentials").json["credentials"]
    elsewhere, trustee, before = scene.other_project(), scene.trustee, store.contents()
    scene.credential(by=client, status=403)
    scene.trust(by=client, trustee_user_id=trustee["id"], project_id=elsewhere["id"], status=403)
    scene.authorize(request_token, by=client, status=403)
    client.post(f"{scene.home}/credentials/OS-EC2", {"tenant_id": scene.project["id"]}, status=403)
    client.get(f"{scene.home}/credentials/OS-EC2/{key['access']}", status=403)
    client.get(f"{scene.home}/credentials/OS-EC2", status=403)
    client.get(f"{scene.home}/OS-OAUTH1/access_tokens", status=403)
    totp = {"user_id": scene.user["id"], "type": "totp", "blob": "GEZDGNBVGY3TQOJQ"}
    client.post("/v3/credentials", {"credential": totp}, status=403)
    client.get(f"/v3/credentials/{stored['id']}", status=403)
    client.patch(f"/v3/credentials/{stored['id']}", {"credential": {"blob": "mine"}}, status=403)
    assert not client.get("/v3/credentials", status=[200, 403]).json.get("credentials")
    assert store.contents() == before


def test_a_token_does_not_see_the_lenders_other_projects(loan, scene):
    elsewhere, client = scene.other_project(parent_id=scene.project["id"]), loan.client()
    subtree = f"/v3/projects/{scene.project['id']}?subtree_as_list"
    assert elsewhere["id"] in scene.lender.get(subtree).text
    assignments = f"/v3/role_assignments?user.id={scene.user['id']}"
    for path in ("/v3/auth/projects", f"{scene.home}/projects", assignments, subtree):
        assert elsewhere["id"] not in client.get(path, status=[200, 403]).text


def test_a_delegation_cannot_be_changed(loan, scene, admin):
    before = admin.get(loan.path).json
    ((name, _),) = before.items()
    for method in ("PATCH", "PUT"):
        admin.request(method, loan.path, {name: {"project_id": scene.project["id"]}}, status=405)
    assert admin.get(loan.path).json == before


def test_a_warm_validation_is_one_read_of_the_store(loan, admin, store_calls):
    client = loan.client()
    admin.validate(client)
    store_calls.clear()
    admin.validate(client)
    assert store_calls == ["revision"]


def test_a_login_that_is_not_listed_is_off(scene, deploy):
    loans = {kind: kind(scene, ["member"]) for kind in (application_credential, oauth2, oauth1, ec2)}
    plain = deploy({"identity.auth.methods": "password token"})
    scene.admin, scene.anonymous = plain.admin, plain.anonymous
    assert [loan.log_in().status_int for loan in loans.values()] == [401, 503, 401, 503]
    scene.signed_post(f"{OAUTH1}/request_token", headers={"Requested-Project-Id": scene.project["id"]}, status=503)
