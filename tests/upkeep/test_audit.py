"""The audit trail, as a plugin that subscribes to it sees it."""

import json
import logging

import pytest

from pyramid_identity.logs import JsonFormatter
from pyramid_identity.model.users import User
from tests.support.audit import SUBSCRIBED, SUBSCRIBERS
from tests.support.client import PASSWORD


@pytest.fixture
def cloud(deploy):
    return deploy(SUBSCRIBED)


def test_a_change_says_who_did_what_in_which_request(admin, events):
    response = admin.post("/v3/users", {"user": {"name": "carol", "password": PASSWORD}}, headers={"User-Agent": "x"})
    (event,) = events
    assert event.event_type == "identity.user.created"
    payload, user_id = event.payload, response.json["user"]["id"]
    assert (payload["action"], payload["outcome"], payload["resource_info"]) == ("created.user", "success", user_id)
    assert payload["target"] == {"typeURI": "data/security/account/user", "id": user_id}
    assert payload["initiator"]["user_id"] == admin.body["user"]["id"]
    assert payload["initiator"]["project_id"] == admin.body["project"]["id"]
    assert payload["initiator"]["request_id"] == response.headers["X-OpenStack-Request-ID"]
    assert payload["initiator"]["host"]["agent"] == "x"


def test_grants_memberships_and_cascades_are_events(admin, events):
    domain = admin.create("domain")
    user, group, project = (admin.create(kind, domain_id=domain["id"]) for kind in ("user", "group", "project"))
    events.clear()
    admin.grant("member", group=group, project=project)
    admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    admin.update("domain", domain, enabled=False)
    granted, joined, *disabled = events
    assert granted.event_type == "identity.role_assignment.created"
    assert (granted.payload["group"], granted.payload["project"]) == (group["id"], project["id"])
    assert (joined.event_type, joined.payload["actor_id"]) == ("identity.group.updated", user["id"])
    assert [event.event_type for event in disabled] == ["identity.domain.updated", "identity.domain.disabled"]
    events.clear()
    admin.delete(f"/v3/domains/{domain['id']}")
    deleted = {event.event_type: event.payload["resource_info"] for event in events}
    assert deleted["identity.project.deleted"] == project["id"]
    assert deleted["identity.user.deleted"] == user["id"]


def test_logins_are_events_whatever_their_outcome(cloud, admin, events):
    user = admin.create("user")
    events.clear()
    client = cloud.login(user)
    cloud.login(user, PASSWORD + "x", status=401)
    cloud.login({"id": "nobody"}, status=401)
    client.revoke(client)
    assert [(event.event_type, event.payload["outcome"], event.payload["initiator"]["id"]) for event in events] == [
        ("identity.authenticate", "success", user["id"]),
        ("identity.authenticate", "failure", user["id"]),
        ("identity.authenticate", "failure", "unknown"),
        ("identity.token.deleted", "success", user["id"]),
    ]
    assert events[0].payload["audit_ids"] == client.body["audit_ids"] == [events[3].payload["resource_info"]]


def test_a_refused_change_is_not_announced_as_made(cloud, admin, events):
    project = admin.create("project")
    member = cloud.persona("member", project=project)
    events.clear()
    member.delete(f"/v3/projects/{project['id']}", status=403)
    admin.post("/v3/projects", {"project": {"name": project["name"]}}, status=409)
    admin.get("/v3/projects")
    assert [(event.event_type, event.payload["reason"]["reasonCode"]) for event in events] == [
        ("identity.change.refused", "403"),
        ("identity.change.refused", "409"),
    ]
    assert events[0].payload["resource_info"] == {"project_id": project["id"]}


def test_an_event_comes_after_the_commit_and_cannot_undo_it(admin, store, events):
    committed = []

    def look_then_fail(event):
        committed.extend(user.name for user in store.contents()[User])
        raise RuntimeError

    SUBSCRIBERS.append(look_then_fail)
    admin.create("user", name="carol")
    assert "carol" in committed


def test_the_trail_is_logged_as_one_line_of_json(admin, caplog):
    with caplog.at_level(logging.INFO, "pyramid_identity.audit"):
        admin.post("/v3/regions", {"region": {"id": 'a "b"'}}, headers={"User-Agent": "x\ty"})
    (record,) = [record for record in caplog.records if record.name == "pyramid_identity.audit"]
    for line in (record.getMessage(), JsonFormatter().format(record)):
        assert line.isprintable()
        assert json.loads(line)["payload"]["resource_info"] == 'a "b"'
