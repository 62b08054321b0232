"""Every way to a token, and what the token then shows."""

import base64
import hmac
import time
from email.utils import formatdate
from urllib.parse import quote, urlencode

from tests.conformance.comparison.entities import CALL
from tests.conformance.comparison.every_route import SUBJECT
from tests.conformance.comparison.scene import ACCESS_TOKEN, GRANT, REQUEST_TOKEN, Scene, password_of
from tests.support.client import PASSWORD, login_body

TOKENS = "/v3/auth/tokens"
USER = {"id": "{user_id}"}
BY_NAME = {"name": "{user_name}", "domain": {"name": "{domain_name}"}}
PROJECT = {"project": {"id": "{project_id}"}}


def _who_and_where(body):
    return {key: body["token"].get(key) for key in ("methods", "user", "project", "domain", "system")}


def _spoiled(value, path=()):
    """`value` with each of its parts in turn left out, null and empty."""
    for key, part in value.items():
        where = ".".join((*path, key))
        yield f"without {where}", {name: each for name, each in value.items() if name != key}
        for word, odd in (("null", None), ("empty", type(part)())):
            yield f"{where}={word}", value | {key: odd}
        if isinstance(part, dict):
            yield from ((label, value | {key: each}) for label, each in _spoiled(part, (*path, key)))


def passwords(server):
    scene = Scene(server)
    for place in ("projects/{project_id}", "domains/{domain_id}", "system"):
        scene.do("PUT", GRANT.replace("projects/{project_id}", place))
    scene.make("endpoint", url="http://a.example/$(project_id)s/$(user_id)s", added="text", name="a name")
    scene.make("endpoint", "plain_endpoint", region_id=None, interface="admin")
    scene.make("endpoint", "idle_endpoint", enabled=False)
    scene.make("service", "empty_service", description="Some words")

    def log_in(label, body, only=_who_and_where):
        scene.ask("POST", TOKENS, body, caller=None, label=label, only=only)

    for scope in (None, PROJECT, {"domain": {"id": "{domain_id}"}}, {"system": {"all": True}}):
        log_in(f"for {next(iter(scope or ['nothing']))}", login_body(password_of(USER), scope=scope), only=None)
    by_name = {"project": {"name": "{project_name}", "domain": {"id": "{domain_id}"}}}
    for label, body in _spoiled(login_body(password_of(BY_NAME), scope=by_name)):
        log_in(label, body)
    for user in (
        *(USER | {key: odd} for key in ("name", "domain") for odd in (None, "")),
        *(BY_NAME | {"id": odd} for odd in (None, "", "{unknown}")),
        *(BY_NAME | {"domain": odd} for odd in ({"id": None, "name": "{domain_name}"}, {"id": "{unknown}"})),
        *(BY_NAME | {"name": odd} for odd in ("nobody", " {user_name} ", "x" * 300)),
    ):
        log_in(f"as {user}"[:100], login_body(password_of(user)))
    log_in("with a wrong password", login_body(password_of(USER, "wrong")))
    scene.make("user", "idle_user", enabled=False)
    log_in("as a disabled user", login_body(password_of({"id": "{idle_user_id}"})))
    for scope in (
        "unscoped",
        "x",
        {"unscoped": {}},
        {"unscoped": None},
        {"x": {}},
        PROJECT | {"x": {}},
        PROJECT | {"domain": None},
        PROJECT | {"domain": {"id": "{domain_id}"}},
        *({"system": odd} for odd in ({}, {"all": False}, {"all": "true"}, "all")),
        *({"project": {"id": odd}} for odd in ("{unknown}", "{other_project_id}", "{domain_id}")),
        *({"domain": odd} for odd in ({"id": "{unknown}"}, {"id": "default"}, {"id": "", "name": "{domain_name}"})),
        *({"OS-TRUST:trust": odd} for odd in ({}, {"id": ""}, {"id": "{unknown}"})),
    ):
        log_in(f"for {scope}", login_body(password_of(USER), scope=scope))
    for methods in (["password", "password"], ["Password"], ["x"], ["password", "token"], "password"):
        log_in(f"by {methods}", {"auth": {"identity": {"methods": methods, **password_of(USER)}}})
    for unused in (None, {}, {"id": None}):
        log_in(
            f"beside token={unused}",
            {"auth": {"identity": {"methods": ["password"], **password_of(USER), "token": unused}}},
        )
    rules = {"multi_factor_auth_enabled": True, "multi_factor_auth_rules": [["password", "totp"]]}
    scene.make("user", "careful_user", options=rules)
    log_in("with one factor of two", login_body(password_of({"id": "{careful_user_id}"})))
    log_in("with a wrong code", login_body({"totp": {"user": USER | {"passcode": "000000"}}}))


