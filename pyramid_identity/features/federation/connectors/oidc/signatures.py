"""Signed tokens and the keys that check them. The only module that touches joserfc."""

import json
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from joserfc import jwk, jws
from joserfc.errors import JoseError, SecurityWarning

from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.connectors.oidc.claims import json_object, shown
from pyramid_identity.model.record import Json

ALGORITHMS = (
    *(f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)),
    "EdDSA",
    "Ed25519",
    "Ed448",
)
MOST_KEYS_TRIED = 10
PEM = re.compile(rb"-----BEGIN (?:PUBLIC KEY|CERTIFICATE)-----[^-]+-----END [A-Z ]+-----")
# joserfc lets Python's own errors through for JSON of an unexpected shape.
MALFORMED = (JoseError, ValueError, TypeError, LookupError, AttributeError, RecursionError)

Keys = Sequence[jwk.Key]

_registry = jws.JWSRegistry(algorithms=ALGORITHMS, strict_check_header=False)  # providers add headers of their own
_registry.max_header_length = 16 * 1024  # some put a chain of certificates there, which is never used
_registry.max_signature_length = 2048
warnings.filterwarnings("ignore", "EdDSA is deprecated", SecurityWarning)


class Signed(NamedTuple):
    """A JWT, not yet checked."""

    parts: jws.CompactSignature
    claims: Json

    def check_algorithm(self) -> None:
        if (algorithm := self.parts.protected["alg"]) not in ALGORITHMS:
            raise Refused(f"The token's algorithm is {shown(algorithm)}. Only asymmetric ones count.")

    @property
    def key_id(self) -> Any:
        return self.parts.protected.get("kid")

    def is_signed_by(self, keys: Keys) -> bool:
        named = [key for key in keys if self.key_id is None or key.kid in (self.key_id, None)]
        for key in named[:MOST_KEYS_TRIED]:
            with suppress(*MALFORMED):
                if jws.validate_compact(self.parts, key, registry=_registry):
                    return True
        return False


def read_token(text: str) -> Signed | None:
    """None if it is no signed JWT, and so opaque to us."""
    with suppress(*MALFORMED):
        parts = jws.extract_compact(text.encode(), registry=_registry)
        if isinstance(parts.protected, dict) and (claims := json_object(parts.payload)) is not None:
            return Signed(parts, claims)
    return None


def read_keys(data: bytes) -> Keys:
    """The signing keys of a JWK set or of PEM blocks. Any other entry is passed over, and spoils nothing."""
    data = data.decode(json.detect_encoding(data), "replace").encode()  # PowerShell saves kubectl's output as UTF-16
    entries: list[tuple[Any, Any]] = [(block, kind) for block in PEM.findall(data) for kind in ("RSA", "EC", "OKP")]
    if isinstance(listed := (json_object(data) or {}).get("keys"), list):
        entries = [(each, None) for each in listed if isinstance(each, dict)]
    keys = []
    for entry, kind in entries:
        with suppress(*MALFORMED):
            key = jwk.import_key(entry, kind)
            is_weak = isinstance(key, jwk.RSAKey) and key.public_key.key_size < 2048
            if not (key.is_private or is_weak) and key.get("use", "sig") == "sig":
                keys.append(key)
    return keys
