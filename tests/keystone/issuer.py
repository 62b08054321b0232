"""Tokens in Keystone's formats, for cases that are slow to bring about. The `live_tokens` suite has real ones."""

import base64
import json
import os
import re
import time

import msgpack
from cryptography.fernet import Fernet
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from joserfc import jwk, jws

METHODS = ["totp", "password", "token", "oauth1", "openid", "application_credential"]
CURVES = {"ES256": ec.SECP256R1, "ES384": ec.SECP384R1, "ES512": ec.SECP521R1}


def audit_id():
    return base64.urlsafe_b64encode(os.urandom(16)).decode().rstrip("=")


def bare(id):
    return bytes.fromhex(id) if re.fullmatch("[0-9a-f]{32}", id or "") else id


def flagged(id):
    return [isinstance(bare(id), bytes), bare(id)]


class Issuer:
    """`issue(user_id, project_id=...)` takes the names of a JWS token's claims, less `openstack_`."""

    def __init__(self, keystone):
        self.folder = keystone.home / "token-keys"
        self.folder.mkdir()
        keystone.configure(f"[auth]\nmethods = {','.join(METHODS)}\n{self.set_up()}")

    def issue(self, sub, age=0, lifetime=3600, **claims):
        iat = int(time.time()) - age
        return self.seal(sub, iat, iat + lifetime, {"methods": ["password"], "audit_ids": [audit_id()], **claims})


class FernetIssuer(Issuer):
    def set_up(self):
        for name in "012":
            (self.folder / name).write_bytes(Fernet.generate_key())
        self.key = Fernet((self.folder / "1").read_bytes())
        return f"[fernet_tokens]\nkey_repository = {self.folder}"

    def seal(self, sub, iat, exp, claims):
        bits = sum(1 << METHODS.index(name) for name in claims["methods"] if name in METHODS)
        end = [float(exp), [base64.urlsafe_b64decode(each + "==") for each in claims["audit_ids"]]]
        project, domain = flagged(claims.get("project_id")), claims.get("domain_id")
        if "access_token_id" in claims:
            version, rest = 7, [project, flagged(claims["access_token_id"]), *end]
        elif "trust_id" in claims:
            version, rest = 3, [project, *end, bare(claims["trust_id"])]
        elif "idp_id" in claims:
            version, place = (5, [project]) if project[1] else (6, [flagged(domain)]) if domain else (4, [])
            groups = [flagged(id) for id in claims["group_ids"]]
            rest = [*place, groups, flagged(claims["idp_id"]), claims["protocol_id"], *end]
        elif "app_cred_id" in claims:
            version, rest = 9, [project, *end, flagged(claims["app_cred_id"])]
        elif "thumbprint" in claims:
            version, rest = 10, [project, flagged(domain), *end, [False, claims["thumbprint"]]]
        elif project[1] or domain:
            version, rest = (2, [project, *end]) if project[1] else (1, [bare(domain), *end])
        else:
            version, rest = (8, ["all", *end]) if "system" in claims else (0, end)
        return self.key.encrypt_at_time(msgpack.packb([version, flagged(sub), bits, *rest]), iat).decode().rstrip("=")


class JwsIssuer(Issuer):
    def __init__(self, keystone, algorithm="ES256"):
        self.algorithm = algorithm
        super().__init__(keystone)

    def set_up(self):
        for name in ("another-node.pem", "this-node.pem"):
            curve = CURVES.get(self.algorithm)
            key = ec.generate_private_key(curve()) if curve else ed25519.Ed25519PrivateKey.generate()
            form = (serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo)
            (self.folder / name).write_bytes(key.public_key().public_bytes(*form))
        self.key = (jwk.ECKey if curve else jwk.OKPKey).import_key(key)
        options = f"jws_public_key_repository = {self.folder}\njws_accepted_algorithms = {self.algorithm}"
        return f"[token]\nprovider = jws\n[jwt_tokens]\n{options}"

    def seal(self, sub, iat, exp, claims):
        if "group_ids" in claims:
            claims = claims | {"group_ids": [{"id": id} for id in claims["group_ids"]]}
        payload = {"sub": sub, "iat": iat, "exp": exp} | {f"openstack_{name}": each for name, each in claims.items()}
        header = {"alg": self.algorithm, "typ": "JWT"}
        return jws.serialize_compact(header, json.dumps(payload), self.key, algorithms=[self.algorithm])
