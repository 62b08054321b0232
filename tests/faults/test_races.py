from collections import Counter

from webtest import TestApp

import pyramid_identity
from tests.faults.load import at_once, call
from tests.support.client import Cloud, login_body, unique
from tests.support.deployments import CHEAP_HASHES, command, write_ini

CLIENTS, ROUNDS = 32, 5


def test_init_on_two_nodes_at_once(empty, tmp_path, report):
    ini = write_ini(tmp_path / "node.ini", empty)
    runs = at_once(2, lambda _: command("init", ini))
    assert sorted("Created" in run.stdout for run in runs) == [False, True]
    app = pyramid_identity.main({}, **(CHEAP_HASHES | empty))
    admin = Cloud(TestApp(app)).admin
    expected = {"users": 1, "projects": 1, "domains": 1, "roles": 5, "services": 1, "endpoints": 3}
    assert {kind: len(admin.get(f"/v3/{kind}").json[kind]) for kind in expected} == expected
    app.registry.identity.close()
    report("both ended well, and one created everything")


def test_32_clients_race_through_two_nodes(start_node, report):
    race_through((start_node(), start_node()), report)


def race_through(nodes, report):
    seconds = []
    cloud, admin = nodes[0], nodes[0].admin
    project, role, trustee = admin.create("project"), admin.named("role", "member"), admin.create("user")
    trustor, borrower = cloud.persona("member", project=project), cloud.login(trustee)

    def race(method, path, body=lambda number: None, token=admin.token):
        answers = at_once(CLIENTS, lambda number: call(nodes[number % 2].url, method, path, token, body(number)))
        seconds.extend(answer.ended - answer.started for answer in answers)
        return Counter(answer.status for answer in answers)

    def one_round():
        name = unique("user")
        spellings = name, name.upper(), name.title()
        assert race("POST", "/v3/users", lambda n: {"user": {"name": spellings[n % 3]}}) == {201: 1, 409: CLIENTS - 1}

        grants = f"/v3/projects/{project['id']}/users/{admin.named('user', name)['id']}/roles"
        assert race("PUT", f"{grants}/{role['id']}") == {204: CLIENTS}
        assert len(admin.get(grants).json["roles"]) == 1
        assert race("DELETE", f"{grants}/{role['id']}") == {204: 1, 404: CLIENTS - 1}

        terms = {"trustor_user_id": trustor.body["user"]["id"], "trustee_user_id": trustee["id"]}
        terms |= {"project_id": project["id"], "roles": [{"id": role["id"]}], "impersonation": False}
        trust = trustor.post("/v3/OS-TRUST/trusts", {"trust": terms | {"remaining_uses": 1}}).json["trust"]
        login = login_body({"token": {"id": borrower.token}}, scope={"OS-TRUST:trust": {"id": trust["id"]}})
        assert race("POST", "/v3/auth/tokens", lambda _: login, token="") == {201: 1, 401: CLIENTS - 1}

    for _ in range(ROUNDS):
        one_round()
    report(f"{len(seconds)} requests in {len(seconds) // CLIENTS} races, no 5xx; slowest {max(seconds):.1f} s")
