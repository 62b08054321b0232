"""The records of OS-FEDERATION, a user's `federated`, and asserted groups in lists."""

import pytest

from tests.federation.test_logins import PROVIDER, WITH_GROUPS, Campus, cloud, later, user_id  # noqa: F401
from tests.support.federated import BASE, BY_SUBJECT, register

# ruff: noqa: F811

PROVIDERS = f"{BASE}/identity_providers"


def message(response):
    return response.json["error"]["message"]


def linked(*unique_ids, provider="uni"):
    return [{"idp_id": provider, "protocols": [{"protocol_id": "openid", "unique_id": id} for id in unique_ids]}]


def test_a_provider_gets_a_domain_and_shares_neither_id_nor_remote_id(admin, store):
    made = register(admin, "uni", remote_ids=["b", "a"])
    assert made["remote_ids"] == ["a", "b"]
    assert "uni" in admin.get(f"/v3/domains/{made['domain_id']}").json["domain"]["description"]
    register(admin, "other", enabled=False)
    before = store.contents()
    for id, attributes, status in (
        ("UNI", {}, 409),
        ("new", {"remote_ids": ["a"]}, 409),
        ("new", {"domain_id": admin.body["project"]["id"]}, 404),
        ("x" * 65, {}, 400),
        ("a%0Ab", {}, 400),
    ):
        admin.put(f"{PROVIDERS}/{id}", {"identity_provider": attributes}, status=status)
    admin.patch(f"{PROVIDERS}/other", {"identity_provider": {"remote_ids": ["b"]}}, status=409)
    admin.patch(PROVIDER, {"identity_provider": {"domain_id": "default"}}, status=400)
    assert store.contents() == before
    assert admin.patch(PROVIDER, {"identity_provider": made}).json["identity_provider"] == made
    for query in ("enabled=true", "id=uni", "marker=other"):
        assert admin.get(f"{PROVIDERS}?{query}").json["identity_providers"] == [made]


def test_protocols_are_paged_by_name(admin):
    register(admin, "uni")
    for name in ("saml2", "a b", "mapped"):
        admin.put(f"{PROVIDER}/protocols/{name.replace(' ', '%20')}", {"protocol": {"mapping_id": "uni"}})
    first = admin.get(f"{PROVIDER}/protocols?limit=3").json
    found = first["protocols"] + admin.get(first["links"]["next"]).json["protocols"]
    assert [admin.get(each["links"]["self"]).json["protocol"]["id"] for each in found] == [
        *("a b", "mapped", "openid", "saml2")
    ]


def test_a_mapping_is_checked_when_stored_and_keeps_its_schema_version(admin):
    register(admin, "uni", schema_version="3.0")
    faulty = [{"local": [{"user": {"name": "{1}"}}], "remote": [{"type": "uid"}]}]
    for method, id in (("PUT", "new"), ("PATCH", "uni")):
        refusal = admin.request(method, f"{BASE}/mappings/{id}", {"mapping": {"rules": faulty}}, status=400)
        assert "rules.0.local.0.user.name uses {1}" in message(refusal)
    changed = admin.patch(f"{BASE}/mappings/uni", {"mapping": {"rules": BY_SUBJECT * 2, "schema_version": None}})
    assert (changed.json["mapping"]["rules"], changed.json["mapping"]["schema_version"]) == (BY_SUBJECT * 2, "3.0")
    admin.put(f"{BASE}/mappings/new", {"mapping": {"rules": BY_SUBJECT, "schema_version": "4.0"}}, status=400)


def test_deleting_a_providers_domain_ends_its_tokens_and_groups_for_good(cloud):
    rules = [{"local": [{"user": {"name": "{0}", "domain": {"id": "default"}}}], "remote": [{"type": "OIDC-sub"}]}]
    rules[0]["local"].append({"group": {"name": "staff", "domain": {"id": "default"}}})
    campus, admin = Campus(cloud, rules, authorization_ttl=60), cloud.admin
    kim = campus.at_work()
    admin.update("domain", {"id": campus.provider["domain_id"]}, enabled=False)
    admin.delete(f"/v3/domains/{campus.provider['domain_id']}")
    admin.get(PROVIDER, status=404)
    admin.delete(f"{BASE}/mappings/uni")
    register(admin, "uni", rules)
    assert not admin.accepts(kim)
    admin.get(f"/v3/users/{user_id(kim)}", status=404)
    assert admin.get(f"/v3/groups/{campus.staff['id']}/users").json["users"] == []


@pytest.mark.parametrize("writes_per_step", [1, 2000])
def test_a_provider_inherits_nobody_from_an_earlier_one_with_its_id(cloud, monkeypatch, writes_per_step):
    monkeypatch.setattr("pyramid_identity.core.access.deletion.WRITES_PER_STEP", writes_per_step)
    campus, admin = Campus(cloud, domain_id="default"), cloud.admin
    admin.put(f"{PROVIDER}/protocols/saml2", {"protocol": {"mapping_id": "uni"}})
    kim, local = campus.enter(protocol="saml2").body["user"], admin.create("user", federated=linked("lee"))
    admin.grant("member", user=kim, project=campus.project)
    credential = campus.credential(campus.at_work())
    admin.delete(PROVIDER)
    admin.delete(f"{BASE}/mappings/uni")
    register(admin, "uni", WITH_GROUPS, domain_id="default")
    cloud.rescope(campus.enter(groups="none"), project=campus.project, status=401)
    cloud.authenticate(credential, status=401)
    assert user_id(campus.enter("lee")) != user_id(cloud.login(local))


