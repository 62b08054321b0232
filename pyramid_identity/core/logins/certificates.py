"""The client certificate that a proxy or web server has verified, and the names by which a mapping knows its parts."""

import re
from base64 import urlsafe_b64encode
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from hashlib import sha256
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from pyramid_identity.core.logins.proxies import Networks, header_key, is_trusted
from pyramid_identity.model.options import Option

if TYPE_CHECKING:
    from cryptography import x509

HEADER = Option(
    "header", "The header with the URL-encoded PEM. Default: the server's SSL_CLIENT_CERT.", parse=header_key
)
EMAIL = "1.2.840.113549.1.9.1"
# By OID: OpenSSL's names, where RFC 4514 has none or another.
_OPENSSL_NAMES = {
    EMAIL: "emailAddress",
    "2.5.4.4": "SN",
    "2.5.4.5": "serialNumber",
    "2.5.4.9": "street",
    "2.5.4.12": "title",
    "2.5.4.13": "description",
    "2.5.4.15": "businessCategory",
    "2.5.4.17": "postalCode",
    "2.5.4.42": "GN",
    "2.5.4.43": "initials",
    "2.5.4.44": "generationQualifier",
    "2.5.4.46": "dnQualifier",
    "2.5.4.65": "pseudonym",
    "2.5.4.97": "organizationIdentifier",
}
# By OpenSSL's name: how mod_ssl's variable ends, where that differs.
_APACHE_NAMES = {"emailAddress": "Email", "SN": "S", "GN": "G", "title": "T", "initials": "I", "description": "D"}


@dataclass(frozen=True, eq=False)
class Certificate:
    sha1: str
    thumbprint: str
    common_names: tuple[str, ...]
    variables: Mapping[str, tuple[str]]  # for a mapping


def presented(environ: Mapping[str, Any], proxies: Networks, header: str | None) -> Certificate | None:
    """A proxy sends the header only for a certificate that it has verified."""
    text = environ.get(header or "SSL_CLIENT_CERT")
    is_verified = header or environ.get("SSL_CLIENT_VERIFY") == "SUCCESS"
    return _parsed(text) if text and is_verified and is_trusted(environ, proxies) else None


@lru_cache(128)
def _parsed(text: str) -> Certificate | None:
    from cryptography import x509
    from cryptography.hazmat.primitives.hashes import SHA1
    from cryptography.hazmat.primitives.serialization import Encoding

    try:
        found = x509.load_pem_x509_certificate(unquote(text).encode())
        return Certificate(
            sha1=found.fingerprint(SHA1()).hex().upper(),
            # RFC 8705 hashes the DER and drops the padding. keystonemiddleware, which checks it, does neither.
            thumbprint=urlsafe_b64encode(sha256(found.public_bytes(Encoding.PEM)).digest()).decode(),
            common_names=tuple(str(each.value) for each in found.subject if each.oid == x509.NameOID.COMMON_NAME),
            variables={name: (value,) for name, value in _variables(found)},
        )
    except (ValueError, TypeError, x509.InvalidVersion, x509.DuplicateExtension, x509.UnsupportedGeneralNameType):
        return None


def _variables(certificate: "x509.Certificate") -> Iterator[tuple[str, str]]:
    from cryptography import x509

    serial = f"{certificate.serial_number:X}"
    yield from (("SSL_CLIENT_VERIFY", "SUCCESS"), ("SSL_CLIENT_M_SERIAL", "0" * (len(serial) % 2) + serial))
    for party, name in (("SUBJECT", certificate.subject), ("ISSUER", certificate.issuer)):
        yield from _as_in_apache(f"SSL_CLIENT_{party[0]}_DN", name)
        for each in name:  # as Keystone's OAuth 2.0 names them: escaped, and the last of a kind counts
            kind = "emailAddress" if each.oid.dotted_string == EMAIL else each.rfc4514_attribute_name
            yield f"SSL_CLIENT_{party}_DN_{kind.upper()}", _escaped(each)
    for extension in certificate.extensions:
        if isinstance(extension.value, x509.SubjectAlternativeName):
            for kind, cls in (("DNS", x509.DNSName), ("Email", x509.RFC822Name)):
                others = (each.value for each in extension.value if isinstance(each, cls))
                yield from ((f"SSL_CLIENT_SAN_{kind}_{number}", other) for number, other in enumerate(others))


def _as_in_apache(variable: str, name: "x509.Name") -> Iterator[tuple[str, str]]:
    parts = ("+".join(f"{_kind(each)}={_escaped(each)}" for each in reversed(list(rdn))) for rdn in name.rdns[::-1])
    yield variable, ",".join(parts)
    earlier = Counter[str]()
    for each in name:
        kind = _APACHE_NAMES.get(_kind(each), _kind(each))
        yield f"{variable}_{kind}_{earlier[kind]}".removesuffix("_0"), str(each.value)
        earlier[kind] += 1


def _kind(attribute: "x509.NameAttribute[Any]") -> str:
    return _OPENSSL_NAMES.get(attribute.oid.dotted_string, attribute.rfc4514_attribute_name)


def _escaped(attribute: "x509.NameAttribute[Any]") -> str:
    return attribute.rfc4514_string().partition("=")[2]


def in_plain_letters(name: str) -> str:
    r"""A distinguished name as Apache writes it. nginx and `openssl` write `\C3\A9` for its `é`."""

    def plain(found: re.Match[str]) -> str:
        return bytes.fromhex(found[1].replace("\\", "")).decode(errors="replace") if found[1] else found[0]

    return re.sub(r"((?:\\[89A-Fa-f][0-9A-Fa-f])+)|\\.", plain, name)
