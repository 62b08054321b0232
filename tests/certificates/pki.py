"""Authorities, the certificates that they issue, and mappings that read those."""

from datetime import datetime
from hashlib import sha256
from ipaddress import ip_address
from urllib.parse import quote

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.hashes import SHA256

from tests.support.client import unique

ISSUER = "emailAddress=ca@example.org,CN=Services,O=Acme\\, Inc.,C=US"
PROVIDER = sha256(ISSUER.encode()).hexdigest()
LOOPBACK = x509.IPAddress(ip_address("127.0.0.1"))


def rule(local, *remote):
    return {"local": local, "remote": [{"type": each} if isinstance(each, str) else each for each in remote]}


# As Keystone's manual has them, in its two sets of names.
OAUTH2_RULES = [
    rule(
        [{"user": {"name": "{0}", "id": "{1}", "email": "{2}", "domain": {"name": "{3}", "id": "{4}"}}}],
        *(f"SSL_CLIENT_SUBJECT_DN_{part}" for part in ("CN", "UID", "EMAILADDRESS", "O", "DC")),
        {"type": "SSL_CLIENT_ISSUER_DN_CN", "any_one_of": ["Services"]},
    )
]
TOKENLESS_RULES = [
    rule(
        [{"user": {"name": "{0}", "domain": {"name": "{1}"}, "type": "local"}}],
        *("SSL_CLIENT_S_DN_CN", "SSL_CLIENT_S_DN_O"),
    ),
    rule(
        [{"user": {"name": "{0}", "type": "ephemeral"}}, {"group": {"name": "{1}", "domain": {"id": "default"}}}],
        *("SSL_CLIENT_S_DN_CN", "SSL_CLIENT_S_DN_OU"),
    ),
]


class Holder:
    """A key and its certificate. Without an `issuer`, it is an authority."""

    def __init__(self, name=ISSUER, issuer=None, other_names=()):
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.name = x509.Name.from_rfc4514_string(name, {"emailAddress": x509.NameOID.EMAIL_ADDRESS})
        signer, times = issuer or self, (datetime(2020, 1, 1), datetime(2099, 1, 1))
        made = x509.CertificateBuilder(
            signer.name, self.name, self.key.public_key(), x509.random_serial_number(), *times
        )
        made = made.add_extension(x509.BasicConstraints(issuer is None, None), True)
        if other_names:
            made = made.add_extension(x509.SubjectAlternativeName(other_names), False)
        self.pem = made.sign(signer.key, SHA256()).public_bytes(serialization.Encoding.PEM).decode()
        self.header = {"ClientCertificate": quote(self.pem)}

    def issue(self, name, *other_names):
        return Holder(name, self, other_names)

    def issue_to(self, user, **changes):
        parts = {"CN": user["name"], "UID": user["id"], "emailAddress": user["email"], "O": "Default", "DC": "default"}
        return self.issue(",".join(f"{key}={value}" for key, value in (parts | changes).items() if value))

    def files(self, folder):
        """The paths of its certificate and key."""
        stem = folder / unique("holder")
        plain = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        stem.with_suffix(".pem").write_text(self.pem)
        stem.with_suffix(".key").write_bytes(self.key.private_bytes(*plain))
        return str(stem.with_suffix(".pem")), str(stem.with_suffix(".key"))


AUTHORITY = Holder()
