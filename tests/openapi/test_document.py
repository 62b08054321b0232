"""The OpenAPI document is valid, complete, and true."""

import pytest
from openapi_spec_validator import OpenAPIV31SpecValidator

from pyramid_identity.api.v3 import discovery
from tests.access.examples import MAY_FAIL
from tests.access.table import admitted
from tests.access.test_routes import Trial, operations_of

pytestmark = pytest.mark.slow


def document_of(cloud):
    return cloud.anonymous.get("/openapi.json", status=200).json


def described(document):
    return {(method.upper(), path): each for path, item in document["paths"].items() for method, each in item.items()}


def test_it_is_valid_openapi_3_1(deploy):
    OpenAPIV31SpecValidator(document_of(deploy({"identity.openapi.page": "true"}))).validate()


@pytest.mark.parametrize("v2", ["true", "false"])
def test_it_has_the_operations_that_are_served(deploy, v2):
    cloud = deploy({"identity.v2.enabled": v2})
    operations = described(document_of(cloud))
    assert operations.keys() == set(operations_of(cloud.app.app))
    assert (("POST", "/v2.0/tokens") in operations) == (v2 == "true")


def test_every_view_that_returns_something_declares_its_answer(deploy):
    apis = deploy({"identity.openapi.page": "true"}).app.app.registry.identity_apis
    undeclared = [
        (method, route.pattern)
        for api in apis
        for route in api.routes
        for method, operation in route.operations.items()
        if operation.answer is None and operation.status != 204 and operation.view.__annotations__["return"] is not None
    ]
    assert undeclared == []


def test_it_asks_for_a_token_where_a_stranger_is_refused(cloud):
    wrong = [
        operation
        for operation, each in described(document_of(cloud)).items()
        if ({"token": []} in each["security"]) == (("stranger", "confined") in admitted(*operation))
    ]
    assert wrong == [("DELETE", "/v3/auth/tokens")]  # there the token to revoke can stand in for the caller's


def test_its_server_is_the_public_url_or_else_that_of_the_request(deploy):
    public = "https://identity.example/identity"
    assert document_of(deploy({"identity.public_url": public}))["servers"] == [{"url": public}]
    for host in ("one.example", "two.example:5000"):
        answer = deploy().anonymous.get("/openapi.json", headers={"Host": host})
        assert answer.json["servers"] == [{"url": f"http://{host}"}]


def test_a_collection_is_described_from_its_declaration(cloud):
    document = document_of(cloud)
    creation, user = document["paths"]["/v3/users"]["post"], document["components"]["schemas"]["User"]
    sent = creation["requestBody"]["content"]["application/json"]["schema"]["properties"]["user"]
    assert (creation["summary"], creation["tags"]) == ("Create user", ["v3 users"])
    assert sent["required"] == ["name"] and sent["properties"]["name"]["maxLength"] == 255
    assert "password" in sent["properties"] and "password" not in user["properties"]
    assert user["properties"]["password_expires_at"] == {"type": ["string", "null"], "format": "date-time"}
    assert "enabled" in user["required"] and "description" not in user["required"]


@pytest.mark.parametrize("dialect", ["shipped", "draft"])
def test_each_operation_answers_as_described(deploy, store, dialect):
    """`deploy` checks every answer, so it is enough to get a good one from each."""
    cloud = deploy({"identity.v2.dialect": dialect})
    trial = Trial(cloud, store)
    for operation in trial.operations:
        statuses = [
            trial.send(name, operation, undo=True).status_int for name in ("system admin", "oneself", "stranger")
        ]
        assert min(statuses) < 400 or operation in MAY_FAIL, (operation, statuses)


@pytest.mark.parametrize("change", [{"id": 3}, {"updated": "April"}, {"links": [{}]}, {"unheard of": 1}])
def test_an_answer_outside_the_document_fails_the_test_that_gets_it(cloud, monkeypatch, change):
    version = discovery.version
    monkeypatch.setattr(discovery, "version", lambda request: version(request) | change)
    with pytest.raises(AssertionError, match="the document does not allow"):
        cloud.anonymous.get("/v3")
