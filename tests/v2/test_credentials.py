"""OS-KSADM's credentials by type, and OS-EC2's."""

import json

from tests.support.client import PASSWORD


def wrapped(answer):
    """Each listed credential's type and id."""
    if answer.is_xml:
        return {(child.tag.rpartition("}")[2], child.get("id")) for child in answer.root("credentials")}
    return {(key, each[key]["id"]) for each in answer.response.json["credentials"]["values"] for key in each}


def test_the_password_is_a_credential(v2, admin):
    user, key = admin.create("user", password=None), "passwordCredentials"
    path, shown = f"/users/{user['id']}/OS-KSADM/credentials", {"id": user["id"], "username": user["name"]}
    assert wrapped(v2(f"GET {path}")) == set()
    v2(f"POST {path}", {key: {"username": "another", "password": PASSWORD}}, 400)
    assert v2(f"POST {path}", {key: {"username": user["name"], "password": PASSWORD}}, 201).one(key) == shown
    token = v2.in_draft(user["name"]).token
    assert wrapped(v2(f"GET {path}")) == wrapped(v2(f"GET {path}/{key}")) == {(key, user["id"])}
    assert v2(f"GET {path}/{key}:{user['id']}").one(key) == shown

    assert v2(f"POST {path}/{key}", {key: {"password": "changed-1"}}).one(key) == shown
    assert not admin.accepts(token)
    v2.draft_login(user["name"], "changed-1")
    v2(f"DELETE {path}/{key}", status=204)
    v2.draft_login(user["name"], "changed-1", 401)
    v2(f"GET {path}/{key}:{user['id']}", status=404)


def test_any_other_type_is_a_v3_credential(v2, admin, user, tenant):
    path, key = f"/users/{user['id']}/OS-KSADM/credentials", "apiKeyCredentials"
    given = {"username": "joe", "tenantId": tenant["id"], "apiKey": "secret-1"}
    made = v2(f"POST {path}", {key: given}, 201).one(key)
    assert made == {"id": made["id"], "username": "joe", "tenantId": tenant["id"]}
    own = f"{path}/{key}:{made['id']}"
    assert v2(f"GET {own}").one(key) == made
    assert wrapped(v2(f"GET {path}/{key}")) == {(key, made["id"])}
    assert wrapped(v2(f"GET {path}")) == {(key, made["id"]), ("passwordCredentials", user["id"])}

    assert v2(f"POST {own}", {key: {**made, "username": "jo"}}).one(key)["username"] == "jo"
    stored = admin.get(f"/v3/credentials/{made['id']}").json["credential"]
    assert (stored["type"], json.loads(stored["blob"])) == ("apiKey", {**given, "username": "jo"})
    v2(f"POST {own}", {"otherCredentials": {"a": "b"}}, 400)
    v2(f"POST {path}", {"apiKey": {"a": "b"}}, 400)
    v2(f"DELETE {path}/{key}", status=400)
    v2(f"GET /users/{admin.body['user']['id']}/OS-KSADM/credentials/{key}:{made['id']}", status=404)
    v2(f"DELETE {own}", status=204)
    v2(f"GET {own}", status=404)


def test_a_post_without_a_body_deletes(v2, user, tenant):
    path, key = f"/users/{user['id']}/OS-KSADM/credentials", "ec2Credentials"
    made = v2(f"POST {path}", {key: {"access": "a1", "secret": "s1", "tenantId": tenant["id"]}}, 201).one(key)
    assert made.keys() == {"id", "username", "tenantId", "access"}
    assert v2(f"GET /users/{user['id']}/credentials/OS-EC2/a1").one("credential")["secret"] == "s1"
    assert v2(f"POST {path}/{key}:{made['id']}").one(key) == made
    assert wrapped(v2(f"GET {path}/{key}")) == set()


def test_ec2_credentials(v2, admin, user, tenant, member):
    own, path = v2.using(member), f"/users/{user['id']}/credentials/OS-EC2"
    body = {"tenant_id": tenant["id"]}
    made = own(f"POST {path}", body if own.format == "json" else {"credential": body}).one("credential")
    assert made == {"user_id": user["id"], **body, "access": made["access"], "secret": made["secret"]}
    assert own(f"GET {path}").many("credentials", "flat") == [made]
    assert v2(f"GET {path}/{made['access']}").one("credential") == made
    assert admin.get(f"/v3{path}/{made['access']}").json["credential"]["secret"] == made["secret"]

    others = f"/users/{admin.body['user']['id']}/credentials/OS-EC2"
    own(f"GET {others}", status=403)
    for method in ("GET", "DELETE"):
        v2(f"{method} {others}/{made['access']}", status=404)
    own(f"DELETE {path}/{made['access']}", status=204)
    own(f"GET {path}/{made['access']}", status=404)
