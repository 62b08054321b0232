"""Time-based one-time passwords (RFC 6238), from the user's credentials of type `totp`."""

import base64
import hmac
from collections.abc import Iterator

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.model.options import Option, integer, or_off
from pyramid_identity.model.record import SECOND, now
from pyramid_identity.model.tokens import Proof

DIGITS, PERIOD = 6, 30
MOST_WINDOWS = 10


class TotpMethod(Method):
    options = (
        Option("previous_windows", "Past 30-second periods whose codes still work.", "1", integer(0, MOST_WINDOWS)),
        Option("attempts", "Wrong codes in a row that lock a user's codes.", "5", or_off(integer(0))),
        Option("seconds", "How long that lock lasts. Off: until an admin enables the user.", "300", or_off(integer(0))),
    )

    def authenticate(self, attempt: Attempt) -> Proof:
        reference = attempt.payload["user"]
        user, passcode = attempt.find_user(reference), reference["passcode"]
        # Each guess writes, so it waits its turn among the password checks, whose number is bounded.
        attempt.hasher.verify(None, passcode)
        codes = (code for secret in attempt.secrets_of(user, "totp") for code in self._codes(secret))
        matches = any(hmac.compare_digest(code, passcode.encode()) for code in codes)
        # A period more than any node accepts it for, since their clocks may differ.
        right = user is not None and matches and attempt.spend(f"{user.id} {passcode}", (MOST_WINDOWS + 2) * PERIOD)
        return Proof(attempt.judge(user, right, self.settings["attempts"], self.settings["seconds"]).id)

    def _codes(self, secret: str) -> Iterator[bytes]:
        """A secret is base32, as people copy it: in any case, perhaps spaced or unpadded. Any other has no codes."""
        letters = "".join(secret.removeprefix("\ufeff").split()).rstrip("=")
        try:
            key = base64.b32decode(letters + "=" * (-len(letters) % 8), casefold=True)
        except ValueError:
            return
        if len(key) >= 10:  # the 80 bits that older authenticator apps were given
            totp = TOTP(key, DIGITS, SHA1(), PERIOD, enforce_key_length=False)
            for window in range(self.settings["previous_windows"] + 1):
                yield totp.generate(now() // SECOND - window * PERIOD)
