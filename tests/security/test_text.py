"""What means something to SQL, MongoDB or XML is plain text when a user sends it."""

from urllib.parse import quote
from xml.etree import ElementTree

import pytest

from tests.support.client import login_body
from tests.v2.speaker import ATOM

NAMES = [
    "%",
    "_",
    "a%",
    "a_c",
    "abc",
    "\\",
    ".*",
    "^a",
    "[a-c]",
    "$ne",
    '{"$ne": ""}',
    "' OR ''='",
    "%(id)s",
    "?",
    ":id",
]


def test_a_name_or_an_id_matches_itself_alone(admin):
    for name in NAMES:
        admin.create("group", name=name)

    def found(parameter, text):
        return {group["name"] for group in admin.get(f"/v3/groups?{parameter}={quote(text, safe='')}").json["groups"]}

    for name in NAMES:
        assert found("name", name) == {name}
        assert found("name__contains", name) == {other for other in NAMES if name in other}
        assert found("name__istartswith", name) == {other for other in NAMES if other.startswith(name)}
        assert found("domain_id", name) == set()
        admin.get(f"/v3/groups/{quote(name, safe='')}", status=404)


def test_a_stray_percent_sign_in_a_filter_is_text_in_the_lists_link_too(admin):
    group = admin.create("group", name="100% é")
    listed = admin.get("/v3/groups?name=100%+%C3%A9").json
    assert listed["links"]["self"].endswith("?name=100%25+%C3%A9")
    assert listed["groups"] == admin.get(listed["links"]["self"]).json["groups"] == [group]


def test_an_operator_in_place_of_a_string_is_refused(cloud):
    anything = {"$ne": ""}
    for user in ({"id": anything, "password": "x"}, {"id": cloud.admin.body["user"]["id"], "password": anything}):
        cloud.anonymous.post("/v3/auth/tokens", login_body({"password": {"user": user}}), status=400)
    cloud.anonymous.post("/v2.0/tokens", {"auth": {"token": {"id": anything}}}, status=400)


def test_operators_among_added_attributes_are_kept_as_data(admin):
    added = {"$set": {"enabled": False}, "_id": "other", "a.b": {"$gt": ""}}
    user = admin.update("user", admin.create("user"), **added)
    assert (added | {"enabled": True}).items() <= admin.get(f"/v3/users/{user['id']}").json["user"].items()


@pytest.mark.parametrize("path", ["/.atom", "/v2.0/.atom"])
def test_a_host_header_stays_text_in_atom(cloud, path):
    host = 'x"><script>&amp;'
    feed = ElementTree.fromstring(cloud.anonymous.get(path, headers={"Host": host}).body)
    assert all(element.tag.startswith(f"{{{ATOM}}}") and "script" not in element.tag for element in feed.iter())
    assert any(host in link.get("href") for link in feed.iter(f"{{{ATOM}}}link"))
