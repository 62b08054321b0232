"""Signatures and encryption. xmlsec does the work; this module lets it see only what SAML needs of either standard."""

import re
from base64 import b64encode
from collections.abc import Iterable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from xml.sax.saxutils import quoteattr

import xmlsec
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from xmlsec import constants

from pyramid_identity.features.federation.connectors.saml.documents import (
    Element,
    Flaw,
    every,
    make,
    only,
    parse,
    quoted,
    tag,
    text_of,
)

CANONICAL_FORMS = (
    *(constants.TransformExclC14N, constants.TransformExclC14NWithComments),
    *(constants.TransformInclC14N, constants.TransformInclC14NWithComments, constants.TransformInclC14N11),
)
# Keystone signs with SHA-1. A provider that never does is not exposed to its collisions.
DIGESTS = (constants.TransformSha1, constants.TransformSha256, constants.TransformSha384, constants.TransformSha512)
SIGNATURES = (
    *(constants.TransformRsaSha1, constants.TransformRsaSha256),
    *(constants.TransformRsaSha384, constants.TransformRsaSha512),
    *(constants.TransformEcdsaSha256, constants.TransformEcdsaSha384, constants.TransformEcdsaSha512),
)
CIPHERS = (  # in the order of our preference
    *(constants.TransformAes256Gcm, constants.TransformAes192Gcm, constants.TransformAes128Gcm),
    *(constants.TransformAes256Cbc, constants.TransformAes192Cbc, constants.TransformAes128Cbc),
)
CIPHER_NAMES = tuple(str(cipher.href) for cipher in CIPHERS)
KEY_TRANSPORTS = (str(constants.TransformRsaOaep.href), "http://www.w3.org/2009/xmlenc11#rsa-oaep")
SIGNATURE_NAME = str(constants.TransformRsaSha256.href)
MOST_RECIPIENTS = 4


@dataclass(frozen=True)
class KeyPair:
    """This service's RSA key and its certificate, in PEM."""

    key: str = field(repr=False)
    certificate: str

    def key_descriptor(self, use: str, *more: Element) -> Element:
        der = x509.load_pem_x509_certificate(self.certificate.encode()).public_bytes(Encoding.DER)
        key_info = make("ds:KeyInfo", make("ds:X509Data", make("ds:X509Certificate", b64encode(der).decode())))
        return make("md:KeyDescriptor", key_info, *more, use=use)

    def sign(self, element: Element) -> None:
        """Put a signature after the element's Issuer."""
        signature = xmlsec.template.create(element, constants.TransformExclC14N, constants.TransformRsaSha256, ns="ds")
        element.insert(len(every(element, "saml:Issuer")), signature)
        reference = xmlsec.template.add_reference(signature, constants.TransformSha256, uri=f"#{element.get('ID')}")
        for transform in (constants.TransformEnveloped, constants.TransformExclC14N):
            xmlsec.template.add_transform(reference, transform)
        xmlsec.template.add_x509_data(xmlsec.template.ensure_key_info(signature))
        context, key = xmlsec.SignatureContext(), self._private()
        key.load_cert_from_memory(self.certificate, constants.KeyDataFormatCertPem)
        context.key = key
        context.register_id(element, "ID")
        context.sign(signature)

    def sign_query(self, query: str) -> str:
        context = xmlsec.SignatureContext()
        context.key = self._private()
        return b64encode(context.sign_binary(query.encode(), constants.TransformRsaSha256)).decode()

    def decrypt(self, holder: Element) -> Element:
        """What an EncryptedAssertion, EncryptedID or EncryptedAttribute holds. Anyone can have encrypted it."""
        data = only(holder, "xenc:EncryptedData")
        wrapped_keys = every(data, "ds:KeyInfo/xenc:EncryptedKey") + every(holder, "xenc:EncryptedKey")
        for wrapped in wrapped_keys[:MOST_RECIPIENTS]:
            with suppress(xmlsec.Error):
                secret = _decrypted(wrapped, KEY_TRANSPORTS, self._private())
                plain = _decrypted(data, CIPHER_NAMES, xmlsec.Key.from_binary_data(constants.KeyDataAes, secret))
                # It may use the prefixes of the place where it stood.
                prefixes = (f"xmlns{':' + p if p else ''}={quoteattr(uri)}" for p, uri in holder.nsmap.items())
                return only(parse(b"<plain %s>%s</plain>" % (" ".join(prefixes).encode(), plain)), "*")
        raise Flaw("This service's key does not decrypt the message. Give the provider this service's metadata.")

    def _private(self) -> xmlsec.Key:
        return xmlsec.Key.from_memory(self.key, constants.KeyDataFormatPem)


def _decrypted(element: Element, algorithms: tuple[str, ...], key: xmlsec.Key) -> bytes:
    method = only(element, "xenc:EncryptionMethod")
    if (algorithm := method.get("Algorithm", "")) not in algorithms:
        raise Flaw(f"The encryption {quoted(algorithm)} is not accepted. Use AES, with RSA-OAEP for its key.")
    # A copy with nothing but the cipher text, since xmlsec would follow a reference to a file or a URL.
    value = make("xenc:CipherValue", text_of(only(element, "xenc:CipherData/xenc:CipherValue")))
    context = xmlsec.EncryptionContext()
    context.key = key
    plain: object = context.decrypt(make("xenc:EncryptedData", deepcopy(method), make("xenc:CipherData", value)))
    assert isinstance(plain, bytes)  # as the copy names no Type
    return plain


def is_signed(element: Element) -> bool:
    return bool(every(element, "ds:Signature"))


def verify(root: Element, certificates: Iterable[bytes]) -> None:
    """Leave of a document's root only what one of the certificates (DER) has signed, which must be all of it."""
    assert root.getparent() is None  # so the reference cannot lead to any other element
    signature = only(root, "ds:Signature")
    reference, own_id = only(only(signature, "ds:SignedInfo"), "ds:Reference"), root.get("ID", "")
    by_id = re.fullmatch(r"[\w.-]+", own_id, re.ASCII) and reference.get("URI") == f"#{own_id}"
    if not (by_id or reference.get("URI") == "") or len(every(reference, "ds:Transforms/*")) > 2:
        raise Flaw("The signature is not a plain one of the element that holds it.")
    for each in list(signature):
        if each.tag not in (tag("ds:SignedInfo"), tag("ds:SignatureValue")):
            signature.remove(each)  # it offers a key, or refers to other documents
    for certificate in certificates:
        context = xmlsec.SignatureContext()
        for transform in (*CANONICAL_FORMS, *DIGESTS, constants.TransformEnveloped):
            context.enable_reference_transform(transform)
        for transform in (*CANONICAL_FORMS, *SIGNATURES):
            context.enable_signature_transform(transform)
        with suppress(xmlsec.Error):
            if by_id:
                context.register_id(root, "ID")  # fails if another element has that id
            context.key = xmlsec.Key.from_memory(certificate, constants.KeyDataFormatCertDer)
            context.verify(signature)
            root.remove(signature)
            return
    raise WrongSignature("The signature does not match the content, or was made with a key that is not trusted.")


class WrongSignature(Flaw):
    """Newer metadata may have the key."""
