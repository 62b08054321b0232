from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.delegation.scene import TRUSTS, by_name, in_seconds, password_of


@pytest.mark.parametrize("impersonation", [False, True])
def test_a_trustee_acts_through_a_trust(scene, impersonation):
    trust = scene.trust(impersonation=impersonation, purpose="backups")
    assert scene.lender.get(f"{TRUSTS}/{trust['id']}").json["trust"] == trust
    assert (trust["expires_at"], trust["remaining_uses"], trust["purpose"]) == (None, None, "backups")
    token = scene.use_trust(trust, status=201).json["token"]
    assert token["user"]["id"] == (scene.user if impersonation else scene.trustee)["id"]
    assert token["OS-TRUST:trust"] == {
        "id": trust["id"],
        "impersonation": impersonation,
        "trustor_user": {"id": scene.user["id"]},
        "trustee_user": {"id": scene.trustee["id"]},
    }


def test_a_trusts_roles_are_listed(scene, admin):
    trust, trustee = scene.trust(), scene.cloud.login(scene.trustee)
    member = admin.named("role", "member")
    assert trustee.get(trust["roles_links"]["self"]).json["roles"] == trust["roles"] == [member]
    assert trustee.get(f"{TRUSTS}/{trust['id']}/roles/{member['id']}").json["role"] == member
    trustee.head(f"{TRUSTS}/{trust['id']}/roles/{admin.named('role', 'admin')['id']}", status=404)


def test_a_token_from_a_trustees_token_keeps_its_end_and_its_chain(scene, admin):
    own = scene.cloud.login(scene.trustee)
    client = scene.client(scene.use_trust(scene.trust(), {"token": {"id": own.token}}))
    assert client.body["expires_at"] == own.body["expires_at"]
    assert client.body["audit_ids"][1] == own.body["audit_ids"][0]
    assert len(client.token) <= 255
    own.revoke(own)
    assert not admin.accepts(client)


def test_only_the_trustee_may_use_it(scene):
    trust = scene.trust()
    scene.use_trust(trust, password_of(scene.user), status=403)
    scene.use_trust({**trust, "id": "unknown"}, status=401)


def test_the_end_of_the_trustee_ends_an_impersonating_token(scene, admin):
    client = scene.client(scene.use_trust(scene.trust(impersonation=True)))
    for enabled in (False, True):
        admin.update("user", scene.trustee, enabled=enabled)
        assert not admin.accepts(client)


def test_a_trust_without_a_project_gives_an_unscoped_token(scene):
    token = scene.use_trust(scene.trust(project_id=None, roles=[], impersonation=True), status=201).json["token"]
    assert token["user"]["id"] == scene.user["id"]
    assert not token.keys() & {"project", "roles"}


def test_a_role_of_a_domain_lends_what_it_implies(scene, admin):
    local, implied = admin.create("role", domain_id=scene.project["domain_id"]), admin.create("role")
    admin.put(f"/v3/roles/{local['id']}/implies/{implied['id']}")
    admin.grant(local, user=scene.user, project=scene.project)
    client = scene.client(scene.use_trust(scene.trust(roles=by_name(local["name"]))))
    assert admin.roles_of(client) == {implied["name"]}


def test_uses_are_counted_and_the_last_token_stays_valid(scene, admin):
    trust = scene.trust(remaining_uses=2)
    path = f"{TRUSTS}/{trust['id']}"
    scene.use_trust(trust, password_of(scene.user), status=403)
    scene.use_trust(trust, status=201)
    assert scene.lender.get(path).json["trust"]["remaining_uses"] == 1
    last = scene.client(scene.use_trust(trust))
    scene.use_trust(trust, status=401)
    scene.lender.get(path, status=404)
    assert admin.get(TRUSTS).json["trusts"] == []
    assert admin.accepts(last)
    scene.lender.delete(path)
    assert not admin.accepts(last)


def test_logins_at_once_get_no_extra_use(scene):
    trust = scene.trust(remaining_uses=3)
    with ThreadPoolExecutor(4) as pool:
        statuses = sorted(pool.map(lambda _: scene.use_trust(trust).status_int, range(8)))
    assert statuses == [201] * 3 + [401] * 5


