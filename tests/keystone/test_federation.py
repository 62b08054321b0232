"""What the import makes of federation's rows. The `import` suite has a real Keystone's."""

import json
from datetime import UTC, datetime, timedelta

from tests.keystone.test_command import keystone, run, section, serving, settings  # noqa: F401
from tests.support.federated import BASE, BY_SUBJECT

# ruff: noqa: F811


def provider(keystone, id, protocol, rules=BY_SUBJECT, **row):
    keystone.add("identity_provider", id=id, domain_id="default", enabled=True, **row)
    keystone.add("federation_protocol", id=protocol, idp_id=id, mapping_id=id)
    keystone.add("mapping", id=id, rules=json.dumps(json.dumps(rules)))


def guest(keystone, id, name):
    keystone.add("user", id=id, domain_id="default", enabled=True)
    keystone.add("federated_user", user_id=id, idp_id="uni", protocol_id="saml2", unique_id=id, display_name=name)


def test_namesakes_memberships_and_settings(keystone, run, settings):
    keystone.configure("[auth]\nmethods = password,mapped,saml2\n[federation]\ndefault_authorization_ttl = 60")
    keystone.configure("trusted_dashboard = https://a.example/\ntrusted_dashboard = https://b.example/")
    keystone.configure("[saml]\nkeyfile = /etc/saml.key\nidp_entity_id = https://old.example/idp")
    keystone.add("service_provider", id="far", enabled=True, auth_url="a:b", sp_url="a:c", relay_state_prefix="ss:")
    provider(keystone, "uni", "saml2")
    provider(keystone, "corp", "openid")
    keystone.add("idp_remote_ids", idp_id="corp", remote_id="https://sso.example/a%20b")
    guest(keystone, "first", "Admin")
    guest(keystone, "second", "Admin")
    for name, minutes in (("recent", 5), ("old", 61)):
        keystone.add("group", id=name, name=name, domain_id="default")
        verified = {"last_verified": str(datetime.now(UTC) - timedelta(minutes=minutes))}
        keystone.add("expiring_user_group_membership", user_id="first", group_id=name, idp_id="uni", **verified)

    report = run()

    assert section(report, "To behave").splitlines()[1:] == [
        "  identity.federation.dashboards = https://a.example/ https://b.example/",
        "  identity.federation.default_authorization_ttl = 60",
        "  identity.federation.service_key = /etc/saml.key",
        "  identity.federation.idp_entity_id = https://old.example/idp",
    ]
    lines = section(report, "For logins through providers")
    assert "federation.corp.issuer = https://sso.example/a%%20b" in lines and "federation.uni.metadata = <" in lines
    assert "[auth]" not in report
    with serving(settings) as cloud:
        users = cloud.admin.get("/v3/users?idp_id=uni").json["users"]
        assert [user["name"] for user in users] == ["Admin (first)", "Admin (second)"]
        assert [group["id"] for group in cloud.admin.get("/v3/users/first/groups").json["groups"]] == ["recent"]
        assert cloud.admin.get(f"{BASE}/mappings/uni").json["mapping"]["rules"] == BY_SUBJECT


def test_a_faulty_mapping_and_ids_that_differ_in_case_are_losses(keystone, run):
    provider(keystone, "uni", "saml2", [{"local": [{"user": {"name": "{1}"}}], "remote": [{"type": "uid"}]}])
    provider(keystone, "Uni", "saml2")
    losses = section(run(exit_code=1), "Cannot come over")
    assert "mapping uni may refuse" in losses and "rules.0.local.0.user.name uses {1}" in losses
    assert "identity provider Uni is left out: its id differs from 'uni' only in case" in losses
