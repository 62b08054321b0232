from tests.support.client import collection
from tests.v3.entities import ids, listed, url


def test_deleting_a_domain_needs_it_disabled_and_deletes_all_that_it_owns(admin):
    kinds = ("user", "group", "project", "domain", "role", "credential", "role_assignment")
    outsider, outside = admin.create("user"), admin.create("project")
    before = [admin.get(collection(kind)).json for kind in kinds]

    domain = admin.create("domain")
    user, group, project, role = (
        admin.create(kind, domain_id=domain["id"]) for kind in ("user", "group", "project", "role")
    )
    child = admin.create("project", parent_id=project["id"])
    admin.put(f"{url(group)}/users/{outsider['id']}")
    admin.grant("member", user=user, project=outside)
    admin.grant("member", group=group, project=outside)
    admin.grant("member", user=outsider, domain=domain)
    admin.grant(role, user=outsider, project=child)
    admin.create("credential", user_id=user["id"], type="cert", blob="x")
    admin.create("credential", user_id=outsider["id"], project_id=child["id"], type="cert", blob="x")

    admin.delete(url(domain), status=403)
    admin.update("domain", domain, enabled=False)
    admin.delete(url(domain), status=204)
    assert [admin.get(collection(kind)).json for kind in kinds] == before
    assert listed(admin, f"{url(outsider)}/groups") == []
    admin.get(url(role), status=404)


def test_a_project_is_no_domain(admin):
    path = f"/v3/domains/{admin.create('project', enabled=False)['id']}"
    admin.get(path, status=404)
    admin.patch(path, {"domain": {"name": "x"}}, status=404)
    admin.delete(path, status=404)
    assert listed(admin, "/v3/domains") == ["default"]


def test_the_id_of_a_new_domain_may_be_chosen(admin):
    id = "0123456789abcdef" * 2
    domain = admin.create("domain", explicit_domain_id=id)
    assert (domain["id"], "explicit_domain_id" in domain) == (id, False)
    for taken_or_wrong, status in ((id, 409), (admin.body["project"]["id"], 409), ("my-domain", 400)):
        admin.post("/v3/domains", {"domain": {"name": "x", "explicit_domain_id": taken_or_wrong}}, status=status)


def test_a_domain_is_also_a_project(cloud, admin):
    root = admin.create("project", is_domain=True)
    assert (root["domain_id"], root["parent_id"]) == (None, None)
    domain = admin.get(f"/v3/domains/{root['id']}").json["domain"]
    assert domain["name"] == root["name"]
    assert not domain.keys() & {"is_domain", "domain_id", "parent_id"}
    assert listed(admin, "/v3/projects?is_domain=true") == ids(root, {"id": "default"})
    assert listed(admin, "/v3/projects") == ids(admin.body["project"])

    token = cloud.persona("reader", project=root).body
    assert (token["project"]["id"], token["is_domain"]) == (root["id"], True)

    admin.post("/v3/domains", {"domain": {"name": root["name"]}}, status=409)
    admin.create("project", name=root["name"], domain_id=root["id"])
    admin.post("/v3/projects", {"project": {"name": "x", "is_domain": True, "parent_id": "default"}}, status=400)
    admin.patch(url(root), {"project": {"is_domain": False}}, status=400)
    admin.delete(url(root), status=403)
    admin.update("project", root, enabled=False)
    admin.delete(url(root), status=204)
    admin.get(url(domain), status=404)
