"""Each operation, by each persona, on a real Keystone and on this service with the same policy file."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import NamedTuple

import pytest
import yaml

from pyramid_identity.features.policy import review
from tests.conformance import policies
from tests.conformance.comparison import KEYSTONE_CONFIG, SETTINGS
from tests.conformance.comparison.entities import FEDERATION, NAMED
from tests.conformance.comparison.every_route import BODIES, DOMAIN_CONFIG, LINKS, ROUTES
from tests.conformance.comparison.scene import CONFIG, NO_BODY, PLACEHOLDER, Scene, Server, new_id, password_of
from tests.conformance.keystone import keystone
from tests.support.deployments import serving
from tests.support.routes import V3_ROUTES
from tests.support.servers import database

pytestmark = pytest.mark.xdist_group("policy")

FILES = {"stricter": policies.stricter, "looser": policies.looser}
SCOPES = {
    "system": ("system", {"system": True}),
    "domain": ("domains/{domain_id}", {"domain": {"id": "{domain_id}"}}),
    "project": ("projects/{project_id}", {"project": {"id": "{project_id}"}}),
    "foreign": ("domains/{foreign_domain_id}", {"domain": {"id": "{foreign_domain_id}"}}),
}
WITH_ROLES = (
    *(f"{scope}_{role}" for scope in ("system", "domain", "project") for role in ("admin", "member", "reader")),
    *("domain_manager", "foreign_manager", "project_service"),
)
# The owner has the scene's trusts and credentials. It comes first, since the last call ends its token.
PERSONAS = ("owner", "unscoped", *WITH_ROLES)
ROLE, TOKENS, LAST = "/v3/roles/{role_id}", "/v3/auth/tokens", "/v3/users/{user_id}/tokens"
SIGNED = {"credentials": {"access": "unknown", "signature": "x", "token": "eA=="}}

# Keystone has no such routes.
OURS_ALONE = [
    f"/v3/OS-INHERIT/projects/{{project_id}}/{actor}s/{{{actor}_id}}/roles/inherited_to_projects"
    for actor in ("user", "group")
]
# Only the allow or deny is compared. Keystone refuses these in its code, where it names no rule, or ignores the filter.
WORDED_OTHERWISE = (
    "GET /v3/auth/catalog",
    "GET /v3/OS-TRUST/trusts/{trust_id}/roles",
    "GET /v3/OS-TRUST/trusts/{trust_id}/roles/{role_id}",
    "GET /v3/users/{user_id}/groups ?domain_id={domain_id}",
)


class Call(NamedTuple):
    method: str
    path: str  # as the route has it
    variant: str = ""  # a query, or "of a domain"

    def __str__(self):
        return " ".join(self).strip()


def calls():
    for path, route in ROUTES.items():
        for method, operation in route.operations.items():
            if operation.rule:
                yield Call(method, path)
    yield from (Call("HEAD", path) for path in (TOKENS, "/v3/roles/{prior_role_id}/implies/{implied_role_id}"))
    yield from (Call(method, ROLE, "of a domain") for method in ("GET", "PATCH", "DELETE"))
    yield Call("POST", "/v3/roles", "of a domain")
    for path in ("roles", "users", "groups", "projects", "limits", "users/{user_id}/groups", "users/{user_id}"):
        yield Call("GET", f"/v3/{path}", "?domain_id={domain_id}")
    yield from (Call("GET", f"/v3/{path}", "?name=x") for path in ("services", "domains"))
    for query in ("?scope.domain.id={domain_id}", "?scope.project.id={project_id}&include_subtree"):
        yield Call("GET", "/v3/role_assignments", query)
    for query in ("?trustor_user_id={user_id}", "?trustee_user_id={other_user_id}"):
        yield Call("GET", "/v3/OS-TRUST/trusts", query)


CALLS = sorted(calls(), key=lambda call: (call.path == LAST, call.method not in ("GET", "HEAD")))


def fork(scene, *without):
    """The same scene, in which these are made anew when they are asked for."""
    new = Scene(scene.server)
    new.values = {name: value for name, value in scene.values.items() if name not in without}
    return new


def for_bystander(path):
    """Keystone may end the tokens of a user whose roles change."""
    is_about_roles = re.search(r"users/{user_id}/roles|groups/{group_id}/users/", path)
    return path.replace("{user_id}", "{other_user_id}") if is_about_roles else path


def set_scene(server):
    scene = Scene(server)
    scene.values["service_role_id"] = scene.do("GET", "/v3/roles?name=service").body["roles"][0]["id"]
    for name in WITH_ROLES:
        scope, role = name.split("_")
        (place, login), home = SCOPES[scope], "{foreign_domain_id}" if scope == "foreign" else "{domain_id}"
        user, role_id = scene.make("user", f"{name}_user", domain_id=home), role.replace("service", "service_role")
        scene.do("PUT", f"/v3/{place}/users/{user['id']}/roles/{{{role_id}_id}}")
        scene.values[f"{name}_token"] = scene.token(password_of({"id": user["id"]}), **login)
    scene.values["unscoped_token"] = scene.token(password_of({"id": "{unscoped_user_id}"}))
    # Ties across the border, which some lists leave out.
    scene.make("group", "foreign_group", domain_id="{foreign_domain_id}")
    scene.make("project", "foreign_project", domain_id="{foreign_domain_id}")
    scene.make("limit", "foreign_limit", project_id="{foreign_project_id}")
    scene.make("credential", "foreign_credential", user_id="{foreign_manager_user_id}")
    scene.make("role", "domain_role", domain_id="{domain_id}")
    scene.do("PUT", "/v3/groups/{foreign_group_id}/users/{user_id}")
    scene.do("PUT", "/v3/groups/{group_id}/users/{foreign_manager_user_id}")
    scene.do("PUT", "/v3/projects/{foreign_project_id}/users/{user_id}/roles/{reader_id}")
    for path in LINKS:
        scene.do("PUT", for_bystander(path))
    scene.do("PUT", DOMAIN_CONFIG, CONFIG)
    for path in ROUTES:
        scene.fill(path)
    return scene


def prepared(base, call):
    """A scene in which the call would succeed."""
    method, path, variant = call
    last = (PLACEHOLDER.findall(path) or [""])[-1]
    scene = fork(base)
    if variant == "of a domain" and path == ROLE:
        scene.values["role_id"] = scene.make("role", "own_role", domain_id="{domain_id}")["id"]
    elif method == "PUT" and (last in FEDERATION or last == "region_id") and path not in LINKS:
        scene.values[last] = new_id()
    elif "/authorize/" in path:
        scene = fork(base, last)
        scene.values["role_id"] = scene.values["reader_id"]
    elif path.startswith(DOMAIN_CONFIG) and method in ("PATCH", "DELETE"):
        scene.do("PUT", DOMAIN_CONFIG, CONFIG)
    elif last == "value" and method != "GET":  # Keystone refuses a tag that is there already
        scene.do("PUT", path.removesuffix("/{value}"), {"tags": ["{value}"] if method == "DELETE" else []})
    elif method in ("PUT", "DELETE") and path in LINKS:  # and so it does some links
        scene.send("DELETE", for_bystander(path), NO_BODY, "admin", {})
        if method == "DELETE":
            scene.do("PUT", for_bystander(path))
    elif method == "DELETE" and path == TOKENS:
        scene.values["subject"] = scene.token(password_of({"id": "{user_id}"}))
    elif method == "DELETE" and last == "domain_id":
        scene.make("domain", enabled=False)
    elif method == "DELETE" and last == "access_token_id":
        scene = fork(base, last, "request_token_id", "verifier")
    elif method == "DELETE" and path.endswith("}"):
        scene = fork(base, last)
    scene.fill(for_bystander(path))
    return scene


def outcome(reply, names):
    if reply.status == 403:
        rule = re.search(r"identity:\w+", str(reply.body))
        return f"refused by {rule[0]}" if rule else "refused"
    if reply.status >= 400:
        return f"failed with {reply.status}"
    lists = [each for each in reply.body.values() if isinstance(each, list)] if isinstance(reply.body, dict) else []
    members = [each for found in lists for each in found if isinstance(each, dict)]
    shown = {names[id] for each in members for id in _ids(each) if id in names}
    has_secret = any(f"'{name}':" in str(reply.body) for name in ("blob", "secret"))
    return " ".join(["allowed", *sorted(shown), *(["with the secret"] if has_secret else [])])


def _ids(member):
    """An assignment has none of its own."""
    return [member["id"]] if "id" in member else re.findall(r"[0-9a-f]{32}", str(member.get("scope")))


def by_each_persona(base, call):
    scene, (method, path, variant) = None, call
    names = {id: name for name, id in base.values.items() if name.endswith("_id")}
    body = BODIES.get((method, path), SIGNED if method == "POST" else NO_BODY)
    if variant == "of a domain" and method == "POST":
        body = {"role": {**NAMED, "domain_id": "{domain_id}"}}
    target = for_bystander(path) + (variant if variant.startswith("?") else "")
    for persona in PERSONAS:
        scene = scene or prepared(base, call)
        headers = {"X-Subject-Token": scene.values.get("subject", "{owner_token}")} if path == TOKENS else {}
        reply = scene.send(method, target, body, persona, headers)
        assert reply.status != 401, f"{scene.server.url}: the token of {persona} had ended by {call}"
        words = outcome(reply, names)
        yield persona, words.split()[0] if str(call) in WORDED_OTHERWISE else words
        if method in ("PUT", "DELETE") and reply.status < 300:
            scene = None


def play(url):
    base = set_scene(Server(url))
    return {(call, persona): each for call in CALLS for persona, each in by_each_persona(base, call)}


@pytest.fixture(scope="module")
def played(server_url, new_store, tmp_path_factory):
    """By file: Keystone's outcomes, and ours."""
    with ExitStack() as stack, ThreadPoolExecutor(4) as pool:
        runs = {}
        for name, rules in FILES.items():
            home = tmp_path_factory.mktemp(name)
            file = home / "policy.yaml"
            file.write_text(yaml.safe_dump(rules()))
            source = stack.enter_context(database(server_url("postgresql")))
            config = f"{KEYSTONE_CONFIG}[oslo_policy]\npolicy_file = {file}\n"
            theirs = stack.enter_context(keystone(home, source["identity.sql.url"], config))
            ours = stack.enter_context(serving(home, new_store() | SETTINGS | {"identity.policy.file": file}))
            runs[name] = [pool.submit(play, side.url) for side in (theirs, ours)]
        return {name: [run.result() for run in pair] for name, pair in runs.items()}


