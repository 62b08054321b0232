"""Bad input gets a 4xx that names the field, and writes nothing. The cases come from the route declarations."""

import gzip
import json
import logging
import re

import colander
import pytest

from tests.support.client import PASSWORD, login_body
from tests.support.routes import V3_ROUTES
from tests.v3.entities import KINDS, required

SECRET = "s3cret"
WRONG_TYPES = {"string": [7, [SECRET]], "boolean": ["no", 1], "integer": ["7", 1.5, True], "array": [SECRET]}
UNSTORABLE = [f"{SECRET}\0", f"{SECRET}\ud800"]
ODD = {"string": ["", "?\x1f\n" * 100], "integer": [-1, 2**63 - 1], "array": [[]], "object": [{}]}
# For a missing provider. A login does not tell which exist, and Keystone lists no protocols.
OTHER_ANSWERS = {"auth": (400, 401), "protocols": (200, 400)}
TEXTS = ["text", "https://example.com/", "/path", "2999-01-01T00:00:00Z", "0" * 32]


@pytest.fixture
def ids(admin):
    """Existing entities for the variables of paths and the references in bodies."""
    found = {f"{kind}_id": admin.create(kind, **required(admin, kind))["id"] for kind in KINDS}
    own_id = admin.body["user"]["id"]
    return found | {"prior_role_id": found["role_id"], "trustor_user_id": own_id, "own_id": own_id}


def operations(ids, otherwise="missing"):
    for route in V3_ROUTES:
        # Not even an admin may make these for another user.
        pattern = route.pattern.replace("{user_id}/application_credentials", "{own_id}/application_credentials")
        path = re.sub(r"{(\w+)[^}]*}", lambda match: ids.get(match[1], otherwise), pattern)
        yield from ((path, operation) for operation in route.operations.values())


def accepts(node, value):
    try:
        node.deserialize(value)
    except colander.Invalid:
        return False
    return True


def example(node, ids):
    """A small value that the schema accepts."""
    if node.typ.json_type == "object":
        least = {child.name: example(child, ids) for child in node.children if child.required}
        larger = (least | {child.name: example(child, ids)} for child in node.children)
        return least if accepts(node, least) else next((each for each in larger if accepts(node, each)), least)
    if node.typ.json_type == "array":
        return [example(node.children[0], ids)] * (node.typ.least or 0)
    candidates = (ids.get(node.name, TEXTS[0]), *getattr(node.typ, "choices", ()), *TEXTS, True, 1)
    return next(value for value in candidates if accepts(node, value))


def variations(node, ids, values_for, field=""):
    """Each field of a schema, with bodies that are right but for the value there."""
    yield from ((field, value) for value in values_for(node.typ.json_type))
    base = example(node, ids)
    for child in node.children:
        for name, value in variations(child, ids, values_for, f"{field}.{child.name or 0}".lstrip(".")):
            yield name, base | {child.name: value} if child.name else [value]


def bodies(ids, values_for):
    for path, operation in operations(ids):
        if operation.body and operation.body.typ.json_type == "object":
            for field, body in variations(operation.body, ids, values_for):
                yield operation.method, path, field, json.dumps(body).encode()


def test_a_value_of_the_wrong_type_or_that_no_store_could_keep(admin, store, ids):
    def wrong(json_type):
        return WRONG_TYPES.get(json_type, [SECRET]) + (UNSTORABLE if json_type == "string" else [])

    before, cases = store.contents(), list(bodies(ids, wrong))
    for method, path, field, body in cases:
        response = admin.request(method, path, body, status="*")
        assert response.status_int == 400, (method, path, body)
        assert f"{field or 'the body'} must" in response.json["error"]["message"], (method, path, body)
        assert SECRET not in response.text
    assert len(cases) > 500
    assert store.contents() == before


def test_an_odd_value_of_the_right_type_is_taken_or_refused_cleanly(admin, store, ids):
    revision = store.identity.stores.main.driver.revision
    for method, path, _, body in bodies(ids, lambda json_type: [None, *ODD.get(json_type, ())]):
        before = revision()
        status = admin.request(method, path, body, status="*").status_int
        assert status < 300 or (400 <= status < 500 and revision() == before), (method, path, body)


