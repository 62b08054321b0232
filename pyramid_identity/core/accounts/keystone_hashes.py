"""Password hashes made by Keystone. Each is checked as Keystone checks it, until a login replaces it.

Keystone cuts a password to a length that depends on its settings, so an imported hash is stored behind that length:
`$keystone$72$2b$12$...`.
"""

import base64
import hmac
import re
from collections.abc import Callable

from cryptography.hazmat.primitives.hashes import SHA512
from cryptography.hazmat.primitives.kdf.pbkdf2 import PBKDF2HMAC
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

PREFIX = "$keystone$"
BCRYPT_BYTES = 72

_SALT_AND_DIGEST = r"\$(?P<salt>[A-Za-z0-9+./]*)=*\$(?P<digest>[A-Za-z0-9+./]+)=*"


def imported(hashed: str, longest: int) -> str | None:
    """What to store for a hash of the first `longest` bytes of a password, or None if Keystone could not verify it."""
    return f"{PREFIX}{longest}{hashed}" if any(pattern.fullmatch(hashed) for pattern in _FORMATS) else None


def verify(stored: str, password: str) -> bool:
    longest, dollar, rest = stored.removeprefix(PREFIX).partition("$")
    for pattern, check in _FORMATS.items():
        if match := pattern.fullmatch(dollar + rest):
            try:
                return check(match, password.encode()[: int(longest)])
            except ValueError:
                return False
    return False


def _bcrypt(match: re.Match[str], password: bytes) -> bool:
    import bcrypt

    return bcrypt.checkpw(password[:BCRYPT_BYTES], match[0].encode())


def _bcrypt_sha256(match: re.Match[str], password: bytes) -> bool:
    import bcrypt

    keyed = base64.b64encode(hmac.digest(match["salt"].encode(), password, "sha256"))
    return bcrypt.checkpw(keyed, f"${match['type']}${match['rounds']:0>2}${match['salt']}{match['digest']}".encode())


def _scrypt(match: re.Match[str], password: bytes) -> bool:
    scrypt = Scrypt(_bytes(match["salt"]), 32, n=2 ** int(match["ln"]), r=int(match["r"]), p=int(match["p"]))
    return hmac.compare_digest(scrypt.derive(password), _bytes(match["digest"]))


def _pbkdf2(match: re.Match[str], password: bytes) -> bool:
    pbkdf2 = PBKDF2HMAC(SHA512(), 64, _bytes(match["salt"]), int(match["rounds"]))
    return hmac.compare_digest(pbkdf2.derive(password), _bytes(match["digest"]))


def _bytes(text: str) -> bytes:
    """Base64 without padding. Hashes from Keystone's years with passlib have `.` for `+`."""
    return base64.b64decode(text.replace(".", "+") + "=" * (-len(text) % 4))


_FORMATS: dict[re.Pattern[str], Callable[[re.Match[str], bytes], bool]] = {
    re.compile(r"\$2[abxy]\$\d\d\$[A-Za-z0-9./]{53}"): _bcrypt,
    re.compile(rf"\$bcrypt-sha256\$v=2,t=(?P<type>2[ab]),r=(?P<rounds>\d\d?){_SALT_AND_DIGEST}"): _bcrypt_sha256,
    re.compile(rf"\$scrypt\$ln=(?P<ln>\d\d?),r=(?P<r>\d+),p=(?P<p>\d+){_SALT_AND_DIGEST}"): _scrypt,
    re.compile(rf"\$pbkdf2-sha512\$(?P<rounds>\d+){_SALT_AND_DIGEST}"): _pbkdf2,
}
