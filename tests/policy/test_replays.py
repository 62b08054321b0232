"""An answer is given again only where its rule would decide alike, and a file does not turn replays off."""

import logging

import pytest

from pyramid_identity.api.monitoring import access_log
from pyramid_identity.features.policy import parsing

RULES = {
    "identity:validate_token": "role:validator or role:manager and user_domain_id:%(target.token.user.domain.id)s"
    " or role:member and token.methods:token or user_id:%(target.token.user_id)s",
    "identity:check_token": "user_id:%(target.token.user_id)s",
    "identity:get_user": "'open':%(target.user.description)s",
}
UNTIL_KEPT = range(3)


@pytest.fixture
def cloud(ruled):
    return ruled(RULES)


@pytest.fixture
def was_replayed(caplog):
    """Call it about the last request."""
    caplog.set_level(logging.INFO, access_log.log.name)
    return lambda: [each for each in caplog.records if each.name == access_log.log.name][-1].fields["replayed"]


def test_a_service_is_allowed_once_for_all_tokens_until_it_loses_its_role(cloud, admin, project, was_replayed):
    role, user = admin.create("role", name="validator"), admin.create("user")
    service = cloud.persona(role, project=project)
    for _ in UNTIL_KEPT:
        service.validate(admin, status=200)
    assert was_replayed()
    assert service.validate(cloud.login(user)).json["token"]["user"]["id"] == user["id"]
    assert was_replayed()
    service.head("/v3/auth/tokens", headers={"X-Subject-Token": admin.token}, status=403)
    service.validate("unknown", status=404)
    admin.update("role", role, name="retired")  # its token stays valid
    for subject in (admin, cloud.login(user)):
        service.validate(subject, status=403)


def test_a_rule_that_looks_at_the_subject_is_asked_for_each(cloud, admin, project, was_replayed):
    manager, member = (cloud.persona(role, project=project) for role in ("manager", "member"))
    far = cloud.login(admin.create("user", domain_id=admin.create("domain")["id"]))
    for caller, allowed, refused in ((manager, admin, far), (member, member, admin)):
        for _ in UNTIL_KEPT:
            caller.validate(allowed, status=200)
        assert was_replayed()
        for _ in UNTIL_KEPT:
            caller.validate(refused, status=403)


def test_leave_for_one_token_is_none_for_another_of_the_same_user_and_scope(cloud, admin, project, was_replayed):
    first = cloud.persona("member", project=project)
    rescoped = cloud.rescope(first, project=project)
    for _ in UNTIL_KEPT:
        rescoped.validate(admin, status=200)
    assert was_replayed()
    first.validate(admin, status=403)


def test_a_change_to_the_record_that_a_rule_saw_ends_the_replay(admin, was_replayed):
    user = admin.create("user", description="open")
    for _ in UNTIL_KEPT:
        admin.get(f"/v3/users/{user['id']}", status=200)
    assert was_replayed()
    admin.update("user", user, description="shut")
    admin.get(f"/v3/users/{user['id']}", status=403)


def test_no_request_reads_the_file_or_parses_a_rule(cloud, admin, project, monkeypatch):
    monkeypatch.delattr(parsing, "oslo")
    monkeypatch.delattr(parsing, "reading")
    cloud.persona("member", project=project).validate(admin, status=403)
    cloud.persona("manager", project=project).validate(admin, status=200)
