"""Random sequences of calls through two nodes on one store. After each, both must agree with the model."""

from collections import Counter

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests.access.model import Grant, Loan, Model, Thing, Token
from tests.access.search import search
from tests.support.client import PASSWORD, Client, unique

ROLES = ("admin", "member", "reader", "operator")
WATCHED_TOKENS = 8
# A step names things by number, which wraps around however many there are.
NUMBER = st.integers(0, 11)


class TwoNodes(RuleBasedStateMachine):
    def __init__(self, store, deploy, seen):
        super().__init__()
        store.reset()
        self.nodes = [deploy(), deploy({"identity.cache.megabytes": "1"})]
        self.turn, self.model, self.seen = 0, Model(), seen
        self.admin.create("role", name="operator")
        self.role_ids = {role["name"]: role["id"] for role in self.admin.get("/v3/roles").json["roles"]}

    @property
    def node(self):
        return self.nodes[self.turn]

    @property
    def admin(self):
        return self.node.admin

    def pick(self, number, *kinds):
        return among(self.model.all(*kinds), number)

    def make(self, kind, parent=None):
        place = {"parent_id" if kind == "project" else "domain_id": parent.id} if parent else {}
        thing = Thing(kind, self.admin.create(kind, **place)["id"], parent, password=PASSWORD)
        self.model.things.append(thing)
        return thing

    @initialize()
    def populate(self):
        """Enough that the first steps have tokens to end, held in each of the ways."""
        home, abroad = self.make("domain"), self.make("domain")
        top = self.make("project", home)
        below = self.make("project", top)
        direct, joiner, group = self.make("user", home), self.make("user", abroad), self.make("group", home)
        self.toggle_grant(Grant(direct, top, "admin", False))
        self.toggle_grant(Grant(direct, top, "operator", False))
        self.toggle_grant(Grant(group, home, "member", True))
        self.toggle_membership(group, joiner)
        self.try_login(Token(direct, top), by_password(direct))
        self.try_login(Token(joiner, below), by_password(joiner))
        self.lend(0, 0, 0, is_trust=False)
        self.lend(1, 0, 0, is_trust=True)

    @rule()
    def use_the_other_node(self):
        self.turn = 1 - self.turn

    # The directory

    @rule(kind=st.sampled_from(["domain", "project", "user", "group"]), where=NUMBER)
    def create(self, kind, where):
        parent = self.pick(where, "domain", *(["project"] if kind == "project" else []))
        if kind == "domain":
            self.make(kind)
        elif parent and parent.enabled and len(parent.above) < 3:
            self.make(kind, parent)

    @rule(which=NUMBER, and_back=st.booleans())
    def switch(self, which, and_back):
        if thing := self.pick(which, "user", "project", "domain"):
            for _ in range(1 + and_back):
                self.set_enabled(thing, not thing.enabled)

    def set_enabled(self, thing, enabled):
        """No enabled project lies below a disabled one."""
        if enabled:
            blocked = thing.kind == "project" and thing.parent.kind == "project" and not thing.parent.enabled
        else:
            blocked = any(child.enabled for child in self.children(thing))
        self.admin.patch(path_of(thing), {thing.kind: {"enabled": enabled}}, status=403 if blocked else 200)
        if not blocked:
            thing.enabled = enabled
            for loan in self.model.loans:
                loan.deleted |= not enabled and loan.lender is thing and not loan.trustee
            self.model.settle()

    def children(self, thing):
        return [each for each in self.model.all("project") if each.parent is thing and thing.kind == "project"]

    @rule(which=NUMBER)
    def delete(self, which):
        if thing := self.pick(which, "user", "group", "project", "domain"):
            thing.deleted = not (self.children(thing) or (thing.kind == "domain" and thing.enabled))
            self.admin.delete(path_of(thing), status=204 if thing.deleted else 403)

    @rule(which=NUMBER)
    def set_password(self, which):
        if user := self.pick(which, "user"):
            user.password = unique("password")
            self.admin.patch(path_of(user), {"user": {"password": user.password}})
            self.model.end_tokens(lambda token: user in token.parties)

    # Who holds what

    @rule(who=NUMBER, where=NUMBER, role=st.sampled_from(ROLES), inherited=st.booleans())
    def grant(self, who, where, role, inherited):
        actor, place = self.pick(who, "user", "group"), self.pick(where, "project", "domain", "system")
        if actor:
            self.toggle_grant(Grant(actor, place, role, inherited and place.kind != "system"))

    @rule(which=NUMBER, and_back=st.booleans())
    def take_grant(self, which, and_back):
        if grant := among(self.model.grants, which):
            for _ in range(1 + and_back):
                self.toggle_grant(grant)

    def toggle_grant(self, grant):
        path = f"{path_of(grant.place)[3:]}{path_of(grant.actor)[3:]}/roles/{self.role_ids[grant.role]}"
        self.toggle(
            self.model.grants, grant, f"/v3/OS-INHERIT{path}/inherited_to_projects" if grant.inherited else f"/v3{path}"
        )

    @rule(which=NUMBER, who=NUMBER)
    def join_or_leave(self, which, who):
        if (group := self.pick(which, "group")) and (user := self.pick(who, "user")):
            self.toggle_membership(group, user)

    def toggle_membership(self, group, user):
        self.toggle(self.model.memberships, (group, user), f"{path_of(group)}/users/{user.id}")
        grants = [grant for grant in self.model.grants if grant.actor is group]
        self.model.end_tokens(
            lambda token: token.user is user and bool(token.place) and any(each.reaches(token.place) for each in grants)
        )

    def toggle(self, links, link, path):
        if link in links:
            self.admin.delete(path, status=204)
            links.remove(link)
        else:
            self.admin.put(path, status=204)
            links.append(link)
        self.model.settle()

    @rule(implied=st.sampled_from(["member", "reader"]))
    def imply_or_stop(self, implied):
        path = f"/v3/roles/{self.role_ids['operator']}/implies/{self.role_ids[implied]}"
        self.admin.request("DELETE" if ("operator", implied) in self.model.implications else "PUT", path)
        self.model.implications ^= {("operator", implied)}

    # Tokens and delegations

    def try_login(self, token, identity, scope=None, barred=False):
        if scope is None:
            place = token.place
            scope = place and {place.kind: {"all": True} if place.kind == "system" else {"id": place.id}}
        if barred or self.model.roles_in(token) is None:
            self.node.authenticate(identity, scope=scope, status=[401, 403, 404] if barred else [401, 403])
        else:
            token.text = self.node.authenticate(identity, scope=scope).token
            self.model.tokens = [*self.model.tokens, token][-WATCHED_TOKENS:]

    def somewhere(self, user, number):
        """Mostly a place where the user has a role; sometimes any place, or none."""
        places = self.model.all("project", "domain", "system")
        return among([*[place for place in places if self.model.held(user, place)] * 3, None, *places], number)

    @rule(who=NUMBER, where=NUMBER)
    def log_in(self, who, where):
        if user := self.pick(who, "user"):
            self.try_login(Token(user, self.somewhere(user, where)), by_password(user))

    @rule(which=NUMBER, where=NUMBER)
    def exchange(self, which, where):
        if old := among(self.model.tokens, which):
            new = Token(old.user, self.somewhere(old.user, where), first=old.first or old)
            self.try_login(new, {"token": {"id": old.text}}, barred=old.loan or self.model.roles_in(old) is None)

    @rule(which=NUMBER)
    def revoke(self, which):
        if token := among([each for each in self.model.tokens if self.model.roles_in(each) is not None], which):
            self.admin.revoke(token.text, status=204)
            self.model.end_tokens(lambda each: token in (each, each.first))

    @rule(which=NUMBER, whom=NUMBER, role=NUMBER, is_trust=st.booleans())
    def lend(self, which, whom, role, is_trust):
        makers = [each for each in self.model.tokens if self.model.roles_in(each) and not each.loan]
        maker = among([each for each in makers if each.place.kind == "project"], which)
        if maker is None:
            return
        name, client = among(sorted(self.model.roles_in(maker)), role), Client(self.node.app, maker.text)
        trustee, roles = self.pick(whom, "user") if is_trust else None, [{"name": name}]
        if trustee:
            parties = {"trustor_user_id": maker.user.id, "trustee_user_id": trustee.id, "project_id": maker.place.id}
            made = client.post("/v3/OS-TRUST/trusts", {"trust": {**parties, "roles": roles, "impersonation": False}})
            id, lent = made.json["trust"]["id"], {name}
        else:
            body = {"application_credential": {"name": unique("app"), "secret": PASSWORD, "roles": roles}}
            made = client.post(f"{path_of(maker.user)}/application_credentials", body)
            # It keeps the roles that were implied when it was made.
            id, lent = made.json["application_credential"]["id"], self.model.with_implied({name})
        self.model.loans.append(Loan(maker.user, maker.place, lent, trustee, id))
        self.borrow(-1)

    @rule(which=NUMBER)
    def borrow(self, which):
        if loan := among(self.model.loans, which):
            token = Token(loan.lender, loan.project, loan)
            if loan.trustee:
                self.try_login(token, by_password(loan.trustee), {"OS-TRUST:trust": {"id": loan.id}})
            else:
                self.try_login(token, {"application_credential": {"id": loan.id, "secret": PASSWORD}}, {})

    @rule(which=NUMBER)
    def stop_lending(self, which):
        if loan := among(self.model.loans, which):
            collection = "/v3/OS-TRUST/trusts" if loan.trustee else f"{path_of(loan.lender)}/application_credentials"
            self.admin.delete(f"{collection}/{loan.id}", status=204)
            loan.deleted = True

    @invariant()
    def both_nodes_agree_with_the_model(self):
        self.model.settle()
        for token in self.model.tokens:
            expected = self.model.roles_in(token)
            self.seen[bool(token.loan), expected is None] += 1
            for node in self.nodes:
                answer = node.admin.validate(token.text, "?nocatalog", status=[200, 404]).json
                roles = {role["name"] for role in answer["token"].get("roles", ())} if "token" in answer else None
                assert roles == expected, token

    def teardown(self):
        """The list of assignments is worked out by other code than a token's roles are."""
        names = {id: name for name, id in self.role_ids.items()}
        for user in self.model.all("user"):
            listed = self.admin.get(f"/v3/role_assignments?effective&user.id={user.id}").json["role_assignments"]
            places = self.model.all("project", "domain", "system")
            assert {(place_id(each["scope"]), names[each["role"]["id"]]) for each in listed} == {
                (place.id, role) for place in places for role in self.model.held(user, place)
            }


def among(choices, number):
    return choices[number % len(choices)] if choices else None


def path_of(thing):
    return "/v3/system" if thing.kind == "system" else f"/v3/{thing.kind}s/{thing.id}"


def place_id(scope):
    return (scope.get("project") or scope.get("domain") or {}).get("id", "")


def by_password(user):
    return {"password": {"user": {"id": user.id, "password": user.password}}}


def test_both_nodes_agree_with_the_model_after_any_calls(store, deploy):
    seen = Counter()
    run_state_machine_as_test(lambda: TwoNodes(store, deploy, seen), settings=search(examples=12, steps=25))
    assert len(seen) == 4, "it must meet good and ended tokens, both first-hand and delegated"
