"""Logins that a proxy or web server vouches for, and the binding of their tokens."""

import hashlib
import ssl
from datetime import datetime
from urllib.parse import quote

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding

from pyramid_identity.auth import SetupError
from tests.support.client import PASSWORD, Client, login_body

PROXY, STRANGER = "10.0.0.7", "10.0.1.7"
BY_SERVER = {
    "identity.auth.methods": "password token external kerberos x509",
    "identity.kerberos.realms": "EXAMPLE.COM",
    **{f"identity.{method}.trusted_proxies": "10.0.0.0/24, ::1" for method in ("external", "kerberos", "x509")},
}
BY_HEADER = BY_SERVER | {
    "identity.external.header": "X-Remote-User",
    "identity.external.domain_header": "X-Remote-Domain",
    "identity.kerberos.header": "X-Remote-User",
    "identity.x509.header": "X-Client-Cert",
}


def log_in(cloud, identity, status=201, address=PROXY, **environ):
    environ["REMOTE_ADDR"] = address
    answer = cloud.app.post_json("/v3/auth/tokens", login_body(identity), extra_environ=environ, status=status)
    return Client(cloud.app, answer.headers.get("X-Subject-Token"), answer.json.get("token"))


def certificate(common_name):
    key, name = Ed25519PrivateKey.generate(), x509.Name.from_rfc4514_string(f"CN={common_name}")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, datetime(2020, 1, 1), datetime(2099, 1, 1))
    return builder.sign(key, None).public_bytes(Encoding.PEM).decode()


def test_a_header_counts_only_when_configured_and_from_a_trusted_proxy(deploy):
    cloud, external = deploy(BY_HEADER), {"external": {}}
    for address in (PROXY, f"::ffff:{PROXY}", "::1"):
        assert log_in(cloud, external, address=address, HTTP_X_REMOTE_USER="admin").body["user"]["name"] == "admin"
    for address in (STRANGER, "", "localhost"):
        log_in(cloud, external, 401, address, HTTP_X_REMOTE_USER="admin", HTTP_X_FORWARDED_FOR=PROXY)
    log_in(cloud, external, 401, REMOTE_USER="admin")
    log_in(deploy(BY_SERVER), external, 401, HTTP_X_REMOTE_USER="admin", HTTP_REMOTE_USER="admin")
    log_in(deploy(), external, 401, HTTP_X_REMOTE_USER="admin", REMOTE_USER="admin")


def test_the_web_server_names_a_user_and_its_domain(deploy, admin):
    cloud, domain = deploy(BY_SERVER), admin.create("domain")
    user, name = admin.create("user", name="zoë", domain_id=domain["id"]), "zoë".encode().decode("latin-1")
    token = log_in(cloud, {}, REMOTE_USER=name, REMOTE_DOMAIN=domain["name"]).body
    assert (token["user"]["id"], token["methods"], token.get("bind")) == (user["id"], ["external"], None)
    token = log_in(deploy(BY_HEADER), {}, HTTP_X_REMOTE_USER=name, HTTP_X_REMOTE_DOMAIN=domain["name"]).body
    assert token["user"]["id"] == user["id"]
    log_in(cloud, {}, 401, STRANGER, REMOTE_USER="admin")
    for bad in (name, "", "\xff", "a\0b", "a" * 5000):
        log_in(cloud, {}, 401, REMOTE_USER=bad)
    another = {"password": {"user": {"id": user["id"], "password": PASSWORD}}}
    log_in(cloud, {"external": {}} | another, 401, REMOTE_USER="admin")


def test_a_kerberos_token_stays_bound_to_its_principal(deploy):
    cloud, kerberos = deploy(BY_SERVER), {"kerberos": {}}
    log_in(cloud, kerberos, 401, REMOTE_USER="admin@EXAMPLE.COM", AUTH_TYPE="Basic")
    for principal in ("admin@OTHER.ORG", "admin", "EXAMPLE.COM"):
        log_in(cloud, kerberos, 401, REMOTE_USER=principal, AUTH_TYPE="Negotiate")
    client = log_in(cloud, kerberos, REMOTE_USER="admin@EXAMPLE.COM", AUTH_TYPE="Negotiate")
    rescoped = cloud.rescope(client, system=True)
    assert cloud.admin.validate(rescoped).json["token"]["bind"] == {"kerberos": {"principal": "admin@EXAMPLE.COM"}}


def test_a_certificates_token_stays_bound_to_it(deploy):
    cloud, pem = deploy(BY_HEADER), certificate("admin")
    client = log_in(cloud, {"x509": {}}, HTTP_X_CLIENT_CERT=quote(pem))
    rescoped = cloud.rescope(client, project=cloud.admin.body["project"])
    fingerprint = hashlib.sha1(ssl.PEM_cert_to_DER_cert(pem)).hexdigest().upper()
    assert rescoped.body["bind"] == {"x509": {"fingerprint": fingerprint, "algorithm": "sha1"}}
    assert len(rescoped.token) <= 255
    log_in(cloud, {"token": {"id": client.token}, "x509": {}}, 401, HTTP_X_CLIENT_CERT=quote(certificate("admin")))
    for bad in ("(null)", pem[:200], certificate("unknown")):
        log_in(cloud, {"x509": {}}, 401, HTTP_X_CLIENT_CERT=quote(bad))


def test_a_certificate_from_the_web_server_must_be_verified(deploy):
    cloud, pem = deploy(BY_SERVER), certificate("admin")
    log_in(cloud, {"x509": {}}, 401, SSL_CLIENT_CERT=pem, SSL_CLIENT_VERIFY="GENEROUS")
    log_in(cloud, {"x509": {}}, SSL_CLIENT_CERT=pem, SSL_CLIENT_VERIFY="SUCCESS")


def test_the_service_does_not_start_without_trusted_proxies(deploy):
    with pytest.raises(SetupError, match=r"identity\.external\.trusted_proxies must be set"):
        deploy({"identity.auth.methods": "password external"})