def tokens(server):
    scene = Scene(server)
    for id in ("{owner_token}", "x", "", None):
        scene.ask("POST", TOKENS, login_body({"token": {"id": id}}, scope=PROJECT), caller=None, label=f"by token={id}")
    for method in ("GET", "HEAD", "DELETE"):
        for subject in ({}, {"X-Subject-Token": ""}, {"X-Subject-Token": "x"}):
            scene.ask(method, TOKENS, headers=subject)
    for token in ("", "x"):
        scene.ask("GET", TOKENS, headers=SUBJECT | {"X-Auth-Token": token})
        scene.ask("GET", "/v3", headers={"X-Auth-Token": token})
        scene.ask(
            "POST", TOKENS, login_body(password_of(USER)), headers={"X-Auth-Token": token}, label=f"with {token!r}"
        )
    scene.values["audit_id"] = scene.do("GET", TOKENS, headers=SUBJECT).body["token"]["audit_ids"][0]
    scene.do("DELETE", TOKENS, headers=SUBJECT)
    scene.ask("GET", "/v3/OS-REVOKE/events", label="after a revocation")
    scene.values["unscoped_token"] = scene.token(password_of(USER))
    for path in ("catalog", "projects", "domains", "system"):
        scene.ask("GET", f"/v3/auth/{path}", caller="unscoped")


def delegations(server):
    scene = Scene(server)

    def log_in(label, identity, headers=None, **scope):
        reply = scene.ask("POST", TOKENS, login_body(identity, **scope), caller=None, label=label, headers=headers)
        if reply.status == 201:
            subject = {"X-Subject-Token": reply.headers["X-Subject-Token"]}
            scene.ask("GET", f"{TOKENS}?nocatalog", headers=subject, label=f"of a login {label}")

    for impersonation in (False, True):
        scene.make("trust", impersonation=impersonation)
        trust = {"OS-TRUST:trust": {"id": "{trust_id}"}}
        log_in(f"for a trust, impersonation={impersonation}", password_of({"id": "{other_user_id}"}), scope=trust)
    log_in("for another's trust", password_of(USER), scope=trust)
    scene.make("application_credential", "limited_application_credential", access_rules=[CALL])
    by_id = {"id": "{application_credential_id}", "secret": PASSWORD}
    for label, credential in (
        ("id", by_id),
        ("name", {"name": "{application_credential_name}", "user": USER, "secret": PASSWORD}),
        ("access rules", by_id | {"id": "{limited_application_credential_id}"}),
        ("unknown id", by_id | {"id": "{unknown}"}),
        ("wrong secret", by_id | {"secret": "wrong"}),
        *_spoiled(by_id),
    ):
        log_in(f"by application credential, {label}", {"application_credential": credential})
    log_in("by application credential, with a scope", {"application_credential": by_id}, scope=PROJECT)

    form = {"Content-Type": "application/x-www-form-urlencoded"}
    for secret, grant in (
        (PASSWORD, "client_credentials"),
        ("wrong", "client_credentials"),
        (PASSWORD, "x"),
        (PASSWORD, ""),
    ):
        basic = base64.b64encode(scene.fill(f"{{application_credential_id}}:{secret}").encode()).decode()
        headers, body = form | {"Authorization": f"Basic {basic}"}, f"grant_type={grant}".encode()
        scene.ask("POST", "/v3/OS-OAUTH2/token", body, caller=None, headers=headers, label=f"{grant} with {secret}")

    roles, path = {"roles": [{"id": "{role_id}"}]}, "/v3/OS-OAUTH1/authorize/{request_token_id}"
    scene.ask("PUT", path, roles, caller="owner", label="")
    for method in ("HMAC-SHA1", "HMAC-SHA256", "PLAINTEXT"):
        path, label = "/v3/OS-OAUTH1/request_token", f"signed with {method}"
        headers = scene.signed(path, method, callback_uri="oob") | {"Requested-Project-Id": "{project_id}"}
        scene.ask("POST", path, caller=None, headers=headers, label=label)
        scene.ask("POST", path, caller=None, headers=headers, label=label)
        for name in ("request_token_id", "request_token_secret", "verifier"):
            scene.values.pop(name, None)
        path = "/v3/OS-OAUTH1/access_token"
        for _ in range(2):
            scene.ask("POST", path, caller=None, headers=scene.signed(path, method, **REQUEST_TOKEN), label=label)
        for name in ("request_token_id", "request_token_secret", "verifier"):
            scene.values.pop(name, None)
        log_in(label, {"oauth1": {}}, headers=scene.signed(TOKENS, method, **ACCESS_TOKEN))


def signatures(server):
    scene = Scene(server)
    access, secret = scene.fill("{access}"), scene.fill("{access_secret}").encode()
    now = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    params = {"Action": "List", "SignatureMethod": "HmacSHA256", "SignatureVersion": "2", "Timestamp": now}
    text = f"GET\na.example\n/\n{urlencode(params, quote_via=quote)}".encode()
    signature = base64.b64encode(hmac.digest(secret, text, "sha256")).decode()
    ec2 = {"access": access, "signature": signature, "host": "a.example", "verb": "GET", "path": "/", "params": params}
    text = f"GET\n\n\n{formatdate(usegmt=True)}\n/bucket".encode()
    signature = base64.b64encode(hmac.digest(secret, text, "sha1")).decode()
    s3 = {"access": access, "signature": signature, "token": base64.urlsafe_b64encode(text).decode()}
    for path, signed in (("/v3/ec2tokens", ec2), ("/v3/s3tokens", s3)):
        scene.ask("POST", path, {"credentials": signed}, label="well signed")
        for label, odd in (
            ("wrongly signed", {"signature": "AAAA"}),
            ("with an unknown key", {"access": "x"}),
            ("with no key", {"access": None}),
            ("with null headers", {"headers": None, "body_hash": None}),
        ):
            scene.ask("POST", path, {"credentials": signed | odd}, label=label, only=bool)


SCENARIOS = (passwords, tokens, delegations, signatures)
