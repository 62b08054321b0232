"""What holds under any file: each operation with a rule for nobody, and with one for everybody."""

import pytest

from pyramid_identity.features.federation.records import Link
from pyramid_identity.features.policy import review
from tests.access.test_routes import Operation, Trial
from tests.delegation import test_guarantees as guarantees
from tests.delegation.scene import Scene, ec2_request
from tests.support import federated


def ruled_operations():
    routes = review.routes()
    return [
        Operation(method, route.template) for route in routes for method, each in route.operations.items() if each.rule
    ]


@pytest.fixture
def loosest(uniformly):
    return uniformly("not !")  # as in Keystone, "@" would leave trusts to their parties


@pytest.fixture
def trial(cloud, store):
    return Trial(cloud, store)


def test_every_operation_that_needs_a_token_has_a_rule():
    routes = review.routes()
    without = [
        f"{method} {route.template}"
        for route in routes
        for method, each in route.operations.items()
        if not (each.rule or route.is_public(each))
    ]
    assert without == ["PATCH /v2.0/OS-KSCRUD/users/{user_id}"]  # as in v3, the old password is its proof


def test_a_rule_for_nobody_closes_its_operation_in_both_versions(trial, uniformly, store):
    trial.app, before = uniformly("!").app.app, store.contents()
    answers = {each: trial.send("admin project admin", each) for each in ruled_operations()}
    listed = answers.pop(("GET", "/v2.0/users/{user_id}/roleRefs"))
    assert listed.json["roleRefs"] == []
    assert {each: answer.status_int for each, answer in answers.items() if answer.status_int != 403} == {}
    assert store.contents() == before


def test_a_rule_for_everybody_opens_its_operation_but_for_what_no_rule_gives(trial, loosest):
    trial.app, refused = loosest.app.app, set()
    for operation in ruled_operations():
        if operation != ("DELETE", "/v3/auth/tokens"):  # whoever holds a token is its user there
            assert trial.send("stranger", operation).status_int == 401, operation
        status = trial.send("unscoped", operation, undo=True).status_int
        assert status < 500, operation
        if status in (401, 403):
            refused.add(" ".join(operation))
    assert refused == {
        "POST /v3/ec2tokens",
        "POST /v3/s3tokens",
        "POST /v3/OS-TRUST/trusts",  # in another's name, as are the next two
        "POST /v3/users/{user_id}/application_credentials",
        "PUT /v3/OS-OAUTH1/authorize/{request_token_id}",
        "GET /v3/auth/catalog",  # it has none
        "DELETE /v3/domains/{domain_id}",  # it is enabled
    }


@pytest.mark.parametrize("scope", ["unscoped", "system", "domain"])
def test_an_application_credential_still_needs_a_project(loosest, scope):
    places = {"system": {}, "domain": {"domain": {"id": "default"}}}
    client = (
        loosest.persona("member", **places[scope]) if scope in places else loosest.login(loosest.admin.create("user"))
    )
    path = f"/v3/users/{client.body['user']['id']}/application_credentials"
    client.post(path, {"application_credential": {"name": "app"}}, status=[400, 403])


@pytest.mark.parametrize("kind", guarantees.KINDS, ids=lambda kind: kind.__name__)
def test_no_rule_lets_a_delegation_outgrow_itself(kind, loosest, store):
    guarantees.test_a_token_neither_makes_nor_reads_other_credentials_even_as_an_admin(kind, lambda _: loosest, store)
    scene = Scene(loosest, domain_id="default")
    loan = kind(scene, ["member"])
    guarantees.test_a_token_cannot_be_rescoped(loan, scene)
    client = loan.client()
    user_id, password = scene.admin.validate(client).json["token"]["user"]["id"], {"password": "another-one-7"}
    client.patch(f"/v3/users/{user_id}", {"user": password}, status=403)
    client.put(f"/v2.0/users/{user_id}/OS-KSADM/password", {"user": password}, status=403)
    client.post(f"/v2.0/users/{user_id}/credentials/OS-EC2", {"tenant_id": scene.project["id"]}, status=403)
    client.post(f"/v2.0/users/{user_id}/OS-KSADM/credentials", {"certCredentials": {"key": "x"}}, status=403)
    elsewhere = scene.admin.create("project")
    scene.admin.grant("member", user={"id": user_id}, project=elsewhere)
    for path in ("/v3/auth/projects", f"/v3/users/{user_id}/projects"):
        assert elsewhere["id"] not in client.get(path, status=[200, 403]).text


def test_no_rule_lets_a_user_turn_a_signature_into_a_token(loosest):
    scene = Scene(loosest)
    signed = ec2_request(scene.ec2_key())
    scene.lender.post("/v3/ec2tokens", {"credentials": signed}, status=403)
    scene.check_ec2(signed, status=200)


def test_no_rule_gives_a_providers_user_a_password(loosest, store):
    admin = loosest.admin
    federated.register(admin, "idp", domain_id="default")
    user, local = admin.create("user", password=None), admin.create("user")
    with store.identity.transaction() as unit:
        unit.insert(Link.of("idp", "openid", "kim", user["id"], is_ephemeral=True))
    client, password = loosest.login(admin.create("user")), {"password": "another-one-7"}
    for whom, status in ((user, 403), (local, 200)):
        home = f"/users/{whom['id']}"
        client.patch(f"/v3{home}", {"user": password}, status=status)
        client.put(f"/v2.0{home}/OS-KSADM/password", {"user": password}, status=status)
        path = f"/v2.0{home}/OS-KSADM/credentials/passwordCredentials"
        client.post(path, {"passwordCredentials": password}, status=status)
