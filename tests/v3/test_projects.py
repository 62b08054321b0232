"""The hierarchy of projects, their tags, and the immutable option."""

import pytest

from tests.v3.entities import ids, listed, url


@pytest.fixture
def line(admin):
    """A project, its child and its grandchild."""
    top = admin.create("project")
    middle = admin.create("project", parent_id=top["id"])
    return top, middle, admin.create("project", parent_id=middle["id"])


def test_parent_and_domain_imply_each_other(admin):
    domain = admin.create("domain")
    top = admin.create("project", domain_id=domain["id"])
    child = admin.create("project", parent_id=top["id"])
    assert top["parent_id"] == child["domain_id"] == domain["id"]
    assert listed(admin, f"/v3/projects?parent_id={top['id']}") == ids(child)
    admin.post("/v3/projects", {"project": {"name": "x", "parent_id": top["id"], "domain_id": "default"}}, status=400)
    admin.post("/v3/projects", {"project": {"name": "x", "parent_id": "missing"}}, status=404)
    admin.post("/v3/projects", {"project": {"name": child["name"], "domain_id": domain["id"]}}, status=409)
    admin.patch(url(child), {"project": {"parent_id": domain["id"]}}, status=403)


def test_projects_nest_five_deep(admin):
    parent = {"id": "default"}
    for _ in range(5):
        parent = admin.create("project", parent_id=parent["id"])
    admin.post("/v3/projects", {"project": {"name": "x", "parent_id": parent["id"]}}, status=403)


def test_a_branch_is_disabled_and_deleted_from_its_leaves(admin, line):
    top, middle, leaf = line
    admin.patch(url(middle), {"project": {"enabled": False}}, status=403)
    for project in (leaf, middle):
        admin.update("project", project, enabled=False)
    admin.patch(url(leaf), {"project": {"enabled": True}}, status=403)
    admin.post("/v3/projects", {"project": {"name": "x", "parent_id": middle["id"]}}, status=400)
    admin.delete(url(middle), status=403)
    for project in (leaf, middle, top):
        admin.delete(url(project), status=204)


def test_relatives_as_ids(admin, line):
    top, middle, leaf = (project["id"] for project in line)
    sibling = admin.create("project", parent_id=top)["id"]
    shown = admin.get(f"/v3/projects/{top}?parents_as_ids&subtree_as_ids").json["project"]
    assert (shown["parents"], shown["subtree"]) == ({"default": None}, {middle: {leaf: None}, sibling: None})
    shown = admin.get(f"/v3/projects/{leaf}?parents_as_ids&subtree_as_ids").json["project"]
    assert (shown["parents"], shown["subtree"]) == ({middle: {top: {"default": None}}}, None)
    for side in ("parents", "subtree"):
        admin.get(f"/v3/projects/{top}?{side}_as_ids&{side}_as_list", status=400)


def test_relatives_are_listed_whole_where_the_caller_has_a_role(cloud, admin, line):
    top, middle, leaf = line
    admin.create("project", parent_id=middle["id"])
    caller = cloud.persona("reader", project=middle)
    for project in (top, leaf):
        admin.grant("reader", user=caller.body["user"], project=project)
    shown = caller.get(f"{url(middle)}?parents_as_list&subtree_as_list").json["project"]
    assert (shown["parents"], shown["subtree"]) == ([{"project": top}], [{"project": leaf}])


def test_relatives_may_come_with_their_limits(admin, line):
    top, middle, leaf = line
    cores = {"service_id": admin.named("service", "keystone")["id"], "resource_name": "cores"}
    admin.post("/v3/registered_limits", {"registered_limits": [cores | {"default_limit": 10}]})
    limits = admin.post("/v3/limits", {"limits": [cores | {"project_id": leaf["id"], "resource_limit": 5}]}).json
    for project in (middle, leaf):
        admin.grant("reader", user=admin.body["user"], project=project)
    subtree = admin.get(f"{url(top)}?subtree_as_list&include_limits").json["project"]["subtree"]
    assert subtree == [{"project": middle | {"limits": []}}, {"project": leaf | limits}]


def test_tags(admin):
    project = admin.create("project", tags=["one"])
    tags = f"{url(project)}/tags"
    for _ in range(2):
        assert admin.put(f"{tags}/Tw%C3%B6%20", status=201).location == f"{tags}/Tw%C3%B6%20"
    assert admin.get(tags).json["tags"] == admin.get(url(project)).json["project"]["tags"] == ["one", "Twö "]
    admin.head(f"{tags}/one", status=204)
    admin.get(f"{tags}/ONE", status=404)
    admin.delete(f"{tags}/one", status=204)
    admin.delete(f"{tags}/one", status=404)
    assert admin.put(tags, {"tags": ["a", "A"]}, status=200).json["tags"] == ["a", "A"]
    assert admin.update("project", project, tags=["b"])["tags"] == ["b"]
    admin.delete(tags, status=204)
    assert admin.get(tags).json["tags"] == []
    admin.put("/v3/projects/missing/tags/one", status=404)


def test_the_limits_of_tags(admin):
    full = [f"{number:0255}" for number in range(80)]
    project = admin.create("project", tags=full)
    admin.put(f"{url(project)}/tags/more", status=400)
    for wrong in ([*full, "more"], ["x" * 256], [""], ["a,b"], ["a/b"], ["a", "a"]):
        admin.put(f"{url(project)}/tags", {"tags": wrong}, status=400)
        admin.post("/v3/projects", {"project": {"name": "x", "tags": wrong}}, status=400)


def test_filters_by_tags(admin):
    for name in ("a", "ab", "bc"):
        admin.create("project", name=name, tags=list(name))
    for query, names in [
        ("tags=a", ["a", "ab"]),
        ("tags=a,b", ["ab"]),
        ("tags=A", []),
        ("tags-any=a,c", ["a", "ab", "bc"]),
        ("not-tags=a,b", ["a", "admin", "bc"]),
        ("not-tags-any=a,b", ["admin"]),
        ("tags-any=a,b&not-tags=c&name__endswith=b", ["ab"]),
    ]:
        assert listed(admin, f"/v3/projects?{query}", "name") == names


@pytest.mark.parametrize("kind", ["project", "domain", "role"])
@pytest.mark.parametrize("unset", [False, None])
def test_an_immutable_entity_takes_one_change(admin, kind, unset):
    entity = admin.create(kind, enabled=False, options={"immutable": True})
    release = {"options": {"immutable": unset}}
    for changes in ({"name": "new"}, {"added": 1}, release | {"name": "new"}):
        admin.patch(url(entity), {kind: changes}, status=403)
    admin.delete(url(entity), status=403)
    assert admin.update(kind, entity, **release)["options"] == ({} if unset is None else {"immutable": False})
    admin.patch(url(entity), {kind: {"options": {"unknown": True}}}, status=400)
    admin.delete(url(entity), status=204)


def test_an_immutable_project_keeps_its_tags_and_its_domain(admin):
    domain = admin.create("domain")
    project = admin.create("project", domain_id=domain["id"], tags=["kept"], options={"immutable": True})
    admin.put(f"{url(project)}/tags/new", status=403)
    admin.delete(f"{url(project)}/tags", status=403)
    admin.update("domain", domain, enabled=False)
    assert project["id"] in admin.delete(url(domain), status=403).text
