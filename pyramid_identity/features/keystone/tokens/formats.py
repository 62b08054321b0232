"""Opening Keystone's two formats, Fernet and JWS."""

import json
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import msgpack
from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from cryptography.hazmat.primitives.asymmetric.ec import EllipticCurvePublicKey
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage.unit import Unit

FERNET, JWS = "fernet", "jws"
ALGORITHMS = ("ES256", "ES384", "ES512", "EdDSA")
# What follows the number that a Fernet message begins with.
LAYOUTS = (
    "sub methods exp audit_ids",
    "sub methods domain_id exp audit_ids",
    "sub methods project_id exp audit_ids",
    "sub methods project_id exp audit_ids trust_id",
    "sub methods group_ids idp_id protocol_id exp audit_ids",
    "sub methods project_id group_ids idp_id protocol_id exp audit_ids",
    "sub methods domain_id group_ids idp_id protocol_id exp audit_ids",
    "sub methods project_id access_token_id exp audit_ids",
    "sub methods system exp audit_ids",
    "sub methods project_id exp audit_ids app_cred_id",
    "sub methods project_id domain_id exp audit_ids thumbprint",
)
_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, RecursionError)


class Payload(NamedTuple):
    """Named as in a JWS token, less `openstack_`. Times are in seconds."""

    sub: str
    iat: int
    exp: float
    methods: Sequence[str]
    audit_ids: Sequence[str]
    system: str | None = None
    domain_id: str | None = None
    project_id: str | None = None
    trust_id: str | None = None
    access_token_id: str | None = None
    app_cred_id: str | None = None
    idp_id: str | None = None
    protocol_id: str | None = None
    group_ids: Sequence[str] = ()
    thumbprint: str | None = None


def check_key(provider: str, text: str) -> None:
    """Raises `ValueError` unless Keystone could read tokens with it."""
    if provider == FERNET:
        Fernet(text)
    else:
        _key_type(text)


def read(
    unit: Unit, provider: str, sealed_keys: str, methods: Sequence[str], algorithms: Sequence[str], text: str
) -> Payload | None:
    def reader() -> Callable[[str], Payload | None]:
        opened = json.loads(keys.open_secret(unit, sealed_keys, provider))
        if provider == FERNET:
            return partial(_from_fernet, MultiFernet(map(Fernet, opened)), methods)
        return _jws_reader(opened, algorithms)

    return unit.remember(("keystone keys", sealed_keys, *methods, *algorithms), reader)(text)


def _from_fernet(cipher: MultiFernet, methods: Sequence[str], text: str) -> Payload | None:
    with suppress(InvalidToken, *_MALFORMED):
        padded = text + "=" * (-len(text) % 4)
        version, *values = msgpack.unpackb(cipher.decrypt(padded))
        fields = dict(zip(LAYOUTS[version].split(), values, strict=True))
        bits, expires = fields.pop("methods"), fields.pop("exp")
        audit_ids, group_ids = fields.pop("audit_ids"), fields.pop("group_ids", ())
        ids: dict[str, Any] = {name: _id(value) for name, value in fields.items()}
        return Payload(
            iat=cipher.extract_timestamp(padded),
            exp=float(expires),
            methods=[name for bit, name in enumerate(methods) if bits >> bit & 1][::-1],  # as Keystone lists them
            audit_ids=[keys.to_text(each) for each in audit_ids],
            group_ids=[_id(each) for each in group_ids],
            **ids,
        )
    return None


def _id(value: Any) -> Any:
    """A UUID is its 16 bytes. Most ids come after a flag that says whether they are one."""
    if isinstance(value, list):
        _, value = value
    return value.hex() if isinstance(value, bytes) else value


def _key_type(pem: str) -> Any:
    key = load_pem_public_key(pem.encode())
    if not isinstance(key, EllipticCurvePublicKey | Ed25519PublicKey):
        raise ValueError("Keystone signs with no key of this type.")
    return "OKP" if isinstance(key, Ed25519PublicKey) else "EC"


def _jws_reader(pems: Sequence[str], algorithms: Sequence[str]) -> Callable[[str], Payload | None]:
    from joserfc import jwk, jws  # a cloud that had Fernet needs none of it
    from joserfc.errors import JoseError, SecurityWarning

    warnings.filterwarnings("ignore", "EdDSA is deprecated", SecurityWarning)
    public_keys = [jwk.import_key(pem, _key_type(pem)) for pem in pems]
    registry = jws.JWSRegistry(algorithms=algorithms)

    def read(text: str) -> Payload | None:
        for key in public_keys:
            with suppress(JoseError, *_MALFORMED):
                signed = json.loads(jws.deserialize_compact(text, key, registry=registry).payload)
                fields = {name.removeprefix("openstack_"): value for name, value in signed.items()}
                fields["group_ids"] = [group["id"] for group in fields.get("group_ids", ())]
                return Payload(**{name: fields[name] for name in Payload._fields if name in fields})
        return None

    return read
