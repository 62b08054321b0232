"""`limit`, `marker` and the links between pages."""

import pytest

from pyramid_identity.model.roles import Role
from tests.v2.speaker import Speaker


@pytest.mark.parametrize(("key", "envelope"), [("roles", "values"), ("roleRefs", "bare")])
def test_draft_pages_link_both_ways(draft, user, key, envelope):
    for role in draft("GET /roles").ids("roles", "bare"):
        draft(f"PUT /users/{user['id']}/OS-KSADM/roles/{role}")
    url = f"http://localhost/v2.0/users/{user['id']}/{'OS-KSADM/' if key == 'roles' else ''}{key}"
    everything, links = draft(f"GET {url}").page(key, envelope)
    ids = [each["id"] for each in everything]
    assert (len(ids), links) == (5, {})

    url += "?limit=2"
    second, third = f"{url}&marker={ids[1]}", f"{url}&marker={ids[3]}"
    assert draft(f"GET {url}").page(key, envelope) == (everything[:2], {"next": second})
    assert draft(f"GET {second}").page(key, envelope) == (everything[2:4], {"previous": url, "next": third})
    assert draft(f"GET {third}").page(key, envelope) == (everything[4:], {"previous": second})
    assert draft(f"GET {url}&marker={ids[4]}").page(key, envelope) == ([], {"previous": f"{url}&marker={ids[2]}"})
    assert draft(f"GET {url}&marker=unknown", status=404).fault == "itemNotFound"


def test_shipped_pages_link_forward_and_keep_filters_and_suffix(v2, admin):
    ids = sorted(admin.create("role", serviceId="a&b")["id"] for _ in range(3))
    url = f"http://localhost/v2.0/OS-KSADM/roles.{v2.format}?serviceId=a%26b&limit=2"
    assert v2(f"GET {url}").page("roles", "flat")[1] == {"next": f"{url}&marker={ids[1]}"}
    rest, links = v2(f"GET {url}&marker={ids[1]}").page("roles", "flat")
    assert ([each["id"] for each in rest], links) == (ids[2:], {})
    v2(f"GET {url}&marker={admin.named('role', 'admin')['id']}", status=400)


def test_limits(v2, draft):
    for limit in ("0", "-1", "x", "1.5", "", "%D9%A1"):
        v2(f"GET /users?limit={limit}", status=400)
    draft("GET /users?limit=1000")
    v2(f"GET /users?limit={'9' * 5000}")
    draft(f"GET /users?limit={'9' * 5000}", status=413)


def test_a_draft_page_holds_a_thousand(cloud, store):
    with store.identity.transaction() as unit:
        unit.insert(*(Role(name=f"role-{number}") for number in range(1000)))
    v2 = Speaker(cloud.app, "json", cloud.admin.token)
    assert len(v2("GET /OS-KSADM/roles").ids("roles", "flat")) == 1005
    first, links = v2("GET /roles").page("roles", "bare")
    rest, links = v2(f"GET {links['next']}").page("roles", "bare")
    assert (len(first), len(rest), links) == (1000, 5, {"previous": "http://localhost/v2.0/roles"})
    with store.identity.transaction() as unit:
        unit.erase(*(role for role in unit.find(Role) if role.name.startswith("role-")))
