"""What each disabling, deletion and loss of a role does to the tokens that exist."""

from types import SimpleNamespace

import pytest

from tests.support.client import PASSWORD
from tests.v3.entities import url

ALL = {"unscoped", "project", "sibling", "domain", "elsewhere"}


@pytest.fixture
def world(cloud, admin):
    """A user of one domain, with tokens for another domain, two of its projects, and a project elsewhere."""
    home, domain = admin.create("domain"), admin.create("domain")
    user = admin.create("user", domain_id=home["id"])
    project, sibling = (admin.create("project", domain_id=domain["id"]) for _ in range(2))
    scopes = {
        "project": {"project": project},
        "sibling": {"project": sibling},
        "domain": {"domain": domain},
        "elsewhere": {"project": admin.create("project")},
    }
    role = admin.create("role")
    grants = {name: admin.grant(role, user=user, **scope) for name, scope in scopes.items()}
    scopes["unscoped"] = {}
    tokens = {name: cloud.login(user, **scope) for name, scope in scopes.items()}

    def ended():
        return {name for name, token in tokens.items() if not admin.accepts(token)}

    def refused():
        return {
            name for name, scope in scopes.items() if cloud.login(user, status=[201, 401], **scope).status_int > 201
        }

    assert not ended()
    things = {"user": user, "home": home, "domain": domain, "project": project, "role": role}
    return SimpleNamespace(**things, grants=grants, tokens=tokens, ended=ended, refused=refused)


REACH = [
    ("user", "user", ALL),
    ("home", "domain", ALL),
    ("project", "project", {"project"}),
    ("domain", "domain", {"domain", "project", "sibling"}),
]


@pytest.mark.parametrize(("thing", "kind", "concerned"), REACH)
def test_disabling_ends_tokens_and_enabling_revives_none(admin, world, thing, kind, concerned):
    admin.update(kind, getattr(world, thing), enabled=False)
    assert world.ended() == world.refused() == concerned
    admin.update(kind, getattr(world, thing), enabled=True)
    assert (world.ended(), world.refused()) == (concerned, set())


@pytest.mark.parametrize(("thing", "kind", "concerned"), [*REACH, ("role", "role", ALL - {"unscoped"})])
def test_deleting_ends_tokens(admin, world, thing, kind, concerned):
    if kind == "domain":
        admin.update(kind, getattr(world, thing), enabled=False)
    admin.delete(url(getattr(world, thing)))
    assert world.ended() == concerned


def test_other_changes_end_nothing_and_show_at_once(admin, world):
    for kind in ("user", "project", "domain"):
        admin.update(kind, getattr(world, kind), name=f"new {kind}", enabled=True)
    admin.update("role", world.role, name="new role")
    admin.grant("reader", user=world.user, project=world.project)
    assert not world.ended()
    token = admin.validate(world.tokens["project"]).json["token"]
    shown = [each["name"] for each in (token["user"], token["project"], token["project"]["domain"])]
    assert shown == ["new user", "new project", "new domain"]
    assert admin.roles_of(world.tokens["project"]) == {"new role", "reader"}


@pytest.mark.parametrize("by", ["admin", "user"])
def test_a_new_password_ends_the_earlier_tokens_alone(cloud, admin, world, by):
    if by == "admin":
        admin.update("user", world.user, password="new")
    else:
        body = {"user": {"original_password": PASSWORD, "password": "new"}}
        world.tokens["unscoped"].post(f"{url(world.user)}/password", body, status=204)
    assert admin.accepts(cloud.login(world.user, "new"))
    assert world.ended() == world.refused() == ALL


def test_losing_a_role_shows_at_once_and_losing_the_last_ends_that_scope(admin, world):
    admin.grant("reader", user=world.user, project=world.project)
    for scope in ("project", "domain"):
        admin.delete(world.grants[scope])
    assert admin.roles_of(world.tokens["project"]) == {"reader"}
    admin.put(world.grants["domain"])
    assert (world.ended(), world.refused()) == ({"domain"}, set())


@pytest.mark.parametrize("method", ["PUT", "DELETE"])
def test_joining_or_leaving_a_group_ends_tokens_where_it_has_roles(admin, world, method):
    group = admin.create("group")
    membership = f"{url(group)}/users/{world.user['id']}"
    if method == "DELETE":
        admin.put(membership)
    admin.grant("reader", group=group, project=world.project)
    assert not world.ended()
    admin.request(method, membership, status=204)
    assert (world.ended(), world.refused()) == ({"project"}, set())


@pytest.mark.parametrize("lost", ["grant", "group", "domain of the group"])
def test_a_role_held_through_a_group_goes_with_it(cloud, admin, lost):
    domain, user, project = admin.create("domain"), admin.create("user"), admin.create("project")
    group = admin.create("group", domain_id=domain["id"])
    admin.put(f"{url(group)}/users/{user['id']}")
    grant = admin.grant("reader", group=group, project=project)
    token = cloud.login(user, project=project)
    admin.update("domain", domain, enabled=False)
    admin.delete({"grant": grant, "group": url(group), "domain of the group": url(domain)}[lost])
    admin.grant("reader", user=user, project=project)
    assert not admin.accepts(token)