def is_allowed(outcome):
    return outcome.startswith("allowed")


@pytest.mark.parametrize("file", FILES)
def test_each_persona_gets_what_keystone_gives_it(played, file):
    theirs, ours = played[file]
    wrong = {}
    for (call, persona), expected in theirs.items():
        if call.path in OURS_ALONE:
            assert expected == "failed with 404"
        elif ours[call, persona] != expected:
            wrong.setdefault(f"{call}: {expected} | {ours[call, persona]}", []).append(persona)
    assert not wrong, "\n".join(["call: Keystone's | ours", *(f"{what} <= {who}" for what, who in wrong.items())])


def test_each_operation_and_each_rule_was_tried(played, record_property):
    declared = [(route, each) for route in V3_ROUTES for each in route.operations.values() if not route.is_public(each)]
    declared = [(route, each) for route, each in declared if route.template not in OURS_ALONE]
    outcomes = [(call, each) for theirs, _ in played.values() for (call, _), each in theirs.items()]
    outcomes = [(call, each) for call, each in outcomes if call.path not in OURS_ALONE]
    # Nothing is signed, so the most that these can show is that their rule was passed.
    passed = {call for call, each in outcomes if is_allowed(each) or call.path in ("/v3/ec2tokens", "/v3/s3tokens")}
    tried = {(ROUTES[call.path], call.method) for call in passed}
    assert [f"{each.method} {route.path}" for route, each in declared if (route, each.method) not in tried] == []
    assert sorted(str(call) for call in set(CALLS) - passed if call.path not in OURS_ALONE) == []
    assert {f"identity:{name}" for name in review.names_of_operations()} == {
        name for name in policies.whole() if name.startswith("identity:")
    } - set(review.NEVER_ASKED)
    (strict, _), (loose, _) = played["stricter"], played["looser"]
    apart = {call for call, persona in strict if is_allowed(strict[call, persona]) != is_allowed(loose[call, persona])}
    assert len(apart) > len(CALLS) / 2
    summary = f"{len(outcomes)} calls, by {len(PERSONAS)} personas on all {len(declared)} operations"
    record_property("summary", f"policy: {summary}. The two files differ on {len(apart)} of {len(CALLS)} requests")
