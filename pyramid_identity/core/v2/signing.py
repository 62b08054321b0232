"""The revocation list, signed with CMS, and the certificates that verify it."""

from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING

from pyramid_identity.core.encryption import keys, signers
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import Query
from pyramid_identity.model.bookkeeping import Signer
from pyramid_identity.model.record import now
from pyramid_identity.model.tokens import Revocation

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey

SIGNER_ID = "revocation-list"
KEY_BITS = 3072
VALIDITY = timedelta(days=30 * 365)


def revoked(unit: Unit) -> list[Revocation]:
    """The unexpired tokens that were revoked one by one."""
    moment = now()
    return [revocation for revocation in unit.scan(Revocation, Query()) if revocation.expires_at > moment]


def signer(unit: Unit) -> Signer:
    return signers.signer(unit, SIGNER_ID, _generate)


def sign(unit: Unit, content: bytes) -> str:
    """SignedData in PEM, with the content inside, and neither certificates nor signed attributes."""
    from cryptography import x509  # here, since few deployments sign and every worker would pay for the import
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
    from cryptography.hazmat.primitives.serialization.pkcs7 import PKCS7Options, PKCS7SignatureBuilder

    record = signer(unit)
    # The seal has already shown that the key is the one that was generated.
    key = serialization.load_pem_private_key(
        keys.open_secret(unit, record.sealed_key, record.id).encode(), None, unsafe_skip_rsa_key_validation=True
    )
    assert isinstance(key, RSAPrivateKey)
    certificate = x509.load_pem_x509_certificate(record.certificate.encode())
    builder = PKCS7SignatureBuilder().set_data(content).add_signer(certificate, key, hashes.SHA256())
    signed = builder.sign(
        serialization.Encoding.PEM, [PKCS7Options.Binary, PKCS7Options.NoAttributes, PKCS7Options.NoCerts]
    )
    return signed.decode().replace(" PKCS7-----", " CMS-----")  # the label that clients look for


def _generate() -> tuple[str, str, str]:
    """A CA's certificate, one that it issued, and the private key of that one."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import rsa

    ca_key, key = (rsa.generate_private_key(65537, KEY_BITS) for _ in range(2))
    start = datetime.now(UTC) - timedelta(days=1)  # a verifier's clock may be behind

    def name(is_ca: bool) -> x509.Name:
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"Identity {'CA' if is_ca else 'signing'}")])

    def issue(subject_key: "RSAPrivateKey") -> str:
        is_ca, public = subject_key is ca_key, subject_key.public_key()
        usage = x509.KeyUsage(
            digital_signature=not is_ca,
            key_cert_sign=is_ca,
            crl_sign=is_ca,
            content_commitment=False,
            key_encipherment=False,
            data_encipherment=False,
            key_agreement=False,
            encipher_only=False,
            decipher_only=False,
        )
        builder = (
            x509.CertificateBuilder()
            .issuer_name(name(is_ca=True))
            .subject_name(name(is_ca))
            .public_key(public)
            .serial_number(x509.random_serial_number())
            .not_valid_before(start)
            .not_valid_after(start + VALIDITY)
            .add_extension(x509.BasicConstraints(is_ca, 0 if is_ca else None), critical=True)
            .add_extension(usage, critical=True)
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(public), critical=False)
            .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(ca_key.public_key()), critical=False)
        )
        return builder.sign(ca_key, hashes.SHA256()).public_bytes(serialization.Encoding.PEM).decode()

    private = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return issue(ca_key), issue(key), private.decode()