def test_query_parameters(admin, ids):
    for path, operation in operations(ids):
        if operation.query and operation.method == "GET":
            # The inexact filters of an attribute share one schema.
            for name in (node.name for node in operation.query.children if "__" not in node.name):
                for value in ("%00", "%ff"):
                    error = admin.get(f"{path}?{name}={value}", status=400).json["error"]
                    assert f"{name} must" in error["message"]
                assert admin.get(f"{path}?{name}=", status="*").status_int < 500, (path, name)


@pytest.mark.parametrize("id", ["%00", "%ff", "..", "@@x", "x" * 300, "%0d%0a%1f%25s'"], ids=lambda id: id[:8])
def test_ids_in_paths(admin, store, id):
    before = store.contents()
    for path, operation in operations({}, id):
        if id in path:
            status = admin.request(operation.method, path, {} if operation.body else None, status="*").status_int
            assert status in OTHER_ANSWERS.get(path.rpartition("/")[2], (400, 403, 404)), (operation.method, path)
    assert store.contents() == before


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "needs a JSON body"),
        (b'{"user": {"name": "a",}}', "line 1, column"),
        (b'<user name="a"/>', "not JSON"),
        (b'{"user": {"name": "caf\xe9"}}', "UTF-8"),
        (gzip.compress(b'{"user": {"name": "a"}}'), "UTF-8"),
        (b'{"user": {"name": "a", "n": NaN}}', "user.n must be a finite number"),
        (b'{"user": {"name": "a", "n": 1e999}}', "user.n must be a finite number"),
        (b'{"user": {"name": "a", "n": 18446744073709551616}}', "user.n must fit"),
        (b'{"user": {"name": "a", "n": ' + b"9" * 5000 + b"}}", "too long"),
        (b'{"user": {"name": "a", "\\u0000": 1}}', "no key with a NUL"),
        (b'{"user": {"name": "a", "n": ' + b"[" * 31 + b"]" * 31 + b"}}", "deeper than 32"),
        (b"[" * 100_000, "deeper than 32"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_body_that_cannot_be_read(admin, body, cause):
    assert cause in admin.post("/v3/users", body, status=400).json["error"]["message"]


def test_the_limits_of_a_body(cloud, admin):
    deepest = json.loads("[" * 30 + "]" * 30)
    assert admin.create("user", nested=deepest)["nested"] == deepest
    body = b'{"group": {"name": "largest"}}'.ljust(1 << 20)
    admin.post("/v3/groups", body, status=201)
    cloud.anonymous.post("/v3/auth/tokens", body + b" ", status=413)


def test_a_body_reads_the_same_however_it_was_saved(admin):
    text = json.dumps({"region": {"description": "Zürich – é"}}, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    for encoding, content_type in [
        ("utf-8", "application/x-www-form-urlencoded"),  # what curl sends unless told otherwise
        ("utf-8-sig", "application/json"),
        ("utf-16", "application/json"),
        ("utf-16-be", "application/json"),
        ("cp1252", "Application/JSON; charset=windows-1252"),
    ]:
        created = admin.post("/v3/regions", text.encode(encoding), headers={"Content-Type": content_type})
        assert created.json["region"]["description"] == "Zürich – é"
    for charset in ("no-such-charset", "hex", "idna", "a\0"):
        admin.post("/v3/regions", text.encode(), headers={"Content-Type": f"text/json; charset={charset}"}, status=400)


def test_no_secret_reaches_the_log_or_an_error(cloud, admin, caplog):
    caplog.set_level(logging.DEBUG)
    user = admin.create("user", password=SECRET)
    own = cloud.login(user, SECRET)
    admin.create("credential", user_id=user["id"], type="cert", blob=SECRET)
    truncated = json.dumps(login_body({"password": {"user": {"id": user["id"], "password": SECRET}}})).encode()[:-2]
    admin.revoke(own)
    errors = [
        cloud.anonymous.post("/v3/auth/tokens", truncated, status=400),
        cloud.login(user, f"{SECRET}!", status=401),
        cloud.rescope(own, status=[401, 404]),
        admin.validate(own, status=404),
        admin.post("/v3/users", {"user": {"name": user["name"], "password": SECRET}}, status=409),
    ]
    shown = caplog.text + "".join(error.text for error in errors)
    assert not [secret for secret in (SECRET, PASSWORD, own.token, admin.token) if secret in shown]
