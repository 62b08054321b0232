"""Implied roles, and the roles of one domain."""

from tests.v3.entities import ids, listed, url


def rule(prior, implied):
    return f"{url(prior)}/implies/{implied['id']}"


def brief(role):
    return {key: role[key] for key in ("id", "name", "links")}


def test_a_rule_of_inference(admin):
    prior, implied = admin.create("role"), admin.create("role")
    path = rule(prior, implied)
    shown = {"role_inference": {"prior_role": brief(prior), "implies": brief(implied)}, "links": {"self": path}}
    assert admin.put(path, status=201).json == admin.get(path, status=200).json == shown
    admin.head(path, status=204)
    inference = {"prior_role": brief(prior), "implies": [brief(implied)]}
    assert admin.get(f"{url(prior)}/implies").json["role_inference"] == inference
    assert inference in admin.get("/v3/role_inferences").json["role_inferences"]
    admin.delete(path, status=204)
    for method in ("GET", "HEAD", "DELETE"):
        admin.request(method, path, status=404)
    admin.put(rule(prior, {"id": "missing"}), status=404)
    admin.get("/v3/roles/missing/implies", status=404)


def test_tokens_follow_the_rules_as_they_are_now(cloud, admin):
    a, b, c = (admin.create("role", name=name) for name in "abc")
    holder = cloud.persona(a, project=admin.create("project"))
    admin.put(rule(a, b))
    admin.put(rule(b, c))
    assert admin.roles_of(holder) == {"a", "b", "c"}
    admin.delete(rule(b, c))
    assert admin.roles_of(holder) == {"a", "b"}
    admin.delete(url(b))
    assert admin.roles_of(holder) == {"a"}
    assert admin.get(f"{url(a)}/implies").json["role_inference"]["implies"] == []


def test_rules_that_are_refused(admin):
    reader, manager = admin.named("role", "reader"), admin.named("role", "manager")
    admin.put(rule(reader, reader), status=400)
    admin.put(rule(reader, manager), status=400)
    admin.put(rule(admin.create("role"), admin.named("role", "admin")), status=403)
    admin.put(rule(reader, admin.create("role", domain_id="default")), status=403)


def test_a_domain_has_roles_of_its_own(admin):
    domain = admin.create("domain")
    role = admin.create("role", name="member", domain_id=domain["id"])
    assert listed(admin, f"/v3/roles?domain_id={domain['id']}") == ids(role)
    assert admin.named("role", "member")["domain_id"] is None
    admin.post("/v3/roles", {"role": {"name": "member", "domain_id": domain["id"]}}, status=409)
    admin.post("/v3/roles", {"role": {"name": "member", "domain_id": "missing"}}, status=404)
    admin.patch(url(role), {"role": {"domain_id": None}}, status=400)

    grant = f"users/{admin.body['user']['id']}/roles/{role['id']}"
    admin.put(f"{url(domain)}/{grant}", status=204)
    admin.put(f"{url(admin.create('project'))}/{grant}", status=403)
    admin.put(f"/v3/system/{grant}", status=400)


def test_the_role_of_a_domain_stands_for_the_global_roles_that_it_implies(cloud, admin):
    role, user, project = admin.create("role", domain_id="default"), admin.create("user"), admin.create("project")
    admin.grant(role, user=user, project=project)
    cloud.login(user, project=project, status=401)
    assert listed(cloud.login(user), "/v3/auth/projects") == []

    path = rule(role, admin.named("role", "member"))
    admin.put(path)
    holder = cloud.login(user, project=project)
    assert admin.roles_of(holder) == {"member", "reader"}
    admin.delete(path)
    admin.put(path)
    assert not admin.accepts(holder)
