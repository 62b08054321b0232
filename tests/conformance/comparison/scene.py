"""Making calls on one server, and noting the answers in words that do not depend on the server."""

import http.client
import json
import re
import uuid
from contextlib import closing
from itertools import count
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from oauthlib import oauth1

from tests.conformance.comparison import answers
from tests.conformance.comparison.entities import CALL, ENTITIES, FEDERATION
from tests.support.client import PASSWORD, login_body

PLACEHOLDER = re.compile(r"\{(\w+)\}")
CONSTANTS = {"value": "blue", "group": "ldap", "option": "url", "unknown": "0123456789abcdef" * 2}
CONFIG = {"config": {"ldap": {"url": "ldap://127.0.0.1:1", "user_tree_dn": "ou=people"}}}
GRANT = "/v3/projects/{project_id}/users/{user_id}/roles/{role_id}"
KEYS = "/v3/users/{user_id}/credentials/OS-EC2"
NO_BODY = object()


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: object


def new_id():
    return uuid.uuid4().hex


def password_of(user, password=PASSWORD):
    return {"password": {"user": {**user, "password": password}}}


class Server:
    def __init__(self, url):
        self.url, self.notes = url, {}
        self.asked = set()  # each method and path, with the status that it got
        first = {"name": "admin", "domain": {"id": "default"}}
        login = self.send("POST", "/v3/auth/tokens", login_body(password_of(first), scope={"project": first}))
        self.known = {**CONSTANTS, "root": url, "admin_token": login.headers["X-Subject-Token"]}
        self.known |= {f"first_{kind}_id": login.body["token"][kind]["id"] for kind in ("user", "project")}
        setting = Scene(self)
        for name in ("admin", "manager", "member", "reader"):
            self.known[f"{name}_id"] = setting.do("GET", f"/v3/roles?name={name}").body["roles"][0]["id"]
        setting.values |= self.known
        self.known["stranger_token"] = setting.fill("{owner_token}")

    def send(self, method, path, body=NO_BODY, headers=None):
        """The path goes as it is written, which few clients allow."""
        headers = dict(headers or {})
        if body is not NO_BODY:
            body = body if isinstance(body, bytes) else json.dumps(body).encode()
            headers = {name: value for name, value in ({"Content-Type": "application/json"} | headers).items() if value}
        with closing(http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=120)) as connection:
            connection.request(method, path, None if body is NO_BODY else body, headers)
            response = connection.getresponse()
            text, media_type = response.read().decode(), response.headers.get_content_type()
        if text and "json" in media_type:
            return Reply(response.status, response.headers, json.loads(text))
        return Reply(response.status, response.headers, dict(parse_qsl(text)) if "urlencoded" in media_type else text)


