"""`identity.list_limit` on the lists that are no plain collection."""

import pytest

from pyramid_identity.api.v3.lists import LINKS
from tests.support.routes import V3_ROUTES

EVENTS = "/v3/OS-REVOKE/events"


@pytest.fixture
def capped(deploy):
    return deploy({"identity.list_limit": "2"}).admin


def pages(client, path, key):
    found = []
    while path:
        answer = client.get(path).json
        path = answer["links"]["next"]
        assert answer.get("truncated", False) == bool(path)
        found.append(answer[key])
    return found


def joined(pages):
    return [entry for page in pages for entry in page]


def test_every_list_but_a_tokens_own_takes_a_limit(cloud):
    gets = {route.template: route.operations["GET"] for route in V3_ROUTES if "GET" in route.operations}
    lists = {
        path: get for path, get in gets.items() if isinstance(get.answer, dict) and get.answer.get("links") is LINKS
    }
    whole = {path for path, get in lists.items() if not (get.query and "limit" in get.query)}
    assert whole == {"/v3/auth/catalog", "/v3/auth/system"}


def test_ec2_keys_role_inferences_and_a_trusts_roles_come_in_pages(admin, capped):
    user_id, project_id = admin.body["user"]["id"], admin.body["project"]["id"]
    keys = f"/v3/users/{user_id}/credentials/OS-EC2"
    for _ in range(3):
        admin.post(keys, {"tenant_id": project_id})
    lent = {"project_id": project_id, "roles": admin.body["roles"], "impersonation": False}
    trust = {"trustor_user_id": user_id, "trustee_user_id": admin.create("user")["id"], **lent}
    roles = admin.post("/v3/OS-TRUST/trusts", {"trust": trust}).json["trust"]["roles_links"]["self"]
    for path, key in ((keys, "credentials"), ("/v3/role_inferences", "role_inferences"), (roles, "roles")):
        found = pages(capped, path, key)
        assert (len(found), len(found[0])) == (2, 2)
        assert [joined(found)] == pages(admin, path, key)


def test_pages_of_events_never_part_those_of_one_instant(cloud, admin, capped):
    user = admin.create("user")
    admin.update("user", admin.create("user"), enabled=False)
    for _ in range(2):
        admin.revoke(cloud.login(user))  # two events each
    whole = admin.get(EVENTS).json["events"]
    for client, path in ((capped, EVENTS), (admin, f"{EVENTS}?limit=1")):
        found = pages(client, path, "events")
        assert ([len(page) for page in found], joined(found)) == ([1, 2, 2], whole)
    # A client that knows nothing of pages asks again since the newest event that it has.
    assert capped.get(f"{EVENTS}?since={whole[0]['revoked_at']}").json["events"] == whole[1:3]
