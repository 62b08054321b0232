"""This service's own key for SAML: the one that the .ini names, or else one that is made and kept in the store."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from pyramid_identity.core.encryption import keys, signers
from pyramid_identity.core.storage.unit import Storage
from pyramid_identity.model.errors import SetupError

SIGNER_ID = "saml"
KEY_BITS = 3072
VALIDITY = timedelta(days=30 * 365)


@dataclass(frozen=True)
class Pems:
    key: str = field(repr=False)
    certificate: str

    def days_left(self) -> int:
        from cryptography import x509

        return (x509.load_pem_x509_certificate(self.certificate.encode()).not_valid_after_utc - datetime.now(UTC)).days


def given(key_file: Path | None, certificate_file: Path | None) -> Pems | None:
    if not (key_file or certificate_file):
        return None
    both = "identity.federation.service_key and .service_certificate"
    if not (key_file and certificate_file):
        raise SetupError(f"{both} must be set together.")
    from cryptography import x509  # here, since every worker would pay for the import
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives import serialization
    from cryptography.hazmat.primitives.asymmetric import rsa

    try:
        key = serialization.load_pem_private_key(key_file.read_bytes(), None)
        certificate = x509.load_pem_x509_certificate(certificate_file.read_bytes())
    except OSError as error:
        raise SetupError(f"{both} must be readable: {error}") from None
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise SetupError(f"{both} must be PEM files, the key without a passphrase.") from None
    if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != certificate.public_key():
        raise SetupError(f"{both} must be an RSA key and the certificate of that key.")
    return _spelled(key, certificate)


def kept(storage: Storage) -> Pems:
    with storage.transaction() as unit:
        record = signers.signer(unit, SIGNER_ID, _generate)
        return Pems(keys.open_secret(unit, record.sealed_key, record.id), record.certificate)


def _generate() -> tuple[str, str, str]:
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives.asymmetric import rsa

    key, start = rsa.generate_private_key(65537, KEY_BITS), datetime.now(UTC) - timedelta(days=1)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Identity SAML")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
    made = _spelled(key, builder.not_valid_before(start).not_valid_after(start + VALIDITY).sign(key, hashes.SHA256()))
    return made.certificate, made.certificate, made.key


def _spelled(key: Any, certificate: Any) -> Pems:
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    return Pems(private.decode(), certificate.public_bytes(Encoding.PEM).decode())