class Scene:
    """Entities that belong together. Lists are compared in these alone, so scenes can share a server."""

    def __init__(self, server):
        self.server, self.values, self._numbers = server, dict(server.known), count()

    def ask(self, method, path, body=NO_BODY, *, caller="admin", headers=None, label=None, only=None):
        """Make a call, and note its answer for the comparison. `only` picks from a body the part to compare."""
        reply = self.send(method, path, body, caller, headers)
        if label is None:
            shown = "" if body is NO_BODY else repr(body) if isinstance(body, bytes) else json.dumps(body)
            label = " ".join(filter(None, (shown, json.dumps(headers) if headers else "")))
        label = " ".join(filter(None, (method, path, label, "" if caller == "admin" else f"by {caller or 'nobody'}")))
        while label in self.server.notes:
            label += " again"
        self.server.notes[label] = answers.noted(reply, self.values, only)
        self.server.asked.add((method, path.partition("?")[0], reply.status))
        return reply

    def do(self, method, path, body=NO_BODY, *, caller="admin", headers=None):
        """Make a call that only sets the scene."""
        reply = self.send(method, path, body, caller, headers)
        assert reply.status < 300, f"{self.server.url}: {method} {path} gave {reply.status}: {reply.body}"
        return reply

    def send(self, method, path, body, caller, headers):
        path, body = self.fill(path), self.fill(body)
        token = {"X-Auth-Token": f"{{{caller}_token}}"} if caller else {}
        return self.server.send(method, path, body, self.fill(token | (headers or {})))

    def fill(self, value):
        if isinstance(value, str):
            return PLACEHOLDER.sub(lambda match: self._value(match[1]), value)
        if isinstance(value, list):
            return [self.fill(each) for each in value]
        return {key: self.fill(each) for key, each in value.items()} if isinstance(value, dict) else value

    def _value(self, name):
        if name == "new":
            return f"new-{uuid.uuid4().hex[:12]}"
        if name == "resource":
            return self.make("registered_limit", f"number_{next(self._numbers)}")["resource_name"]
        if name not in self.values:
            if maker := getattr(self, f"_make_{name}", None):
                self.values[name] = maker()
            elif name in FEDERATION:
                self.values[name] = self.register(name)
            else:
                alias = name.rpartition("_")[0]
                self.make(max((kind for kind in ENTITIES if alias.endswith(kind)), key=len), alias)
        return self.values[name]

    def make(self, kind, alias=None, **attributes):
        entity, alias = ENTITIES[kind], alias or kind
        reply = self.do("POST", entity.path, entity.body(kind, entity.least | attributes), caller=entity.caller)
        made = entity.made(kind, reply.body)
        self.values |= {f"{alias}_{name}": made[name] for name in ("id", "name", "type", "secret") if name in made}
        return made

    def register(self, variable):
        (kind, path, least), id = FEDERATION[variable], new_id()
        self.do("PUT", path.replace(f"{{{variable}}}", id), {kind: least})
        return id

    def token(self, identity, **scope):
        return self.do("POST", "/v3/auth/tokens", login_body(identity, **scope), caller=None).headers["X-Subject-Token"]

    def signed(self, path, signature_method="HMAC-SHA1", **secrets):
        """The header of an OAuth 1.0a call by the scene's consumer."""
        key, secret = self.fill("{consumer_id}"), self.fill("{consumer_secret}")
        client = oauth1.Client(key, secret, signature_method=signature_method, **self.fill(secrets))
        return client.sign(self.server.url + path, "POST")[1]

    def _make_owner_token(self):
        for role in ("{role_id}", "{member_id}"):
            self.do("PUT", GRANT.replace("{role_id}", role))
        return self.token(password_of({"id": "{user_id}"}), project={"id": "{project_id}"})

    def _make_lender_token(self):
        """Keystone lets only admins authorize an OAuth 1.0a consumer."""
        self.fill("{owner_token}")
        self.do("PUT", "/v3/projects/{far_project_id}/users/{user_id}/roles/{admin_id}")
        return self.token(password_of({"id": "{user_id}"}), project={"id": "{far_project_id}"})

    def _make_access_rule_id(self):
        credential = self.make("application_credential", "limited_application_credential", access_rules=[CALL])
        self.do("DELETE", f"/v3/users/{{user_id}}/application_credentials/{credential['id']}")
        return credential["access_rules"][0]["id"]

    def _make_access(self):
        key = self.do("POST", KEYS, {"tenant_id": "{project_id}"}, caller="owner").body["credential"]
        self.values["access_secret"] = key["secret"]
        return key["access"]

    def _make_request_token_id(self):
        path = "/v3/OS-OAUTH1/request_token"
        headers = self.signed(path, callback_uri="oob") | {"Requested-Project-Id": "{project_id}"}
        token = self.do("POST", path, caller=None, headers=headers).body
        self.values["request_token_secret"] = token["oauth_token_secret"]
        return token["oauth_token"]

    def _make_verifier(self):
        path, roles = "/v3/OS-OAUTH1/authorize/{request_token_id}", {"roles": [{"id": "{role_id}"}]}
        return self.do("PUT", path, roles, caller="lender").body["token"]["oauth_verifier"]

    def _make_access_token_id(self):
        path = "/v3/OS-OAUTH1/access_token"
        token = self.do("POST", path, caller=None, headers=self.signed(path, **REQUEST_TOKEN)).body
        self.values["access_token_secret"] = token["oauth_token_secret"]
        return token["oauth_token"]


REQUEST_TOKEN = {
    "resource_owner_key": "{request_token_id}",
    "resource_owner_secret": "{request_token_secret}",
    "verifier": "{verifier}",
}
ACCESS_TOKEN = {"resource_owner_key": "{access_token_id}", "resource_owner_secret": "{access_token_secret}"}
