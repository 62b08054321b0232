"""Setting and checking users' passwords."""

from pyramid_identity.core.accounts import guesses, inactivity
from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.accounts.inactivity import UserDisabled
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json, Record
from pyramid_identity.model.users import User


def hashed(hasher: Hasher, attributes: Json) -> Json:
    """A user's attributes, with the hash in place of `password`. An empty or null one leaves no password."""
    if "password" not in attributes:
        return attributes
    rest = dict(attributes)
    password = rest.pop("password")
    return {**rest, "password_hash": hasher.hash(password) if password else None}


def verify(unit: Unit, hasher: Hasher, user: User | None, password: str) -> User:
    """The user, if this is its password, expired or not. Every failure looks the same, and takes as long.

    Call it before taking the lock: a failure is counted in a transaction of its own.
    """
    right = unit.directories.verify_password(unit, user.id, password) if user and password else None
    if right is None:
        right = hasher.verify(user.password_hash if user else None, password)
    elif not right or unit.settings.lockout_attempts:
        # A directory answers faster than a hash is checked, and a locked user's right password is refused too.
        hasher.verify(None, password)
    unit.journal.password_user = user
    user = guesses.judge(unit, user, right, lockout(unit))
    unit.journal.password_was_right = True
    if not inactivity.is_enabled(unit, user):
        raise UserDisabled
    domain = unit.get(Project, user.domain_id)
    if not (domain and domain.enabled):
        raise Unauthorized
    return user


def lockout(unit: Unit) -> guesses.Lockout:
    return guesses.Lockout("password", unit.settings.lockout_attempts, unit.settings.lockout_seconds)


def strengthen(unit: Unit, hasher: Hasher, record: Record, field: str, secret: str) -> None:
    """After a good login, replace a hash of another kind, or a weaker one, than the settings ask. Tokens stay valid."""
    weak = getattr(record, field)
    if weak and unit.is_writable(type(record)) and hasher.is_outdated(weak, secret):
        stronger = hasher.hash(secret, is_random=hasher.is_quick(weak))
        # Apart, so that no later method of this login runs under the write lock.
        with unit.apart() as own:
            own.lock()
            if (current := own.get(type(record), record.id)) and getattr(current, field) == weak:
                own.replace(current, current.but(**{field: stronger}))
