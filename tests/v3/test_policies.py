from tests.v3.entities import ids, listed


def test_a_policy_is_kept_as_it_was_sent_with_or_without_its_envelope(admin):
    attributes = {"blob": '{"default":  false}\r\n' * 5000, "type": "application/json"}
    for body in (attributes, {"policy": attributes}):
        assert admin.post("/v3/policies", body, status=201).json["policy"].items() >= attributes.items()


def test_policies_are_listed_by_type(admin):
    admin.create("policy", type="application/json", blob="{}")
    xml = admin.create("policy", type="application/xacml+xml", blob="<Policy/>")
    assert listed(admin, "/v3/policies?type=application/xacml%2Bxml") == ids(xml)
