"""Issuing, validating and revoking tokens."""

import re
import time
from datetime import datetime, timedelta

import pytest

from tests.support.client import PASSWORD, Client, login_body
from tests.v3.entities import ids, listed, url

SCOPED = {"project", "domain", "system", "roles", "catalog"}


def brief(entity):
    return {"id": entity["id"], "name": entity["name"]}


@pytest.fixture
def domain(admin):
    return admin.create("domain", name="example.com")


@pytest.fixture
def project(admin, domain):
    return admin.create("project", name="project-x", domain_id=domain["id"])


@pytest.fixture
def joe(admin, domain, project):
    user = admin.create("user", name="Joe", domain_id=domain["id"])
    admin.grant("member", user=user, project=project)
    admin.grant("reader", user=user, domain=domain)
    return user


@pytest.fixture
def hours_pass(monkeypatch):
    def move(hours):
        clock = time.time_ns
        monkeypatch.setattr(time, "time_ns", lambda: clock() + hours * 3600 * 10**9)

    return move


def test_an_unscoped_token(cloud, joe, domain):
    body = login_body({"password": {"user": {"id": joe["id"], "password": PASSWORD}}})
    response = cloud.anonymous.post("/v3/auth/tokens", body, status=201)
    token = response.json["token"]
    assert response.headers["Vary"] == "X-Auth-Token, X-Subject-Token"
    assert response.headers["X-Subject-Token"] not in response.text
    assert not token.keys() & {"id", *SCOPED}
    assert token["user"].items() >= {**brief(joe), "domain": brief(domain)}.items()
    assert token["methods"] == ["password"]
    assert [bool(re.fullmatch(r"[\w-]{22}", id)) for id in token["audit_ids"]] == [True]
    times = token["issued_at"], token["expires_at"]
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z", each) for each in times)
    assert datetime.fromisoformat(times[1]) - datetime.fromisoformat(times[0]) == timedelta(hours=1)


def test_a_user_is_named_by_its_id_or_within_its_domain(cloud, admin, joe, domain):
    admin.create("user", name="Joe")
    for user in ({"name": "Joe", "domain": {"id": domain["id"]}}, {"name": "JOE", "domain": {"name": "Example.com"}}):
        assert cloud.authenticate({"password": {"user": user | {"password": PASSWORD}}}).body["user"]["id"] == joe["id"]
    cloud.authenticate({"password": {"user": {"name": "Joe", "password": PASSWORD}}}, status=400)


@pytest.mark.parametrize("blank", [{}, {"id": ""}, {"name": ""}, {"id": None, "name": None}])
def test_a_blank_domain_is_ignored_beside_an_id_and_refused_beside_a_name(cloud, joe, project, blank):
    def log_in(user, scope, status):
        identity = {"password": {"user": {**user, "domain": blank, "password": PASSWORD}}}
        return cloud.authenticate(identity, scope={"project": {**scope, "domain": blank}}, status=status)

    assert log_in({"id": joe["id"]}, {"id": project["id"]}, 201).body["project"]["id"] == project["id"]
    assert "password.user needs an id, or a name and a domain" in log_in({"name": "Joe"}, brief(project), 400).text
    assert "scope.project needs an id, or a name and a domain" in log_in(brief(joe), {"name": "project-x"}, 400).text


def test_a_project_scope(cloud, joe, domain, project):
    by_name = [{"name": "project-x", "domain": each} for each in ({"id": domain["id"]}, {"name": "example.com"})]
    for reference in ({"id": project["id"]}, *by_name):
        token = cloud.login(joe, scope={"project": reference}).body
        assert token.keys() & SCOPED == {"project", "roles", "catalog"}
        assert token["project"] == {**brief(project), "domain": brief(domain)}
        assert sorted(role["name"] for role in token["roles"]) == ["member", "reader"]
    cloud.login(joe, scope={"project": {"name": "project-x"}}, status=400)


