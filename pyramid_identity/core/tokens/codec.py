"""A token's text: its claims as a sealed MessagePack array. Live tokens must decode in every later release."""

import re

import msgpack

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.revocation import predecessor
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import Claims, Delegation

LONGEST = 16384  # a predecessor's token may spell out its groups
CONTEXT = "token"

# These words are written as their position, so the list only ever grows at its end.
_WORDS = (
    *("project", "domain", "system", "password", "token", "totp", "external", "kerberos", "x509"),
    *("trust", "application_credential", "oauth1", "access_token", "credential", "ec2credential", "oauth2_credential"),
)
_POSITIONS = {word: position for position, word in enumerate(_WORDS)}
_HEX = re.compile(r"(?:[0-9a-f]{2})+")


def encode(unit: Unit, claims: Claims) -> str:
    fields = [
        _shorten(claims.user_id),
        [_shorten(part) for part in claims.scope or ()],
        [_shorten(method) for method in claims.methods],
        claims.issued_at,
        claims.expires_at,
        [keys.from_text(audit_id) for audit_id in claims.audit_ids],
        claims.revision,
        [_shorten(part) for part in claims.delegation or ()],
        claims.notes,
    ]
    return keys.keyring(unit, keys.TOKEN).seal(msgpack.packb(fields), CONTEXT)


def decode(unit: Unit, text: str) -> Claims | None:
    message = keys.keyring(unit, keys.TOKEN).open(text, CONTEXT)
    if message is None:
        return predecessor.claims_in(unit, text)
    user_id, scope, methods, issued_at, expires_at, audit_ids, revision, delegation, notes = msgpack.unpackb(message)
    return Claims(
        user_id=_restore(user_id),
        scope=Scope(*map(_restore, scope)) if scope else None,
        methods=tuple(map(_restore, methods)),
        issued_at=issued_at,
        expires_at=expires_at,
        audit_ids=tuple(map(keys.to_text, audit_ids)),
        revision=revision,
        delegation=Delegation(*map(_restore, delegation)) if delegation else None,
        notes=notes,
    )


def _shorten(text: str) -> int | bytes | str:
    if text in _POSITIONS:
        return _POSITIONS[text]
    return bytes.fromhex(text) if _HEX.fullmatch(text) else text


def _restore(value: int | bytes | str) -> str:
    if isinstance(value, int):
        return _WORDS[value]
    return value.hex() if isinstance(value, bytes) else value