def test_lasting_groups_show_in_lists_and_follow_the_providers_time(cloud, later):
    campus, admin = Campus(cloud, authorization_ttl=30), cloud.admin
    kim, members = campus.at_work(), f"/v3/groups/{campus.staff['id']}/users"
    credential, others = campus.credential(kim), [admin.create("user")["id"], user_id(campus.enter("lee"))]
    for id in others:
        admin.put(f"{members}/{id}")

    def end():
        return [each["membership_expires_at"] for each in admin.get(f"/v3/users/{user_id(kim)}/groups").json["groups"]]

    def set_time(minutes):
        admin.patch(PROVIDER, {"identity_provider": {"authorization_ttl": minutes}})

    page = admin.get(f"{members}?limit=2").json
    listed = page["users"] + admin.get(page["links"]["next"]).json["users"]
    assert [each["id"] for each in listed] == sorted([user_id(kim), *others])
    assert admin.get(f"/v3/users/{others[1]}/groups").json["groups"][0]["membership_expires_at"] is None
    admin.head(f"{members}/{user_id(kim)}", status=204)
    admin.delete(f"{members}/{user_id(kim)}", status=404)
    first = end()
    set_time(50)
    assert end() > first
    later(40)
    job = cloud.authenticate(credential)
    set_time(20)
    assert end() == []
    admin.head(f"{members}/{user_id(kim)}", status=404)
    set_time(50)
    campus.enter()
    assert not admin.accepts(job)


def test_a_linked_subject_logs_in_as_the_user_until_it_is_unlinked(cloud):
    campus, admin = Campus(cloud, authorization_ttl=30), cloud.admin
    user = admin.create("user", federated=linked("kim", "lee"))
    path, kim = f"/v3/users/{user['id']}", campus.enter()
    assert user_id(kim) == user["id"]
    assert user["federated"] == admin.get(path).json["user"]["federated"] == linked("kim", "lee")
    for query, expected in (("idp_id=uni", 1), ("protocol_id=openid&unique_id=lee", 1), ("idp_id=uni&name=x", 0)):
        assert [each["id"] for each in admin.get(f"/v3/users?{query}").json["users"]] == [user["id"]] * expected
    assert admin.update("user", user, federated=[])["federated"] == linked("kim", "lee") and admin.accepts(kim)

    assert admin.update("user", user, federated=linked("lee"))["federated"] == linked("lee")
    assert not admin.accepts(kim) and admin.get(f"{path}/groups").json["groups"] == []
    assert user_id(campus.enter()) != user["id"]
    admin.delete(f"{PROVIDER}/protocols/openid")
    assert "federated" not in admin.get(path).json["user"]
    assert admin.get("/v3/users?idp_id=uni").json["users"] == []


def test_a_user_that_is_moved_to_another_provider_depends_on_that_one(cloud):
    campus, admin = Campus(cloud), cloud.admin
    register(admin, "other", WITH_GROUPS)
    user = campus.enter().body["user"]
    admin.grant("member", user=user, project=campus.project)
    credential = campus.credential(campus.at_work(groups="none"))
    admin.update("user", user, federated=linked("kim", provider="other"))
    admin.delete(PROVIDER)
    assert user_id(campus.enter(provider="other")) == user["id"]
    cloud.authenticate(credential)
    admin.delete(f"{PROVIDERS}/other")
    cloud.authenticate(credential, status=401)


@pytest.mark.parametrize(
    ("federated", "status"), [(linked("kim"), 409), (linked("x", provider="none"), 400), ([{"idp_id": "uni"}], 400)]
)
def test_a_bad_link_makes_no_user(cloud, store, federated, status):
    Campus(cloud).enter()
    before = store.contents()
    cloud.admin.post("/v3/users", {"user": {"name": "new", "federated": federated}}, status=status)
    assert store.contents() == before


def test_only_the_clouds_admins_link_users(cloud, store):
    domain = {"id": register(cloud.admin, "uni")["domain_id"]}
    steward = cloud.persona("admin", domain=domain)
    user = cloud.admin.create("user", domain_id=domain["id"], federated=linked("kim"))
    cloud.admin.create("user", federated=linked("elsewhere"))
    before = store.contents()
    steward.post("/v3/users", {"user": {"name": "new", "federated": linked("lee")}}, status=403)
    for federated in (linked("kim", "lee"), linked()):
        steward.patch(f"/v3/users/{user['id']}", {"user": {"federated": federated}}, status=403)
    assert store.contents() == before
    steward.update("user", user, description="Sent back", federated=linked("kim"))
    assert [each["id"] for each in steward.get("/v3/users?idp_id=uni").json["users"]] == [user["id"]]
