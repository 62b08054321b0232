"""Filters and pages."""

from urllib.parse import quote

import pytest

from tests.support.client import collection
from tests.v3.entities import KINDS, ids, listed, required, url


def pages(client, path, key):
    while path:
        page = client.get(path).json
        yield page[key]
        path = page["links"]["next"]


def test_inexact_filters(admin):
    for name in ("Red fox", "red-Fox", "A fox, red", "Été", "100%_a.*", "100xya"):
        admin.create("group", name=name)
    for parameter, text, names in [
        ("startswith", "Red", ["Red fox"]),
        ("istartswith", "RED", ["Red fox", "red-Fox"]),
        ("endswith", "Fox", ["red-Fox"]),
        ("iendswith", "FOX", ["Red fox", "red-Fox"]),
        ("contains", "fox", ["A fox, red", "Red fox"]),
        ("icontains", "fOx", ["A fox, red", "Red fox", "red-Fox"]),
        ("istartswith", "e\u0301T", ["Été"]),
        ("startswith", "Ete", []),
        # No character is a wildcard.
        ("contains", "%_", ["100%_a.*"]),
        ("icontains", "a.*", ["100%_a.*"]),
    ]:
        assert listed(admin, f"/v3/groups?name__{parameter}={quote(text)}", "name") == names


def test_any_string_attribute_filters(admin):
    described = admin.create("user", description="Night shift")
    assert listed(admin, "/v3/users?description__icontains=NIGHT") == ids(described)
    assert listed(admin, "/v3/users?description=Night+shift") == ids(described)
    assert listed(admin, "/v3/users?description=Night") == []


def test_a_password_is_no_filter(admin):
    everyone = listed(admin, "/v3/users")
    for query in ("password=x", "password__startswith=x", "password_hash__startswith=x"):
        assert listed(admin, f"/v3/users?{query}") == everyone


@pytest.mark.parametrize("kind", ["user", "project", "domain"])
def test_all_filters_must_match(admin, kind):
    on, off = admin.create(kind, name="x-on"), admin.create(kind, name="x-off", enabled=False)
    path = f"{collection(kind)}?name__startswith=x-"
    for query, expected in [
        ("enabled", [on]),
        ("enabled=True", [on]),
        ("enabled=false", [off]),
        ("enabled=0", [off]),
        ("enabled&name=x-off", []),
        ("enabled__startswith=t", [on, off]),  # an inexact filter of another type than string is ignored
    ]:
        assert listed(admin, f"{path}&{query}") == ids(*expected)


def test_a_filter_has_the_type_and_length_of_its_attribute(admin):
    for query in (
        f"name={'x' * 65}",
        f"name__contains={'x' * 65}",
        "limit=-1",
        "limit=x",
    ):
        message = admin.get(f"/v3/projects?{query}", status=400).json["error"]["message"]
        assert f"{query.partition('=')[0]} must" in message


@pytest.mark.parametrize("kind", KINDS)
def test_next_links_lead_through_the_whole_list(admin, kind):
    for _ in range(3):
        admin.create(kind, **required(admin, kind))
    path = collection(kind)
    found = list(pages(admin, f"{path}?limit=2", path.removeprefix("/v3/")))
    assert [entity["id"] for page in found for entity in page] == listed(admin, path)
    assert all(len(page) == 2 for page in found[:-1])
    assert found[-1]


def test_next_links_keep_the_filters_also_in_nested_lists(admin):
    group, users = admin.create("group"), [admin.create("user", name=f"é&+ {number}") for number in range(4)]
    for user in (*users, admin.create("user")):
        admin.put(f"{url(group)}/users/{user['id']}")
    for path in ("/v3/users", f"{url(group)}/users"):
        found = pages(admin, f"{path}?name__startswith={quote('é&+ ')}&limit=2", "users")
        assert [ids(*page) for page in found] == [ids(*users)[:2], ids(*users)[2:]]


def test_a_client_may_delete_each_page_before_it_reads_the_next(admin):
    for _ in range(5):
        admin.create("group")
    for page in pages(admin, "/v3/groups?limit=2", "groups"):
        for group in page:
            admin.delete(url(group))
    assert listed(admin, "/v3/groups") == []


def test_effective_assignments_are_paged_too(admin):
    path = "/v3/role_assignments?effective"
    whole = admin.get(path).json["role_assignments"]
    found = list(pages(admin, f"{path}&limit=3", "role_assignments"))
    assert [len(page) for page in found] == [3, 3, 2]
    assert [assignment for page in found for assignment in page] == whole


def test_a_deployment_may_limit_its_lists(deploy):
    admin = deploy({"identity.list_limit": "3"}).admin
    for path in ("/v3/roles", "/v3/roles?limit=100"):
        page = admin.get(path, status=200).json
        assert (len(page["roles"]), page["truncated"]) == (3, True)
        rest = admin.get(page["links"]["next"]).json
        assert (len(rest["roles"]), "truncated" in rest) == (2, False)
    assert len(admin.get("/v3/roles?limit=1").json["roles"]) == 1
    assert admin.get("/v3/role_assignments?effective").json["truncated"]
    # Filters come before the limit, and a list that just fits is whole.
    assert listed(admin, "/v3/roles?name__startswith=m", "name") == ["manager", "member"]
    assert "truncated" not in admin.get("/v3/endpoints").json
