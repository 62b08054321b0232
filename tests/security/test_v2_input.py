"""The promises on input and on revoked tokens, through v2.0. The bodies come from the route declarations."""

import json
import re

from pyramid_identity.api.v2 import V2
from tests.v3.test_bad_input import SECRET, UNSTORABLE, WRONG_TYPES, variations


def wrong(json_type):
    if json_type == "integer":
        return [SECRET, 1.5, True]  # digits in a string are right, since XML has no other way
    return WRONG_TYPES.get(json_type, [SECRET]) + (UNSTORABLE if json_type == "string" else [])


def test_a_value_of_the_wrong_type_or_that_no_store_could_keep(admin, store):
    ids = {"user_id": admin.body["user"]["id"], "tenant_id": admin.body["project"]["id"]}
    before, count = store.contents(), 0
    for route in V2.routes:
        path = re.sub(r"{(\w+)[^}]*}", lambda match: ids.get(match[1], "missing"), route.pattern)
        for operation in (each for each in route.operations.values() if each.body):
            for field, body in variations(operation.body, ids, wrong):
                response = admin.request(operation.method, path, json.dumps(body).encode(), status="*")
                assert response.status_int == 400, (operation.method, path, body)
                assert f"{field or 'the body'} must" in response.text, (operation.method, path, body)
                assert SECRET not in response.text
                count += 1
    assert count > 300
    assert store.contents() == before


def test_a_password_that_is_too_long_is_not_set(admin):
    path = f"/v2.0/users/{admin.create('user')['id']}/OS-KSADM/password"
    assert "4096" in admin.put(path, {"user": {"password": "x" * 4097}}, status=400).text
    admin.put(path, {"user": {"password": "x" * 4096}}, status=200)


def test_a_revoked_token_stays_revoked_in_any_spelling_of_its_path(cloud, admin):
    text = cloud.login(admin.create("user")).token
    encoded = f"%{ord(text[0]):X}{text[1:]}"
    admin.get(f"/v2.0/tokens/{encoded}", status=200)
    admin.delete(f"/v2.0/tokens/{encoded}", status=204)
    for spelling in (text, encoded, f"{text}=", f"{text}%3D%3D", f"{text}%0A", f"%25{encoded[1:]}", f"{text}.json"):
        admin.get(f"/v2.0/tokens/{spelling}", status=404)
    assert not admin.accepts(text)
