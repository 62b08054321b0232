"""What a mapping sees of claims."""

import json


def test_a_claim_has_its_own_name_and_apaches(issuer, party):
    for name in ["groups", "OIDC-groups", "OIDC_CLAIM_groups", "HTTP_OIDC_GROUPS"]:
        assert party.attributes(issuer.token(groups=["a;b", "c,d"]))[name] == ["a;b", "c,d"]


def test_a_nested_claim_has_a_dotted_path(issuer, party):
    for name in ["realm_access.roles", "OIDC-realm_access.roles", "HTTP_OIDC_REALM_ACCESS_ROLES"]:
        assert party.attributes(issuer.token(realm_access={"roles": ["ops"]}))[name] == ["ops"]


def test_values_are_spelled_as_by_apache(issuer, party):
    for value, texts in [
        (True, ["1"]),
        (False, ["0"]),
        (42, ["42"]),
        ([], [""]),
        ('["a"]', ['["a"]']),
        ({"a": "Å"}, ['{"a":"Å"}']),
    ]:
        assert party.attributes(issuer.token(claim=value))["claim"] == texts


def test_a_list_of_projects_is_one_json_text(issuer, party):
    projects = [{"name": "one", "roles": [{"name": "member"}]}, {"name": "two", "roles": []}]
    (text,) = party.attributes(issuer.token(projects=projects))["projects"]
    assert json.loads(text) == projects


def test_no_claim_poses_as_another(issuer, party):
    poses = {"REMOTE_USER": "root", "OIDC-groups": "admins", "HTTP_OIDC_ROLE": "admin", "Email": "x", "a.b": "x"}
    attributes = party.attributes(issuer.token(email="ann@example.org", a={"b": "y"}, **poses))
    assert (attributes["REMOTE_USER"], attributes["email"]) == (["ann"], ["ann@example.org"])
    assert not {"OIDC-groups", "HTTP_OIDC_ROLE", "HTTP_OIDC_EMAIL", "a.b"} & attributes.keys()


def test_the_remote_user_can_be_apaches(issuer, trust):
    assert trust(remote_user="sub@").user(issuer.token()) == f"ann@{issuer.url}"
    assert trust(remote_user="email").user(issuer.token(email="ann@example.org")) == "ann@example.org"


def test_a_further_name_means_its_source_alone(issuer, trust):
    party = trust(attributes="teams=realm_access.roles mail=email")
    attributes = party.attributes(issuer.token(realm_access={"roles": ["ops"]}, teams="admins", mail="own"))
    assert (attributes["teams"], attributes.get("mail")) == (["ops"], None)
