"""Fuzz targets for what OpenID providers and their users send."""

import json
from base64 import urlsafe_b64encode
from contextlib import suppress

from joserfc import jws

from pyramid_identity.features.federation.connectors.fetching import Answer, Away
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.connectors.oidc.connector import OidcConnector
from pyramid_identity.features.federation.connectors.waiting_room import WaitingRoom
from tests.support.federated import register
from tests.support.scripted_issuer import new_key, sign

ISSUER = "https://issuer.invalid"
CLAIMS = {"iss": ISSUER, "aud": ["cloud"], "sub": "ann", "exp": 4e9, "nonce": "n", "a": {"b": [True, 1]}}


def connector(answers):
    """One whose calls stay in this process: `answers` has a body for each last part of a URL."""
    settings = {each.name: None if each.default is None else each.parse(each.default) for each in OidcConnector.options}
    settings |= {"issuer": ISSUER, "client_id": "cloud", "client_secret": "secret"}
    made = OidcConnector("acme", settings, WaitingRoom(1))
    made._issuer._fetcher.fetch = lambda url, **_: Answer(200, None, answers.get(url.rpartition("/")[2], b""))
    return made


def good_answers(key):
    endpoints = {
        f"{name}_endpoint": f"{ISSUER}/{name}" for name in ("authorization", "token", "introspection", "userinfo")
    }
    answers = {
        "openid-configuration": {"issuer": ISSUER, "jwks_uri": f"{ISSUER}/keys", **endpoints},
        "keys": {
            "keys": [each.as_dict(private=False) for each in (key, new_key("RSA", 2048), new_key("OKP", "Ed25519"))]
        },
        "token": {"id_token": sign(CLAIMS, key), "access_token": "opaque"},
        "introspection": CLAIMS | {"active": True},
        "userinfo": CLAIMS,
    }
    return {name: json.dumps(answer).encode() for name, answer in answers.items()}


def vouched(made, token):
    with suppress(Refused, Away):
        attributes = made.vouch({"HTTP_AUTHORIZATION": f"Bearer {token}"}, []).attributes
        assert all(isinstance(text, str) for texts in attributes.values() for text in texts)
        return attributes
    return None


def jwts(service):
    """No header or claims pass under another token's signature, and signed claims pass only if they are for us."""
    key = new_key()
    made = connector(good_answers(key) | {"introspection": b"{}"})
    real = sign(CLAIMS, key)

    def check(data):
        header, _, claims = data.partition(b"\n")
        parts = [urlsafe_b64encode(each).decode().rstrip("=") for each in (header, claims)]
        token = ".".join([*parts, real.rpartition(".")[2]])
        assert token == real or vouched(made, token) is None
        assert vouched(made, data.decode("latin-1")) is None
        if vouched(made, jws.serialize_compact({"alg": "ES256"}, claims, key)):
            read = json.loads(claims)
            assert read["iss"] == ISSUER and "cloud" in read["aud"] and read["exp"] > 1e9

    headers = {"alg": "ES256", "kid": key.kid}, {"alg": "RS256", "crit": ["b64"], "b64": False, "jwk": {}, "x5c": []}
    return check, [f"{json.dumps(header)}\n{json.dumps(CLAIMS)}" for header in headers]


def oidc_answers(service):
    """Whatever one of a provider's endpoints answers, a login passes, is refused, or finds the provider away."""
    key = new_key()
    good, token, state = good_answers(key), sign(CLAIMS, key), {"key": "k", "nonce": "n", "verifier": "v"}
    answers = {}
    made = connector(answers)

    def check(data):
        name, _, body = data.partition(b"\n")
        answers.clear()
        answers.update(good | {name.decode("latin-1"): body})
        for kept in (made._issuer.description, made._issuer.keys):
            kept.__init__(kept._fetcher, kept._fetch)
        vouched(made, token)
        vouched(made, "opaque")
        with suppress(Refused, Away):
            made.begin(ISSUER, "k", [])
            made.finish(ISSUER, state, {"state": "k", "code": "c"}, [])
        list(made.faults([]))

    return check, [f"{name}\n{body.decode()}" for name, body in good.items()]


def browser_logins(service):
    """Whatever a browser brings to begin or end a login, it gets no token without the provider's word."""
    dashboard, base = "https://dashboard.invalid/", "/v3/auth/OS-FEDERATION"
    federation = service.app.registry.identity.features["federation"]
    federation.connectors["acme"] = connector(good_answers(new_key()))  # its ID token has another login's nonce
    object.__setattr__(federation, "dashboards", (dashboard,))
    register(service.cloud.admin, "acme")
    cookie = service.answer("GET", f"{base}/websso/openid", QUERY_STRING=f"origin={dashboard}").headers["Set-Cookie"]

    def check(data):
        parts = [*data.decode("latin-1").split("\n"), "", ""]
        environ = dict(zip(("QUERY_STRING", "HTTP_COOKIE", "HTTP_HOST"), parts, strict=False))
        for path in ("websso/openid", "oidc/callback"):
            response = service.answer("GET", f"{base}/{path}", **environ)
            assert response.status_int in (302, 400, 401)
            assert response.headers.get("Location", ISSUER).startswith(ISSUER)

    key = cookie.partition("=")[0].rpartition("-")[2]
    return check, [f"origin={dashboard}&state={key}&code=c&iss={ISSUER}\n{cookie}\nlocalhost:80"]
