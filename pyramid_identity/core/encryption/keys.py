"""The keys that seal tokens and credentials. They live in the store, wrapped by the master key."""

import binascii
import secrets
from dataclasses import dataclass

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESSIV

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.bookkeeping import Key
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Record, now

TOKEN, CREDENTIAL = PURPOSES = ("token", "credential")

FORMAT = b"\x01"
KEY_ID_BYTES = 4
HEADER_BYTES = len(FORMAT) + KEY_ID_BYTES
# The base64 module takes three times as long, which a validation would notice.
_TO_URL_SAFE, _FROM_URL_SAFE = bytes.maketrans(b"+/", b"-_"), bytes.maketrans(b"-_", b"+/")


@dataclass(frozen=True)
class Keyring:
    """A sealed message is unpadded base64url of: the format, the key's id, and AES-SIV's output.

    SIV needs no nonce, so a key does not wear out. `context` binds a message to one use.
    """

    ciphers: dict[bytes, AESSIV]  # by header, the newest first

    def seal(self, message: bytes, context: str) -> str:
        header, cipher = next(iter(self.ciphers.items()))
        return to_text(header + cipher.encrypt(message, [header, context.encode()]))

    def open(self, sealed: str, context: str) -> bytes | None:
        try:
            raw = from_text(sealed)
            header = raw[:HEADER_BYTES]
            # The decoder is lenient, and a message has one spelling.
            if to_text(raw) != sealed:
                return None
            return self.ciphers[header].decrypt(raw[HEADER_BYTES:], [header, context.encode()])
        except (ValueError, KeyError, InvalidTag):
            return None


def to_text(raw: bytes) -> str:
    return binascii.b2a_base64(raw).translate(_TO_URL_SAFE, b"=\n").decode()


def from_text(text: str) -> bytes:
    return binascii.a2b_base64(text.encode("ascii").translate(_FROM_URL_SAFE) + b"==")


def newest_first(unit: Unit, purpose: str) -> list[Key]:
    return sorted(unit.find(Key, purpose=purpose), key=lambda key: -key.created_at)


def keyring(unit: Unit, purpose: str) -> Keyring:
    def unwrap() -> Keyring:
        # What a process has opened once stays open, so it serves on if its master key file falls behind.
        master, known = unit.master_key, unit.master_key.opened.get(purpose, {})
        keys = {FORMAT + bytes.fromhex(key.id): key for key in newest_first(unit, purpose)}
        ciphers = {header: known.get(header) or AESSIV(master.unwrap(key.wrapped)) for header, key in keys.items()}
        master.opened[purpose] = ciphers
        return Keyring(ciphers)

    return unit.remember(("keyring", purpose), unwrap)


def add(unit: Unit, purpose: str) -> None:
    """Make a new key the one that seals."""
    unit.lock()
    unit.insert(new(unit, purpose))


def new(unit: Unit, purpose: str) -> Key:
    others = unit.find(Key)
    created_at = max([now(), *(key.created_at + 1 for key in others)])
    wrapped = unit.master_key.wrap(AESSIV.generate_key(512), like=others[0].wrapped if others else None)
    return Key(id=secrets.token_hex(KEY_ID_BYTES), purpose=purpose, wrapped=wrapped, created_at=created_at)


def sealed_fields(cls: type[Record]) -> list[str]:
    """A field that holds a secret from `seal_secret` says so by its name, and rotation finds it that way."""
    return [field.name for field in cls.kind.fields if field.name.startswith("sealed_")]


def seal_secret(unit: Unit, secret: str, record_id: str) -> str:
    """Encrypt a secret for the record that will hold it."""
    # AES-SIV takes no empty message, hence the leading byte.
    return keyring(unit, CREDENTIAL).seal(b"s" + secret.encode(), record_id)


def open_secret(unit: Unit, sealed: str, record_id: str) -> str:
    message = keyring(unit, CREDENTIAL).open(sealed, record_id)
    if message is None:
        # A rotation may have sealed it anew since this unit began.
        with unit.apart() as later:
            message = keyring(later, CREDENTIAL).open(sealed, record_id)
    if message is None:
        raise SetupError(f"The secret of {record_id} is damaged, or was sealed with a key that the store lacks.")
    return message[1:].decode()
