"""What a new password must be, and how long it lasts."""

from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.accounts import PasswordHistory
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.record import DAY, SECOND, Json, now
from pyramid_identity.model.users import User


def check_strength(unit: Unit, password: str | None) -> None:
    regex = unit.settings.password_regex
    if password and regex and not regex.match(password):
        asked = unit.settings.password_regex_description or f"it must match {regex.pattern}"
        # Horizon shows the reason only after these words, and only if it is one line.
        raise Invalid(f"The password does not match the requirements: {' '.join(asked.split()).removesuffix('.')}.")


def check_own_change(unit: Unit, hasher: Hasher, user: User, password: str) -> None:
    """The rules that bind a user and not an admin. This hashes, so call it before taking the lock."""
    if user.options.get("lock_password"):
        raise Invalid("This user's password can be changed by an admin alone.")
    history, days = unit.get(PasswordHistory, user.id), unit.settings.password_minimum_days
    changed_at = history.self_changed_at if history else None
    if days and changed_at and now() < changed_at + days * DAY and not is_expired(user):
        raise Invalid(f"The password is too new to be changed: it must be kept for {days} days.")
    check_strength(unit, password)
    count = unit.settings.password_history
    if any(hasher.verify(hashed, password) for hashed in _hashes(user, history)[:count]):
        raise Invalid(f"The password must differ from the latest {count} passwords.")


def expiry(unit: Unit, options: Json, by_user: bool) -> int | None:
    """When a password that is set now expires, for a user with these options. In whole seconds, as filters are."""
    settings, today = unit.settings, now() // SECOND * SECOND
    if settings.password_first_use and not by_user and not options.get("ignore_change_password_upon_first_use"):
        return today
    if settings.password_days and not options.get("ignore_password_expiry"):
        return today + settings.password_days * DAY
    return None


def is_expired(user: User) -> bool:
    expires_at = user.password_expires_at
    return expires_at is not None and expires_at <= now() and not user.options.get("ignore_password_expiry")


def note_change(unit: Unit, old: User, by_user: bool) -> None:
    """Keep what later changes are checked against, and no more."""
    history = unit.get(PasswordHistory, old.id)
    hashes = _hashes(old, history)[: max(unit.settings.password_history - 1, 0)]
    changed_at = now() if by_user and unit.settings.password_minimum_days else None
    if hashes or changed_at:
        records.put(unit, PasswordHistory(id=old.id, user_id=old.id, hashes=hashes, self_changed_at=changed_at))
    elif history:
        unit.erase(history)


def _hashes(user: User, history: PasswordHistory | None) -> list[str]:
    return [hashed for hashed in (user.password_hash, *(history.hashes if history else ())) if hashed]
