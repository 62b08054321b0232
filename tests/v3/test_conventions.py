"""What holds for every collection."""

import re
from http import HTTPStatus

import pytest

from tests.support.client import collection
from tests.v3.entities import KINDS, NAMED, listed, required, url


@pytest.mark.parametrize("kind", KINDS)
def test_create_list_show_update_delete(admin, kind):
    path, attributes = collection(kind), required(admin, kind) | {"added": {"any": ["JSON", 1.5, None]}}
    entity = admin.post(path, {kind: attributes}, status=201).json[kind]
    assert entity.items() >= attributes.items()
    assert url(entity) == f"http://localhost{path}/{entity['id']}"
    assert admin.get(url(entity), status=200).json == {kind: entity}

    page = admin.get(path, status=200).json
    assert entity in page.pop(path.removeprefix("/v3/"))
    assert page == {"links": {"self": f"http://localhost{path}", "previous": None, "next": None}}

    changes = {"another": "é"} | ({"enabled": False} if "enabled" in entity else {})
    assert admin.update(kind, entity, **changes).items() >= (entity | changes).items()
    assert admin.get(url(entity)).json == {kind: entity | changes}

    assert admin.delete(url(entity), status=204).body == b""
    assert entity["id"] not in listed(admin, path)
    for method, body in (("GET", None), ("HEAD", None), ("PATCH", {kind: changes}), ("DELETE", None)):
        admin.request(method, url(entity), body, status=404)


@pytest.mark.parametrize("kind", KINDS)
def test_an_entity_can_be_sent_back_as_it_was_read_but_not_with_another_id(admin, kind):
    entity = admin.create(kind, **required(admin, kind))
    admin.update(kind, entity, **entity)
    assert admin.get(url(entity)).json == {kind: entity}
    assert "id" in admin.patch(url(entity), {kind: {"id": "other"}}, status=400).json["error"]["message"]


def test_each_required_attribute_is_named_when_it_is_missing(admin):
    for kind in KINDS:
        attributes = required(admin, kind)
        for name in attributes:
            rest = {key: value for key, value in attributes.items() if key != name}
            error = admin.post(collection(kind), {kind: rest}, status=400).json["error"]
            assert f"{kind}.{name} is required" in error["message"]


def test_the_service_chooses_ids(admin):
    for kind in set(KINDS) - {"region"}:
        admin.post(collection(kind), {kind: required(admin, kind) | {"id": "mine"}}, status=400)


@pytest.mark.parametrize("kind", NAMED)
def test_names_are_unique_in_any_case_and_keep_their_spelling(admin, kind):
    first, second = admin.create(kind, name="Straße É"), admin.create(kind)
    for clash in ("Straße É", "STRASSE e\u0301", " Straße É "):
        admin.post(collection(kind), {kind: {"name": clash}}, status=409)
        admin.patch(url(second), {kind: {"name": clash}}, status=409)
    assert listed(admin, f"{collection(kind)}?name=strasse+%C3%A9", "name") == ["Straße É"]
    assert admin.update(kind, first, name="STRASSE É")["name"] == "STRASSE É"
    admin.create(kind, name="Straße E")


@pytest.mark.parametrize(("kind", "most"), [(kind, 64 if kind in ("project", "domain") else 255) for kind in NAMED])
def test_the_length_of_a_name(admin, kind, most):
    assert admin.create(kind, name="ß" * most)["name"] == "ß" * most
    for name in ("ß" * (most + 1), "", " \t"):
        assert f"{kind}.name" in admin.post(collection(kind), {kind: {"name": name}}, status=400).text


@pytest.mark.parametrize("kind", ["user", "group", "project"])
def test_what_a_domain_owns(cloud, admin, kind):
    domain = admin.create("domain")
    assert admin.create(kind, name="twin")["domain_id"] == "default"
    # The domain is that of the caller's token, and has names of its own.
    entity = cloud.persona("admin", domain=domain).create(kind, name="twin")
    assert entity["domain_id"] == domain["id"]
    assert listed(admin, f"{collection(kind)}?name=twin&domain_id={domain['id']}") == [entity["id"]]
    admin.patch(url(entity), {kind: {"domain_id": "default"}}, status=400)
    for wrong in ("missing", admin.body["project"]["id"]):
        admin.post(collection(kind), {kind: {"name": "lost", "domain_id": wrong}}, status=404)


def test_head_a_trailing_slash_and_unknown_parameters_work_wherever_get_does(admin):
    user = f"/v3/users/{admin.body['user']['id']}"
    others = ("/v3/role_assignments", "/v3/auth/catalog", "/v3/auth/projects", user, f"{user}/groups", "/v3")
    for path in (*map(collection, KINDS), *others):
        got, head = admin.get(path, status=200), admin.head(path, status=200)
        assert (head.body, head.content_type) == (b"", "application/json")
        for variant in (f"{path}/", f"{path}?unknown=1&also"):
            assert admin.get(variant, status=200).json | {"links": None} == got.json | {"links": None}
    admin.post("/v3/groups/", {"group": {"name": "slashed"}}, status=201)


def test_errors_have_one_shape_and_every_answer_a_request_id(cloud, admin):
    answers = [
        admin.post("/v3/users", {}, status=400),
        cloud.anonymous.get("/v3/users", status=401),
        cloud.login(admin.create("user")).get("/v3/users", status=403),
        admin.get("/v3/users/missing", status=404),
        admin.get("/v3/nothing", status=404),
        admin.put("/v3/users", status=405),
        admin.post("/v3/roles", {"role": {"name": "admin"}}, status=409),
    ]
    for answer in answers:
        error = answer.json["error"]
        assert error.pop("message")
        assert error == {"code": answer.status_int, "title": HTTPStatus(answer.status_int).phrase}
    assert answers[1].headers["WWW-Authenticate"] == 'Keystone uri="http://localhost/v3"'
    assert set(answers[5].allow) == {"GET", "HEAD", "OPTIONS", "POST"}

    answers += [admin.get("/v3/users"), admin.get("/v3/users")]
    request_ids = {answer.headers["X-OpenStack-Request-ID"] for answer in answers}
    assert len(request_ids) == len(answers)
    assert all(re.fullmatch(r"req-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", id) for id in request_ids)
    assert all("X-Auth-Token" in answer.vary for answer in answers)
    assert {answer.headers["X-Content-Type-Options"] for answer in answers} == {"nosniff"}


@pytest.mark.parametrize(
    "time", ["2030-01-31T00:00:00.000000Z", "2030-12-31T23:59:59.999999Z", "9999-01-01T10:01:02.000030Z"]
)
def test_a_time_is_spelled_to_the_microsecond(admin, time):
    path = f"/v3/users/{admin.body['user']['id']}/application_credentials"
    made = admin.post(path, {"application_credential": {"name": time, "expires_at": time}})
    assert made.json["application_credential"]["expires_at"] == time.removesuffix("Z")  # as Keystone shows it
