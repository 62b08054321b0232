"""GET /v3/role_assignments"""

from types import SimpleNamespace

import pytest

from tests.v3.entities import url

DEFAULT = {"id": "default", "name": "Default"}


@pytest.fixture
def world(admin):
    """Ann is in the team. She is `a` on a domain; the team is `b` on its project top, and `c` below top."""
    domain = admin.create("domain", name="realm")
    top = admin.create("project", name="top", domain_id=domain["id"])
    child = admin.create("project", name="child", parent_id=top["id"])
    ann, team = admin.create("user", name="ann"), admin.create("group", name="team")
    a, b, c = (admin.create("role", name=name) for name in "abc")
    membership = f"{url(team)}/users/{ann['id']}"
    admin.put(membership)
    grants = admin.grant(a, user=ann, domain=domain), admin.grant(b, group=team, project=top)
    admin.put(f"/v3/OS-INHERIT/projects/{top['id']}/groups/{team['id']}/roles/{c['id']}/inherited_to_projects")
    ids = {each["name"]: each["id"] for each in (domain, top, child, ann, team, a, b, c)}

    def find(query, status=200):
        return admin.get(f"/v3/role_assignments?{query.format(**ids)}", status=status).json.get("role_assignments")

    return SimpleNamespace(**ids, grants=grants, membership=membership, find=find)


def summary(assignment):
    actor, scope = assignment.get("user") or assignment["group"], assignment["scope"]
    place = scope.get("project") or scope.get("domain") or {"name": "system"}
    return f"{actor['name']} {assignment['role']['name']} {place['name']}"


def test_filters(world):
    for query, expected in [
        ("", ["admin admin admin", "admin admin system", "ann a realm", "team b top", "team c top"]),
        ("user.id={ann}", ["ann a realm"]),
        ("group.id={team}", ["team b top", "team c top"]),
        ("group.id={ann}", []),
        ("role.id={b}", ["team b top"]),
        ("scope.domain.id={realm}", ["ann a realm"]),
        ("scope.project.id={realm}", []),
        ("scope.project.id={top}&role.id={c}", ["team c top"]),
        ("scope.project.id={child}", []),
        ("scope.system=all", ["admin admin system"]),
        ("scope.OS-INHERIT:inherited_to=projects", ["team c top"]),
        ("user.id=missing", []),
        ("user.id=", []),
        ("scope.project.id=", []),
        ("effective=false&user.id={ann}", ["ann a realm"]),
        ("effective&user.id={ann}", ["ann a realm", "ann b top", "ann c child"]),
        ("effective&role.id={c}", ["ann c child"]),
        ("effective&scope.domain.id={realm}", ["ann a realm"]),
        ("effective&scope.project.id={child}", ["ann c child"]),
        ("effective&scope.project.id={top}", ["ann b top"]),
        ("effective&scope.project.id={top}&include_subtree", ["ann b top", "ann c child"]),
        ("effective&scope.OS-INHERIT:inherited_to=projects", ["ann c child"]),
    ]:
        assert sorted(map(summary, world.find(f"include_names&{query}"))) == expected, query


def test_filters_that_could_match_nothing_are_refused(world):
    for query in (
        "user.id={ann}&group.id={team}",
        "scope.project.id={top}&scope.domain.id={realm}",
        "scope.project.id={top}&scope.system=all",
        "effective&group.id={team}",
        "effective&scope.domain.id={realm}&scope.OS-INHERIT:inherited_to=projects",
        "include_subtree",
    ):
        world.find(query, status=400)


def test_an_assignment_links_to_what_gave_rise_to_it(world):
    common = {"role": {"id": world.b}, "scope": {"project": {"id": world.top}}}
    links = {"assignment": f"http://localhost{world.grants[1]}"}
    assert world.find("role.id={b}") == [common | {"group": {"id": world.team}, "links": links}]
    links["membership"] = world.membership
    assert world.find("role.id={b}&effective") == [common | {"user": {"id": world.ann}, "links": links}]
    (inherited,) = world.find("role.id={c}&effective")
    assert inherited["scope"] == {"project": {"id": world.child}, "OS-INHERIT:inherited_to": "projects"}


def test_names_come_with_their_domains(world):
    (assignment,) = world.find("role.id={b}&include_names=true")
    assert assignment["group"] == {"id": world.team, "name": "team", "domain": DEFAULT}
    assert assignment["role"] == {"id": world.b, "name": "b"}
    assert assignment["scope"]["project"]["domain"] == {"id": world.realm, "name": "realm"}


def test_effective_roles_are_those_of_a_token(cloud, admin, world):
    rule = f"http://localhost/v3/roles/{world.b}/implies/{world.a}"
    admin.put(rule)
    found = world.find("user.id={ann}&scope.project.id={top}&effective&include_names")
    token = cloud.login({"id": world.ann}, project={"id": world.top})
    assert admin.roles_of(token) == {"a", "b"}
    assert {each["role"]["name"]: each["links"].get("prior_role") for each in found} == {"a": rule, "b": None}
