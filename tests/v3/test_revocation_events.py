"""OS-REVOKE, and ending all of a user's tokens."""

EVENTS = "/v3/OS-REVOKE/events"


def criteria(client, since=""):
    events = client.get(f"{EVENTS}?since={since}").json["events"]
    assert all(event.pop("issued_before") == event.pop("revoked_at") for event in events)
    return events


def test_events_tell_what_ended_tokens_in_order(cloud, admin):
    project, domain, user = admin.create("project"), admin.create("domain"), admin.create("user")
    session = cloud.login(user)
    admin.revoke(session)
    admin.delete(admin.grant("member", user=user, project=project))
    for kind, record in (("user", user), ("project", project), ("domain", domain)):
        admin.update(kind, record, enabled=False)

    (audit_id,) = session.body["audit_ids"]
    expected = [
        {"audit_id": audit_id},
        {"audit_chain_id": audit_id},
        {"user_id": user["id"], "project_id": project["id"]},
        {"user_id": user["id"]},
        {"project_id": project["id"]},
        {"project_id": domain["id"]},
        {"domain_id": domain["id"]},
    ]
    assert criteria(admin) == expected
    assert criteria(admin, since=admin.get(EVENTS).json["events"][2]["revoked_at"]) == expected[3:]
    assert "since" in admin.get(f"{EVENTS}?since=yesterday", status=400)


def test_services_read_events_and_members_do_not(cloud, admin):
    project = admin.create("project")
    cloud.persona("service", project=project).get(EVENTS, status=200)
    cloud.persona("member", project=project).get(EVENTS, status=403)


def test_a_user_or_its_admin_ends_all_its_tokens(cloud, admin):
    user, other = admin.create("user"), cloud.login(admin.create("user"))
    path = f"/v3/users/{user['id']}/tokens"
    other.delete(path, status=403)
    for by_admin in (False, True):
        one, two = cloud.login(user), cloud.login(user)
        (admin if by_admin else one).delete(path, status=204)
        assert [admin.accepts(each) for each in (one, two, other, cloud.login(user))] == [False, False, True, True]
    admin.delete("/v3/users/unknown/tokens", status=404)


def test_the_routes_of_pki_tokens_refuse_as_keystones_do(cloud):
    cloud.anonymous.get("/v3/auth/tokens/OS-PKI/revoked", status=403)
    cloud.anonymous.get("/v3/OS-SIMPLE-CERT/ca", status=410)
    cloud.anonymous.get("/v3/OS-SIMPLE-CERT/certificates", status=410)
