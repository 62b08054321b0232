"""Every declared operation, tried by every kind of caller."""

import re
from typing import NamedTuple

import pytest
from transaction import TransactionManager
from webob import Request

from tests.access.callers import CLOUD_READERS, NAMES, SCOPES
from tests.access.examples import MAY_FAIL, body_for
from tests.access.table import TABLE, admitted
from tests.access.world import World

REFUSALS = {
    401: "The request you have made requires authentication. It needs a valid X-Auth-Token.",
    403: "You are not authorized to perform the requested action.",
}


class Operation(NamedTuple):
    method: str
    path: str


class Trial:
    """Sends requests to one node. WebTest's checks would take longer than the thousands of answers do."""

    def __init__(self, cloud, store):
        self.app, self.world = cloud.app.app, World(cloud, store)
        self.operations = operations_of(self.app)

    def send(self, caller, operation, ids=None, headers=None, undo=False):
        """With `undo`, the transaction is aborted afterwards, so each request meets the same records."""
        world, (method, path) = self.world, operation
        url = path.format(**world.ids_for(method, path) | (ids or {}))
        request = Request.blank(url, method=method, headers=headers)
        request.headers["X-Subject-Token"] = world.callers["oneself"].token
        if token := world.callers[caller].token:
            request.headers["X-Auth-Token"] = token
        if method in ("POST", "PUT", "PATCH"):
            request.body, request.content_type = body_for(world.bodies, method, path), "application/json"
        if not undo:
            return request.get_response(self.app)
        manager = TransactionManager(explicit=True)
        manager.begin()
        request.environ |= {"tm.active": True, "tm.manager": manager}
        try:
            return request.get_response(self.app)
        finally:
            manager.abort()


def operations_of(app):
    routes = [route for api in app.registry.identity_apis for route in api.routes]
    return [Operation(method, re.sub(r":[^}]*", "", route.pattern)) for route in routes for method in route.operations]


def is_refusal(response):
    """By an ACL. Another rule's message may begin alike, and then goes on."""
    return response.status_int in REFUSALS and f'"{REFUSALS[response.status_int]}"' in response.body.decode()


@pytest.fixture
def trial(cloud, store):
    return Trial(cloud, store)


def test_the_table_has_every_operation_and_no_other_route(cloud):
    operations = operations_of(cloud.app.app)
    assert [operation for operation in operations if admitted(*operation) is None] == []
    assert TABLE.keys() - {path for _, path in operations} == set()


@pytest.mark.parametrize("scope", SCOPES)
def test_each_operation_admits_those_in_the_table_and_a_refusal_writes_nothing(deploy, store, scope):
    trial = Trial(deploy({"identity.admin_scope": scope}), store)
    before, wrong = store.contents(), {}
    for operation in trial.operations:
        for caller in NAMES if admitted(*operation) is not None else ():
            if (caller, scope) in admitted(*operation):
                response = trial.send(caller, operation, undo=True)
                is_right = response.status_int < (500 if operation in MAY_FAIL else 400) and not is_refusal(response)
            else:
                response = trial.send(caller, operation)
                is_right = is_refusal(response) and response.status_int == (401 if caller == "stranger" else 403)
            if not is_right:
                wrong.setdefault(f"{' '.join(operation)} gave {response.status_int} to", []).append(caller)
    assert not wrong, "\n".join(f"{what} {', '.join(who)}" for what, who in wrong.items())
    assert store.contents() == before


def test_a_stranger_cannot_tell_an_id_that_exists_from_one_that_does_not(trial):
    compared = 0
    for operation in trial.operations:
        if ("stranger", "confined") not in (admitted(*operation) or ()):
            existing = trial.send("stranger", operation)
            for name in trial.world.ids_for(*operation):
                missing = trial.send("stranger", operation, {name: "0" * 32})
                assert (missing.status, missing.body) == (existing.status, existing.body), operation
                compared += 1
    assert compared > len(trial.operations) / 2


def test_ids_that_mean_something_to_traversal_reach_nothing(trial):
    # Here the client chooses the name, and any text will do.
    chosen = {
        ("PUT", "/v3/regions/{region_id}", "region_id"),
        ("PUT", "/v3/projects/{project_id}/tags/{value}", "value"),
        ("PUT", "/v3/OS-FEDERATION/identity_providers/{idp_id}", "idp_id"),
        ("PUT", "/v3/OS-FEDERATION/identity_providers/{idp_id}/protocols/{protocol_id}", "protocol_id"),
        ("PUT", "/v3/OS-FEDERATION/mappings/{mapping_id}", "mapping_id"),
        ("PUT", "/v3/OS-FEDERATION/service_providers/{service_provider_id}", "service_provider_id"),
        # As in Keystone, the access key alone finds the credential. Its real owner decides who may.
        *(
            (method, "/v3/users/{user_id}/credentials/OS-EC2/{credential_id}", "user_id")
            for method in ("GET", "DELETE")
        ),
    }
    tries = [(caller, id) for caller in ("domain admin", "system admin") for id in (".", "..", "@@x")]
    for operation in trial.operations:
        for name in trial.world.ids_for(*operation):
            for caller, id in tries if (*operation, name) not in chosen else ():
                response = trial.send(caller, operation, {name: id}, undo=True)
                is_empty_list = response.status_int == 200 and [] in response.json.values()
                assert 400 <= response.status_int < 500 or is_empty_list, (operation, name, caller, id)


def test_x_vhm_root_does_not_move_a_request_to_a_resource_that_admits_more(trial):
    headers = {"X-Vhm-Root": "/v3/auth"}
    for operation in trial.operations:
        if ("unscoped", "confined") not in (admitted(*operation) or ()):
            assert is_refusal(trial.send("unscoped", operation, headers=headers)), operation


def test_each_member_of_a_collection_can_be_read_by_whoever_it_is_listed_for(trial):
    followed = 0
    for operation in trial.operations:
        if re.fullmatch(r"GET /v3/\w+", " ".join(operation)) and any(f"{operation.path}/{{" in each for each in TABLE):
            for name in NAMES:
                if (name, "confined") in admitted(*operation) - CLOUD_READERS:
                    for member in trial.send(name, operation).json[operation.path.removeprefix("/v3/")]:
                        trial.world.callers[name].get(member["links"]["self"], status=200)
                        followed += 1
    assert followed > 100


def test_no_answer_to_a_foreigner_names_anything_of_the_domain(trial):
    world = trial.world
    # Ties across the border, which must not show what lies beyond it.
    foreigner = world.callers["foreign project member"].body["user"]
    foreign_group = world.admin.create("group", domain_id=world.foreign_domain["id"])
    world.admin.put(f"/v3/groups/{foreign_group['id']}/users/{world.user['id']}")
    world.admin.put(f"/v3/groups/{world.group['id']}/users/{foreigner['id']}")
    their_own = {
        "tenant_id": world.foreign_project["id"],
        "user_id": foreigner["id"],
        "group_id": foreign_group["id"],
        "project_id": world.foreign_project["id"],
        "domain_id": world.foreign_domain["id"],
    }
    hidden = [world.ids[f"{kind}_id"] for kind in ("limit", "project", "user", "group", "credential", "trust")]
    answered = 0
    for operation in trial.operations:
        for name in ("foreign domain admin", "foreign domain reader", "foreign project admin", "unscoped"):
            response = trial.send(name, operation, their_own) if operation.method == "GET" else None
            if response is not None and response.status_int == 200:
                assert not [id for id in hidden if id.encode() in response.body], (operation, name)
                answered += 1
    assert answered > 50
