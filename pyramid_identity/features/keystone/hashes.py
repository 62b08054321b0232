"""Hashes that Keystone can check: those that it made, and those that we make while `way_back` is on.

Keystone cuts a secret to a length that depends on its settings, so its hash is stored behind that length:
`$keystone$72$2b$12$...`. Here every byte counts. So a secret that bcrypt cuts gets a PBKDF2 hash of the whole, whose
salt is the bcrypt hash, which the export takes out again.
"""

import base64
import hashlib
import hmac
import re
from collections.abc import Callable

from pyramid_identity.core.accounts.hashing import LONGEST_PASSWORD
from pyramid_identity.core.configuration import Configuration
from pyramid_identity.features.keystone import settings

PREFIX = "$keystone$"
BCRYPT_BYTES = 72
# By identity.password.cost: bcrypt's, and the rounds of PBKDF2.
COSTS = {"minimal": (4, 2), "standard": (10, 210_000), "high": (12, 600_000)}

_OF_THE_WHOLE = f"{PREFIX}{4 * LONGEST_PASSWORD}$pbkdf2-sha512$"
_SALT_AND_DIGEST = r"\$(?P<salt>[A-Za-z0-9+./]*)=*\$(?P<digest>[A-Za-z0-9+./]+)=*"


class Scheme:
    prefix, quick_prefix = PREFIX, f"{_OF_THE_WHOLE}1$"

    def __init__(self, configuration: Configuration) -> None:
        self.is_preferred = settings.read(configuration)["way_back"]
        self._costs = COSTS[configuration.settings.password_cost]

    def hash(self, secret: str, is_random: bool) -> str:
        import bcrypt

        cost, rounds = (4, 1) if is_random else self._costs
        whole = secret.encode()
        cut = bcrypt.hashpw(whole[:BCRYPT_BYTES], bcrypt.gensalt(cost))
        if _fits_bcrypt(whole) and not is_random:
            return f"{PREFIX}{BCRYPT_BYTES}{cut.decode()}"
        return f"{_OF_THE_WHOLE}{rounds}${_text(cut)}${_text(_pbkdf2_digest(whole, cut, rounds))}"

    def verify(self, hashed: str, secret: str) -> bool:
        longest, bare = _parts(hashed)
        for pattern, check in _FORMATS.items():
            if match := pattern.fullmatch(bare):
                try:
                    return check(match, secret.encode()[:longest])
                except (ValueError, OverflowError):
                    return False
        return False

    def is_outdated(self, hashed: str, secret: str) -> bool:
        """One that Keystone made under other settings stays, since ours might not work there."""
        longest, bare = _parts(hashed)
        if longest != BCRYPT_BYTES and not hashed.startswith(_OF_THE_WHOLE):
            return False
        is_cut = longest == BCRYPT_BYTES and not _fits_bcrypt(secret.encode())
        bcrypt = _BCRYPT.fullmatch(exported(hashed, BCRYPT_BYTES) or bare)
        return is_cut or bool(bcrypt and int(bcrypt["cost"]) < self._costs[0])


def imported(hashed: str, longest: int) -> str | None:
    """What to store for a hash of the first `longest` bytes of a password, or None if Keystone could not verify it."""
    return f"{PREFIX}{longest}{hashed}" if any(pattern.fullmatch(hashed) for pattern in _FORMATS) else None


def exported(stored: str, longest: int) -> str | None:
    """The hash for a Keystone that checks the first `longest` bytes, or None if it is of a kind that Keystone lacks."""
    if not stored.startswith(PREFIX):
        return None
    if stored.startswith(_OF_THE_WHOLE) and longest <= BCRYPT_BYTES:
        return _bytes(stored.split("$")[-2]).decode()
    return _parts(stored)[1]


def _parts(stored: str) -> tuple[int, str]:
    longest, dollar, rest = stored.removeprefix(PREFIX).partition("$")
    return int(longest), dollar + rest


def _fits_bcrypt(secret: bytes) -> bool:
    """It reads a secret with a NUL at its end, over and over, for 72 bytes."""
    return len(secret) < BCRYPT_BYTES and b"\0" not in secret


def _bcrypt(match: re.Match[str], password: bytes) -> bool:
    import bcrypt

    return bcrypt.checkpw(password[:BCRYPT_BYTES], match[0].encode())


def _bcrypt_sha256(match: re.Match[str], password: bytes) -> bool:
    import bcrypt

    keyed = base64.b64encode(hmac.digest(match["salt"].encode(), password, "sha256"))
    return bcrypt.checkpw(keyed, f"${match['type']}${match['rounds']:0>2}${match['salt']}{match['digest']}".encode())


def _scrypt(match: re.Match[str], password: bytes) -> bool:
    from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

    scrypt = Scrypt(_bytes(match["salt"]), 32, n=2 ** int(match["ln"]), r=int(match["r"]), p=int(match["p"]))
    return hmac.compare_digest(scrypt.derive(password), _bytes(match["digest"]))


def _pbkdf2(match: re.Match[str], password: bytes) -> bool:
    digest = _pbkdf2_digest(password, _bytes(match["salt"]), int(match["rounds"]))
    return hmac.compare_digest(digest, _bytes(match["digest"]))


def _pbkdf2_digest(password: bytes, salt: bytes, rounds: int) -> bytes:
    return hashlib.pbkdf2_hmac("sha512", password, salt, rounds)


def _text(raw: bytes) -> str:
    return base64.b64encode(raw).decode().rstrip("=").replace("+", ".")


def _bytes(text: str) -> bytes:
    """Base64 without padding. Hashes from Keystone's years with passlib have `.` for `+`."""
    return base64.b64decode(text.replace(".", "+") + "=" * (-len(text) % 4))


_BCRYPT = re.compile(r"\$2[abxy]\$(?P<cost>\d\d)\$[A-Za-z0-9./]{53}")
_FORMATS: dict[re.Pattern[str], Callable[[re.Match[str], bytes], bool]] = {
    _BCRYPT: _bcrypt,
    re.compile(rf"\$bcrypt-sha256\$v=2,t=(?P<type>2[ab]),r=(?P<rounds>\d\d?){_SALT_AND_DIGEST}"): _bcrypt_sha256,
    re.compile(rf"\$scrypt\$ln=(?P<ln>\d\d?),r=(?P<r>\d+),p=(?P<p>\d+){_SALT_AND_DIGEST}"): _scrypt,
    re.compile(rf"\$pbkdf2-sha512\$(?P<rounds>\d+){_SALT_AND_DIGEST}"): _pbkdf2,
}
