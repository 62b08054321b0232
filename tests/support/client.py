"""A small client of the API, over WebTest: the same for an application in this process and for a real server."""

import json
import uuid

PASSWORD = "correct-horse-9"
PLURALS = {"policy": "policies"}


def unique(prefix):
    return f"{prefix}-{uuid.uuid4().hex[:10]}"


class Client:
    """Calls with one token. Without `status`, any answer but 2xx or 3xx fails the test; "*" accepts all."""

    def __init__(self, app, token=None, body=None):
        self.app, self.token, self.body = app, token, body

    def request(self, method, path, body=None, *, status=None, headers=None):
        """`body` is sent as it is if it is bytes, and otherwise as JSON."""
        headers = {**({"X-Auth-Token": self.token} if self.token else {}), **(headers or {})}
        options = {}
        if body is not None:
            options["body"] = body if isinstance(body, bytes) else json.dumps(body).encode()
            headers.setdefault("Content-Type", "application/json")
        return self.app.request(path, method=method, headers=headers, status=status, **options)

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def head(self, path, **options):
        return self.request("HEAD", path, **options)

    def delete(self, path, **options):
        return self.request("DELETE", path, **options)

    def post(self, path, body=None, **options):
        return self.request("POST", path, body, **options)

    def put(self, path, body=None, **options):
        return self.request("PUT", path, body, **options)

    def patch(self, path, body=None, **options):
        return self.request("PATCH", path, body, **options)

    def create(self, kind, **attributes):
        """Create a v3 entity and return it. It gets a unique name, and a user gets PASSWORD, unless given."""
        if kind in ("user", "group", "project", "domain", "role"):
            attributes.setdefault("name", unique(kind))
        if kind == "user":
            attributes.setdefault("password", PASSWORD)
        return self.post(collection(kind), {kind: attributes}, status=201).json[kind]

    def update(self, kind, entity, /, **changes):
        return self.patch(f"{collection(kind)}/{entity['id']}", {kind: changes}, status=200).json[kind]

    def named(self, kind, name):
        path = collection(kind)
        (entity,) = self.get(f"{path}?name={name}").json[path.removeprefix("/v3/")]
        return entity

    def grant(self, role, **parties):
        """`grant("member", user=u, project=p)`, also with group= and domain=; with no scope, on the system.

        Returns the grant's path.
        """
        role = self.named("role", role) if isinstance(role, str) else role
        parts = [f"{kind}s/{parties[kind]['id']}" for kind in ("project", "domain", "user", "group") if kind in parties]
        path = "/".join(["/v3", *(["system"] if len(parts) == 1 else []), *parts, "roles", role["id"]])
        self.put(path, status=204)
        return path

    def validate(self, subject, query="", **options):
        """`subject` is a client or a token."""
        token = getattr(subject, "token", subject)
        return self.get(f"/v3/auth/tokens{query}", headers={"X-Subject-Token": token}, **options)

    def revoke(self, subject, **options):
        token = getattr(subject, "token", subject)
        return self.delete("/v3/auth/tokens", headers={"X-Subject-Token": token}, **options)

    def accepts(self, subject):
        return self.validate(subject, status=[200, 404]).status_int == 200

    def roles_of(self, subject):
        return {role["name"] for role in self.validate(subject).json["token"]["roles"]}


def collection(kind):
    return f"/v3/{PLURALS.get(kind, kind + 's')}"


def login_body(identity, project=None, domain=None, system=False, scope=None):
    """`identity` maps each method to its payload."""
    if project or domain:
        scope = {"project" if project else "domain": {"id": (project or domain)["id"]}}
    elif system:
        scope = {"system": {"all": True}}
    return {"auth": {"identity": {"methods": list(identity), **identity}, **({"scope": scope} if scope else {})}}


class Cloud:
    """One running service. `anonymous` has no token; `admin` has one for the admin project."""

    def __init__(self, app):
        self.app = app
        self.anonymous = Client(app)
        default = {"name": "admin", "domain": {"id": "default"}}
        self.admin = self.authenticate(
            {"password": {"user": {**default, "password": PASSWORD}}}, scope={"project": default}
        )

    def authenticate(self, identity, status=201, **scope):
        """A client with the new token; or, when another status is expected, the response."""
        response = self.anonymous.post("/v3/auth/tokens", login_body(identity, **scope), status=status)
        if status != 201:
            return response
        return Client(self.app, response.headers["X-Subject-Token"], response.json["token"])

    def login(self, user, password=PASSWORD, **options):
        return self.authenticate({"password": {"user": {"id": user["id"], "password": password}}}, **options)

    def rescope(self, client, **options):
        return self.authenticate({"token": {"id": client.token}}, **options)

    def persona(self, role, **scope):
        """A new user with one role, logged in where it holds it: project=, domain=, or else the system."""
        place = scope.get("project") or scope.get("domain") or {}
        user = self.admin.create("user", domain_id=place.get("domain_id") or place.get("id") or "default")
        self.admin.grant(role, user=user, **scope)
        return self.login(user, **(scope or {"system": True}))
