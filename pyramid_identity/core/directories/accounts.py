"""Noticing that a directory has changed a user's account in a way that ends tokens.

A directory keeps no log, so what it last said of each user is stored, and compared with what it says now. The store's
revision then orders the change against tokens, as with a mark: the directory's clock counts only at first sight.
"""

import logging

from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.drivers import AccountState, Driver, Query
from pyramid_identity.model.delegations import ApplicationCredential, Expiring
from pyramid_identity.model.directories import SeenAccount
from pyramid_identity.model.record import Record, now
from pyramid_identity.model.users import Credential, User

log = logging.getLogger(__name__)


def current(unit: Unit, user_id: str, driver: Driver, local_id: str) -> SeenAccount | None:
    return _note(unit, user_id, _stored(unit, user_id), _ask(driver, local_id))


def verify_password(unit: Unit, user_id: str, password: str, driver: Driver, local_id: str) -> bool | None:
    """A new password is noticed at its first use, so that the token which it gives is not ended with the older ones."""
    seen = _stored(unit, user_id)
    state = _ask(driver, local_id) if seen else None  # before the password is checked, like a token's revision
    is_right = driver.verify_password(local_id, password)
    if is_right and (noted := seen and _note(unit, user_id, seen, state)):
        unit.journal.accounts_checked[user_id] = noted.revision
    return is_right


def _note(unit: Unit, user_id: str, seen: SeenAccount | None, state: AccountState | None) -> SeenAccount | None:
    """`seen` must have been read before `state`."""
    if _after(user_id, seen, state, 0) != seen:
        unit.skips_cache = True
        if unit.is_locked:
            return _store(unit, user_id, seen, state)
        # Apart, since a read has no transaction to commit, and a refused request must not take this back.
        with unit.apart() as apart:
            return _store(apart, user_id, seen, state)
    if seen and seen.revision > unit.revision:  # another request has just noticed it
        unit.skips_cache = True
    return seen


def _stored(unit: Unit, user_id: str) -> SeenAccount | None:
    return next(map(SeenAccount.from_row, unit.stored_rows(SeenAccount, Query({"id": user_id}))), None)


def _ask(driver: Driver, local_id: str) -> AccountState | None:
    """None if the user is gone."""
    if state := driver.account_state(local_id):
        return state
    row = driver.get(User.kind, local_id)
    return AccountState(enabled=row["enabled"]) if row else None


def _after(user_id: str, seen: SeenAccount | None, state: AccountState | None, revision: int) -> SeenAccount | None:
    """What to store once the directory has said `state`. If that ends tokens, it ends those older than `revision`."""
    if state is None:
        return seen.but(enabled=False, revision=revision) if seen and seen.enabled else seen
    if seen is None:
        seen = SeenAccount(id=user_id, user_id=user_id)
    # What a driver leaves untold stays as it was: another node may have a later release of it.
    new = seen.but(enabled=state.enabled, entry_id=state.entry_id or seen.entry_id, rule=state.rule or seen.rule)
    changed_at = min(state.changed_at, now())
    is_from_lagging_replica = state.stamp == seen.earlier_stamp and state.changed_at < seen.changed_at
    if state.stamp not in (None, seen.stamp) and not is_from_lagging_replica:
        new = new.but(stamp=state.stamp, earlier_stamp=seen.stamp, changed_at=changed_at)
        # With no stamp to compare, the tokens that exist can only be judged by the clock.
        new = new.but(revision=revision) if seen.stamp else new.but(oldest_issue=changed_at)
    if _is_replaced(seen, state):
        return new.but(revision=revision, replaced_in=revision)
    return new.but(revision=revision) if seen.enabled and not state.enabled else new


def _is_replaced(seen: SeenAccount, state: AccountState) -> bool:
    return bool(seen.entry_id and state.entry_id and seen.entry_id != state.entry_id)


def _store(unit: Unit, user_id: str, seen: SeenAccount | None, state: AccountState | None) -> SeenAccount | None:
    revision = unit.lock()
    latest = _stored(unit, user_id)
    if latest != seen:  # whoever wrote that may have asked the directory later
        return latest
    new = _after(user_id, seen, state, revision)
    assert new
    unit.replace(seen, new) if seen else unit.insert(new)
    if seen and state and _is_replaced(seen, state):
        log.warning("Another entry now has the id of user %s. The earlier one's credentials are deleted.", user_id)
        _delete(unit, user_id, (Expiring, Credential))  # what would let that one act as this one
    # As for a stored user. Under another rule, it may be a mistake in the options that disables everybody.
    elif seen and state and seen.enabled and not state.enabled and state.rule and state.rule == seen.rule:
        _delete(unit, user_id, (ApplicationCredential,))
    return new


def _delete(unit: Unit, user_id: str, kinds: tuple[type[Record], ...]) -> None:
    for cls, field in records.belonging_to(User):
        if issubclass(cls, kinds) and unit.is_writable(cls):
            records.delete(unit, *unit.find(cls, **{field: user_id}))
