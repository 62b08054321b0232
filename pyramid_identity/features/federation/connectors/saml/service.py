"""This service as a provider knows it: its addresses, its metadata, and its requests for a login."""

import time
import zlib
from base64 import b64encode
from typing import NamedTuple
from urllib.parse import urlencode

from pyramid_identity.features.federation.connectors.saml.documents import (
    FOR_THE_CLIENT,
    NAMESPACES,
    PAOS,
    POST,
    Element,
    envelope,
    instant,
    make,
    written,
)
from pyramid_identity.features.federation.connectors.saml.keys import CIPHER_NAMES, SIGNATURE_NAME, KeyPair
from pyramid_identity.features.federation.connectors.saml.options import CONSUMER_PATH, METADATA_PATH


class Service(NamedTuple):
    entity_id: str
    browser_url: str
    ecp_url: str
    name_id_format: str | None = None

    @classmethod
    def at(cls, root_url: str) -> "Service":
        return cls(root_url + METADATA_PATH, root_url + CONSUMER_PATH, root_url + CONSUMER_PATH)

    def metadata(self, keys: KeyPair) -> bytes:
        ciphers = (make("md:EncryptionMethod", Algorithm=name) for name in CIPHER_NAMES)
        role = make(
            "md:SPSSODescriptor",
            keys.key_descriptor("signing"),
            keys.key_descriptor("encryption", *ciphers),
            *([make("md:NameIDFormat", self.name_id_format)] if self.name_id_format else []),
            make("md:AssertionConsumerService", Binding=POST, Location=self.browser_url, index="0", isDefault="true"),
            make("md:AssertionConsumerService", Binding=PAOS, Location=self.ecp_url, index="1"),
            protocolSupportEnumeration=NAMESPACES["samlp"],
        )
        return written(make("md:EntityDescriptor", role, entityID=self.entity_id))

    def redirect(self, login_url: str, request_id: str, relay_state: str, signer: KeyPair | None) -> str:
        request = self._request(request_id, POST, self.browser_url, Destination=login_url)
        packed = b64encode(zlib.compress(written(request), wbits=-15))
        query = urlencode({"SAMLRequest": packed, "RelayState": relay_state})
        if signer:
            query += "&" + urlencode({"SigAlg": SIGNATURE_NAME})
            query += "&" + urlencode({"Signature": signer.sign_query(query)})
        return f"{login_url}{'&' if '?' in login_url else '?'}{query}"

    def ecp_request(self, request_id: str, relay_state: str, signer: KeyPair | None) -> bytes:
        """The client takes the body to a provider of its choice, and brings the relay state back to us."""
        request = self._request(request_id, PAOS, self.ecp_url)
        if signer:
            signer.sign(request)
        headers = [
            make("paos:Request", responseConsumerURL=self.ecp_url, service=NAMESPACES["ecp"], **FOR_THE_CLIENT),
            make("ecp:Request", make("saml:Issuer", self.entity_id), IsPassive="0", **FOR_THE_CLIENT),
            make("ecp:RelayState", relay_state, **FOR_THE_CLIENT),
        ]
        return written(envelope(headers, request))

    def _request(self, request_id: str, binding: str, consumer_url: str, **more: str) -> Element:
        wanted = {"Format": self.name_id_format} if self.name_id_format else {}
        return make(
            "samlp:AuthnRequest",
            make("saml:Issuer", self.entity_id),
            make("samlp:NameIDPolicy", AllowCreate="true", **wanted),
            ID=request_id,
            Version="2.0",
            IssueInstant=instant(time.time()),
            ProtocolBinding=binding,
            AssertionConsumerServiceURL=consumer_url,
            **more,
        )
