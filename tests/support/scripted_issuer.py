"""An issuer that says whatever a test tells it to: a CI system, a cluster, or a provider that misbehaves."""

import json
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

from joserfc import jwk, jws

DISCOVERY = "/.well-known/openid-configuration"


def new_key(kind="EC", size="P-256", **parameters):
    return jwk.generate_key(kind, size, parameters, auto_kid=True)


def sign(claims, key, **header):
    header = {"alg": "ES256", "kid": key.kid} | header
    registry = jws.JWSRegistry(algorithms=[header["alg"]], strict_check_header=False)
    present = [{name: value for name, value in each.items() if value is not None} for each in (header, claims)]
    return jws.serialize_compact(present[0], json.dumps(present[1]), key, registry=registry)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.form = dict(parse_qsl(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()))
        self.server.requests.append(self)
        answer = self.server.answers.get(self.path, (404, b""))
        with suppress(OSError):
            if answer := answer(self) if callable(answer) else answer:
                self.reply(*(answer if isinstance(answer, tuple) else (200, answer)))

    do_POST = do_GET

    def reply(self, status, body, headers=None):
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


class ScriptedIssuer(ThreadingHTTPServer):
    """`answers` maps a path to a body, to (status, body[, headers]), or to a function of the request that gives one."""

    request_queue_size = 64

    def __init__(self, tls):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.socket = tls.wrap_socket(self.socket, server_side=True) if tls else self.socket
        self.requests, self.keys, self.released = [], [new_key()], threading.Event()
        endpoints = ("authorization", "token", "introspection", "userinfo")
        self.description = {"issuer": self.url, "jwks_uri": f"{self.url}/keys"}
        self.description |= {f"{name}_endpoint": f"{self.url}/{name}" for name in endpoints}
        self.answers = {
            DISCOVERY: self.description,
            "/keys": lambda request: {"keys": [key.as_dict(private=False) for key in self.keys]},
            "/userinfo": (401, b""),
        }

    def claims(self, **changes):
        return {"iss": self.url, "aud": "cloud", "sub": "ann", "exp": int(time.time()) + 600} | changes

    def token(self, **changes):
        """A good JWT, but for `changes`. None leaves a claim out."""
        return sign(self.claims(**changes), self.keys[-1])

    def calls(self, path):
        return [request for request in self.requests if request.path == path]

    def hang(self, request):
        """An answer that does not come until `released` is set."""
        self.released.wait(120)


@contextmanager
def scripted_issuer(tls=None):
    with ScriptedIssuer(tls) as issuer:
        threading.Thread(target=issuer.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield issuer
        finally:
            issuer.released.set()
            issuer.shutdown()