def test_a_domain_scope(cloud, admin, joe, domain):
    for reference in ({"id": domain["id"]}, {"name": "example.com"}):
        token = cloud.login(joe, scope={"domain": reference}).body
        assert token.keys() & SCOPED == {"domain", "roles", "catalog"}
        assert (token["domain"], token["roles"]) == (brief(domain), [brief(admin.named("role", "reader"))])


def test_a_token_has_one_scope(cloud, joe, domain, project):
    cloud.login(joe, scope={"project": {"id": project["id"]}, "domain": {"id": domain["id"]}}, status=400)


def test_a_scope_needs_a_role_on_that_very_scope(cloud, admin, joe, domain, project):
    sibling = admin.create("project", domain_id=domain["id"])
    for scope in (
        {"project": sibling},
        {"project": {"id": "missing"}},
        {"project": domain},
        {"domain": project},
        {"domain": {"id": "default"}},
        {"system": True},
    ):
        cloud.login(joe, status=401, **scope)


def test_the_default_project_is_the_scope_when_it_can_be(cloud, admin, joe, project):
    admin.update("user", joe, default_project_id=project["id"])
    assert cloud.login(joe).body["project"]["id"] == project["id"]
    assert "project" not in cloud.login(joe, scope="unscoped").body
    admin.update("project", project, enabled=False)
    for unusable in (project["id"], admin.create("project")["id"], "missing"):
        admin.update("user", joe, default_project_id=unusable)
        assert not cloud.login(joe).body.keys() & SCOPED


def test_a_token_made_from_another_keeps_its_methods_audit_chain_and_expiry(cloud, joe, domain, project):
    first = cloud.login(joe)
    second = cloud.rescope(first, project=project)
    third = cloud.rescope(second, domain=domain)
    for later in (second, third):
        assert sorted(later.body["methods"]) == ["password", "token"]
        assert later.body["audit_ids"][1:] == first.body["audit_ids"]
        assert later.body["expires_at"] == first.body["expires_at"]
        assert len(later.token) <= 255
    assert len({each.body["audit_ids"][0] for each in (first, second, third)}) == 3


def test_all_methods_of_a_login_name_one_user(cloud, admin, joe):
    password = {"password": {"user": {"id": joe["id"], "password": PASSWORD}}}
    cloud.authenticate(password | {"token": {"id": cloud.login(joe).token}})
    cloud.authenticate(password | {"token": {"id": admin.token}}, status=401)


def test_an_unknown_method_is_told_the_supported_ones(cloud):
    error = cloud.authenticate({"carrier-pigeon": {}}, status=401).json["error"]
    assert {"password", "token"} <= set(error["identity"]["methods"])


def test_failed_logins_look_alike(cloud, admin, joe):
    failures = [
        cloud.login(joe, "wrong", status=401),
        cloud.login(joe, "", status=401),
        cloud.login(joe, "x" * 4097, status=401),
        cloud.login({"id": "missing"}, status=401),
        cloud.login(admin.create("user", enabled=False), status=401),
        cloud.login(admin.create("user", password=None), "", status=401),
        cloud.login(admin.create("user", domain_id=admin.create("domain", enabled=False)["id"]), status=401),
    ]
    assert len({failure.text for failure in failures}) == 1


def test_validation_repeats_the_answer_to_the_login(cloud, admin, joe, domain, project):
    for scope in ({}, {"project": project}, {"domain": domain}):
        subject = cloud.login(joe, **scope)
        for caller in (admin, subject):
            response = caller.validate(subject, status=200)
            assert response.json == {"token": subject.body}
            assert response.headers["X-Subject-Token"] == subject.token
            assert response.headers["Vary"] == "X-Auth-Token, X-Subject-Token"


def test_a_check_has_no_body_even_when_it_fails(admin):
    for subject, status in ((admin.token, 200), ("unknown", 404)):
        assert admin.head("/v3/auth/tokens", headers={"X-Subject-Token": subject}, status=status).body == b""


def test_a_refusal_varies_by_the_subject_too(admin):
    assert admin.validate("unknown", status=404).headers["Vary"] == "X-Auth-Token, X-Subject-Token"