def test_a_faulty_trust_is_refused(scene, store):
    cases = [
        ({"expires_at": "soon"}, 400, "expires_at"),
        ({"expires_at": "2014-12-30T23:59:59.999999Z"}, 400, "expires_at"),
        ({"expires_at": "9999-12-31T23:59:59-12:00"}, 400, "expires_at"),
        ({"remaining_uses": 0}, 400, "remaining_uses"),
        ({"remaining_uses": 1, "allow_redelegation": True}, 400, "remaining_uses"),
        ({"impersonation": "no"}, 400, "impersonation"),
        ({"roles": [{}]}, 400, "roles.0"),
        ({"roles": []}, 403, "role"),
        ({"allow_redelegation": True, "redelegation_count": 4}, 403, "redelegation_count"),
        ({"trustor_user_id": scene.trustee["id"]}, 403, "not authorized"),
        ({"roles": by_name("admin")}, 404, "no role"),
        ({"roles": by_name("unknown")}, 404, "unknown"),
        ({"project_id": None}, 404, "no role"),
        ({"project_id": "unknown"}, 404, "project"),
        ({"trustee_user_id": "unknown"}, 404, "user"),
    ]
    before = store.contents()
    for attributes, status, cause in cases:
        assert cause in scene.trust(status=status, **attributes)["message"]
    assert store.contents() == before


def test_an_expiry_reads_alike_in_every_spelling(scene):
    for spelling in ("2099-01-02T03:04:05", "2099-01-02t03:04:05z", "2099-01-02 05:04:05.0+02:00", "20990102T030405Z"):
        assert scene.trust(expires_at=spelling)["expires_at"] == "2099-01-02T03:04:05.000000Z"


def test_each_party_lists_its_own_trusts_alone(scene):
    trust, trustee = scene.trust(), scene.cloud.login(scene.trustee)
    stranger = scene.cloud.persona("member", project=scene.project)
    assert scene.lender.get(f"{TRUSTS}?trustor_user_id={scene.user['id']}").json["trusts"] == [trust]
    assert trustee.get(f"{TRUSTS}?trustee_user_id={scene.trustee['id']}").json["trusts"] == [trust]
    for path in (TRUSTS, f"{TRUSTS}?trustor_user_id={scene.user['id']}", f"{TRUSTS}/{trust['id']}"):
        stranger.get(path, status=403)
    trustee.delete(f"{TRUSTS}/{trust['id']}", status=403)


def test_an_impersonating_token_reaches_its_own_trust_alone(scene):
    own, other = scene.trust(impersonation=True), scene.trust()
    client = scene.client(scene.use_trust(own))
    assert client.get(f"{TRUSTS}?trustor_user_id={scene.user['id']}").json["trusts"] == [own]
    client.get(f"{TRUSTS}/{other['id']}", status=403)
    client.delete(f"{TRUSTS}/{other['id']}", status=403)
    client.delete(f"{TRUSTS}/{own['id']}", status=204)


@pytest.mark.parametrize("impersonation", [False, True])
def test_a_trust_is_passed_on_three_times_at_most(scene, admin, impersonation):
    chain, client = [], scene.lender
    for _ in range(4):
        attributes = {"impersonation": impersonation, "trustee_user_id": admin.create("user")["id"]}
        chain.append(scene.trust(by=client, allow_redelegation=True, **attributes))
        client = scene.client(scene.use_trust(chain[-1]))
    assert [trust["redelegation_count"] for trust in chain] == [3, 2, 1, 0]
    assert chain[3]["redelegated_trust_id"] == chain[2]["id"]
    scene.trust(by=client, status=403)
    assert admin.accepts(client)
    admin.update("user", {"id": chain[1]["trustee_user_id"]}, enabled=False)
    assert not admin.accepts(client)
    scene.lender.delete(f"{TRUSTS}/{chain[0]['id']}")
    assert admin.get(TRUSTS).json["trusts"] == []


def test_a_trust_that_is_passed_on_only_narrows(scene):
    parent = scene.trust(allow_redelegation=True, roles=by_name("reader"), expires_at=in_seconds(300))
    client = scene.client(scene.use_trust(parent))
    for wider in (
        {"roles": by_name("member")},
        {"project_id": scene.other_project()["id"]},
        {"expires_at": in_seconds(600)},
        {"impersonation": True},
        {"remaining_uses": 1},
        {"allow_redelegation": True, "redelegation_count": 3},
    ):
        assert (
            next(reversed(wider))
            in scene.trust(by=client, status=403, **{"roles": by_name("reader"), **wider})["message"]
        )
    assert scene.trust(by=client, roles=by_name("reader"))["expires_at"] == parent["expires_at"]


def test_a_trust_that_is_passed_on_ends_when_its_parent_stops_implying_its_role(scene, admin):
    prior = admin.create("role")
    rule = f"/v3/roles/{prior['id']}/implies/{admin.named('role', 'member')['id']}"
    admin.put(rule)
    admin.grant(prior, user=scene.user, project=scene.project)
    parent = scene.trust(allow_redelegation=True, roles=[{"id": prior["id"]}])
    client = scene.client(scene.use_trust(scene.trust(by=scene.client(scene.use_trust(parent)))))
    admin.delete(rule)
    assert not admin.accepts(client)
