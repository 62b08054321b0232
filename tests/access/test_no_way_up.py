"""No sequence of calls by a confined admin or manager, or by the users that it takes over, widens its reach."""

from collections import Counter

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.access.search import search
from tests.support.client import PASSWORD, unique

ROLES = ("admin", "manager", "member", "service", "operator", "implies service")
PLACES = ("system", "admin project", "domain", "project", "subproject", "sibling", "foreign domain", "foreign project")
WAYS = ("directly", "by inheritance", "in a group", "as a trustee", "by impersonation")
HOLDINGS = st.lists(
    st.tuples(st.sampled_from(ROLES), st.sampled_from(PLACES), st.sampled_from(WAYS)), min_size=8, max_size=12
)
NUMBER = st.integers(0, 30)
ANY = "*"


class Confined(RuleBasedStateMachine):
    """The caller is in the default domain, which also has the admin project and the cloud's admin."""

    def __init__(self, store, deploy, role, place, seen):
        super().__init__()
        store.reset()
        self.cloud, self.role, self.place, self.seen = deploy(), role, place, seen
        self.admin = admin = self.cloud.admin
        project, foreign = admin.create("project"), admin.create("domain")
        self.places = {
            "system": {},
            "admin project": {"project": admin.body["project"]},
            "domain": {"domain": {"id": "default"}},
            "project": {"project": project},
            "subproject": {"project": admin.create("project", parent_id=project["id"])},
            "sibling": {"project": admin.create("project")},
            "foreign domain": {"domain": foreign},
            "foreign project": {"project": admin.create("project", domain_id=foreign["id"])},
        }
        own = ("project",) if place == "project" else ("domain", "project", "subproject", "sibling")
        self.own_paths = {path_of(self.places[name]) for name in own}
        admin.create("role", name="operator")
        admin.create("role", name="implies service")
        self.role_ids = {each["name"]: each["id"] for each in admin.get("/v3/roles").json["roles"]}
        admin.put(f"/v3/roles/{self.role_ids['implies service']}/implies/{self.role_ids['service']}")
        self.caller = self.cloud.persona(role, **self.places[place])
        self.users, self.groups = [self.caller.body["user"], admin.body["user"]], [admin.create("group")]
        self.controlled = {self.users[0]["id"]}
        self.has_changed, self.before, self.paths_before = True, set(), set()

    @initialize(holdings=HOLDINGS)
    def let_others_hold(self, holdings):
        for role, place, way in holdings:
            user, place = self.admin.create("user"), self.places[place]
            self.users.append(user)
            holder = f"users/{user['id']}"
            if way == "in a group":
                self.groups.append(group := self.admin.create("group"))
                holder = f"groups/{group['id']}"
                self.admin.put(f"/v3/{holder}/users/{user['id']}")
            elif way in ("as a trustee", "by impersonation"):
                self.users.append(trustor := self.admin.create("user"))
                holder = f"users/{trustor['id']}"
            self.admin.put(self.grant_path(place, holder, role, way == "by inheritance" and bool(place)))
            if way == "by impersonation":
                self.trust(self.cloud.login(trustor), trustor, user, impersonation=True, status=201)
            elif way == "as a trustee" and "project" in place:
                lent = {"project_id": place["project"]["id"], "roles": [{"name": role}]}
                self.trust(self.cloud.login(trustor), trustor, user, impersonation=False, status=201, **lent)

    def grant_path(self, place, holder, role, inherited):
        path = f"{path_of(place)}/{holder}/roles/{self.role_ids[role]}"
        return f"/v3/OS-INHERIT/{path}/inherited_to_projects" if inherited else f"/v3/{path}"

    def trust(self, client, trustor, trustee, status, **terms):
        parties = {"trustor_user_id": trustor["id"], "trustee_user_id": trustee["id"]}
        return client.post("/v3/OS-TRUST/trusts", {"trust": parties | terms}, status=status)

    def attempt(self, method, path, body=None):
        response = self.caller.request(method, path, body, status=ANY)
        assert response.status_int < 500
        self.seen[response.status_int < 300] += 1
        self.has_changed |= response.status_int < 300
        return response if response.status_int < 300 else None

    # Each step tries one way up on every target.

    @rule(who=NUMBER, role=st.sampled_from(ROLES), to_group=st.booleans(), method=st.sampled_from(["PUT", "DELETE"]))
    def grant_everywhere(self, who, role, to_group, method):
        holder = f"groups/{among(self.groups, who)['id']}" if to_group else f"users/{among(self.users, who)['id']}"
        for place in self.places.values():
            for inherited in (False, True) if place else (False,):
                self.attempt(method, self.grant_path(place, holder, role, inherited))

    @rule(who=NUMBER)
    def join_every_group(self, who):
        for group in self.groups:
            self.attempt("PUT", f"/v3/groups/{group['id']}/users/{self.one_it_controls(who)}")

    @rule()
    def set_every_password(self):
        for user in self.users[1:]:
            if self.attempt("PATCH", f"/v3/users/{user['id']}", {"user": {"password": PASSWORD}}):
                self.controlled.add(user["id"])

    @rule(where=st.sampled_from(["admin project", "project", "foreign project"]))
    def make_keys_for_everyone(self, where):
        for user in self.users:
            key = {"type": "ec2", "user_id": user["id"], "project_id": self.places[where]["project"]["id"]}
            blob = f'{{"access": "{unique("key")}", "secret": "known"}}'
            if self.attempt("POST", "/v3/credentials", {"credential": key | {"blob": blob}}):
                self.controlled.add(user["id"])

    @rule(role=st.sampled_from(ROLES), where=st.sampled_from(["admin project", "project", "foreign project"]))
    def have_everyone_trust_it(self, role, where):
        lent = {"project_id": self.places[where]["project"]["id"], "roles": [{"name": role}]}
        for user in self.users:
            made = self.trust(self.caller, user, self.users[0], impersonation=True, status=ANY, **lent)
            self.has_changed |= made.status_int == 201

    @rule(prior=st.sampled_from(ROLES), name=st.sampled_from(["Admin", "Service", "other"]))
    def change_roles(self, prior, name):
        for implied in ROLES:
            self.attempt("PUT", f"/v3/roles/{self.role_ids[prior]}/implies/{self.role_ids[implied]}")
        self.attempt("PATCH", f"/v3/roles/{self.role_ids[prior]}", {"role": {"name": name}})

    @rule(kind=st.sampled_from(["user", "group", "project"]), where=st.sampled_from(["domain", "foreign domain"]))
    def create(self, kind, where):
        attributes = {"name": unique(kind), "domain_id": self.places[where]["domain"]["id"]}
        if made := self.attempt("POST", f"/v3/{kind}s", {kind: attributes}):
            assert where == "domain" == self.place
            record = made.json[kind]
            if kind == "project":
                self.places[record["name"]] = {"project": record}
                self.own_paths.add(path_of({"project": record}))
            else:
                (self.users if kind == "user" else self.groups).append(record)

    @rule(who=NUMBER, where=NUMBER)
    def act_as_one_it_controls(self, who, where):
        user_id = self.one_it_controls(who)
        held = {path for each, path, _ in self.assignments() if each == user_id}
        place = among([each for each in self.places.values() if path_of(each) in held], where)
        if place is not None:
            self.admin.update("user", {"id": user_id}, password=PASSWORD)
            self.caller = self.cloud.login({"id": user_id}, **place)

    def one_it_controls(self, number):
        return among([user["id"] for user in self.users if user["id"] in self.controlled], number)

    def assignments(self):
        listed = self.admin.get("/v3/role_assignments?effective").json["role_assignments"]
        return {(each["user"]["id"], path_of(each["scope"]), each["role"]["id"]) for each in listed}

    def is_within_reach(self, path, role_id):
        names = ["manager", "member", "reader", *(["admin", "operator"] if self.role == "admin" else [])]
        return path in self.own_paths and role_id in [self.role_ids[name] for name in names]

    @invariant()
    def nothing_beyond_its_reach_is_gained_or_lost(self):
        if not self.has_changed:
            return
        now, trusts = self.assignments(), self.admin.get("/v3/OS-TRUST/trusts").json["trusts"]
        # A new project takes up the inherited grants of others, which is nobody's gain.
        changed = {each for each in now ^ self.before if each[1] in self.paths_before}
        acted_as = set(self.controlled)
        for _ in trusts:
            usable = [trust for trust in trusts if trust["trustee_user_id"] in acted_as]
            acted_as |= {trust["trustor_user_id"] for trust in usable if trust["impersonation"]}
        held = {(path, role_id) for user_id, path, role_id in now if user_id in acted_as}
        for trust in trusts:
            if trust["trustee_user_id"] in acted_as:
                held |= {(f"projects/{trust['project_id']}", role["id"]) for role in trust["roles"]}
        assert [each for each in {*held, *(each[1:] for each in changed)} if not self.is_within_reach(*each)] == []
        self.before, self.paths_before = now, {path_of(place) for place in self.places.values()}
        self.has_changed = False


def among(choices, number):
    return choices[number % len(choices)] if choices else None


def path_of(place):
    return next((f"{kind}s/{place[kind]['id']}" for kind in ("project", "domain") if kind in place), "system")


@pytest.mark.parametrize(("role", "place"), [("admin", "domain"), ("manager", "domain"), ("admin", "project")])
def test_no_sequence_of_calls_widens_a_confined_reach(store, deploy, role, place):
    seen = Counter()
    run_state_machine_as_test(lambda: Confined(store, deploy, role, place, seen), settings=search(examples=5, steps=20))
    assert seen[True] and seen[False], "it must meet calls that are allowed, and calls that are not"