def test_the_catalog_can_be_left_out_and_fetched_alone(cloud, admin, joe, project):
    body = login_body({"password": {"user": {"id": joe["id"], "password": PASSWORD}}}, project=project)
    response = cloud.anonymous.post("/v3/auth/tokens?nocatalog", body, status=201)
    subject = Client(cloud.app, response.headers["X-Subject-Token"])
    assert "catalog" not in response.json["token"]
    assert admin.validate(subject, "?nocatalog").json == response.json
    assert subject.get("/v3/auth/catalog").json == {
        "catalog": admin.validate(subject).json["token"]["catalog"],
        "links": {"self": "http://localhost/v3/auth/catalog", "previous": None, "next": None},
    }
    cloud.login(joe).get("/v3/auth/catalog", status=403)


def test_the_scopes_open_to_a_token(cloud, admin, joe, domain, project):
    group, shared = admin.create("group"), admin.create("project")
    admin.put(f"{url(group)}/users/{joe['id']}")
    admin.grant("member", group=group, project=shared)
    closed_domain = admin.create("domain")
    admin.grant("member", user=joe, domain=closed_domain)
    for closed in (admin.create("project", enabled=False), admin.create("project", domain_id=closed_domain["id"])):
        admin.grant("member", user=joe, project=closed)
    admin.update("domain", closed_domain, enabled=False)
    unscoped = cloud.login(joe)
    assert listed(unscoped, "/v3/auth/projects") == ids(project, shared)
    assert unscoped.get("/v3/auth/domains").json["domains"] == [domain]


def test_an_expired_token_is_shown_only_on_request_and_for_a_while(cloud, admin, joe, hours_pass):
    expired, revoked = cloud.login(joe), cloud.login(joe)
    admin.revoke(revoked)
    assert admin.accepts(expired)
    hours_pass(2)
    admin = cloud.login(admin.body["user"], system=True)
    assert not admin.accepts(expired)
    assert admin.validate(expired, "?allow_expired=1").json["token"] == expired.body
    admin.validate(revoked, "?allow_expired=1", status=404)
    expired.validate(expired, "?allow_expired=1", status=401)
    cloud.rescope(expired, status=[401, 404])
    hours_pass(48)
    cloud.login(admin.body["user"], system=True).validate(expired, "?allow_expired=1", status=404)


def test_holding_a_token_is_enough_to_revoke_it(cloud, admin, joe):
    revoked, other = cloud.login(joe), cloud.login(joe)
    assert cloud.anonymous.revoke(revoked, status=204).body == b""
    revoked.get("/v3/auth/projects", status=401)
    admin.revoke(revoked, status=404)
    assert admin.accepts(other)


def test_revoking_the_first_token_of_a_chain_ends_the_chain(cloud, admin, joe, project):
    first = cloud.login(joe)
    second, third = cloud.rescope(first, project=project), cloud.rescope(first, project=project)
    admin.revoke(second)
    assert [admin.accepts(each) for each in (first, second, third)] == [True, False, True]
    admin.revoke(first)
    assert not admin.accepts(third)


def test_a_token_has_one_spelling(cloud, admin, joe):
    text = cloud.login(joe).token
    changed = (text[:at] + ("A" if text[at] != "A" else "B") + text[at + 1 :] for at in (0, 30, len(text) - 1))
    for spelling in (text + "=", text + "==", text[:-1], f"%{ord(text[0]):x}{text[1:]}", "\xff" + text, "", *changed):
        assert not admin.accepts(spelling)
        Client(cloud.app, spelling).get("/v3/auth/projects", status=401)


def test_a_warm_validation_reads_the_store_once(cloud, admin, joe, project, store_calls):
    subject = cloud.login(joe, project=project)
    admin.validate(subject)
    store_calls.clear()
    admin.validate(subject)
    assert store_calls == ["revision"]
    # A change that does not concern the token costs one more read, of the log.
    admin.create("policy", type="text/plain", blob="unrelated")
    store_calls.clear()
    admin.validate(subject)
    assert store_calls == ["revision", "find"]
