"""Creating, changing and deleting users."""

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import deletion
from pyramid_identity.core.accounts import guesses, inactivity, password_rules, passwords
from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.delegations import ApplicationCredential
from pyramid_identity.model.errors import Contention, Invalid, ReadOnly
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json
from pyramid_identity.model.users import User


def create(unit: Unit, hasher: Hasher, attributes: Json) -> User:
    user = User.new(_hashed(unit, hasher, attributes))
    if user.password_hash:
        user = user.but(password_expires_at=password_rules.expiry(unit, user.options, by_user=False))
    unit.lock()
    hierarchy.need_domain(unit, user.domain_id)
    _check_default_project(unit, attributes)
    records.create(unit, user)
    if "id" in attributes:
        # With split stores, the deletion of an earlier user with this id may have been cut short.
        records.delete_belongings(unit, [user])
        marks.write(unit, [marks.of_user(user.id)])
    inactivity.restart(unit, user.id)
    return user


def update(unit: Unit, hasher: Hasher, id: str, changes: Json) -> User:
    """An admin's change. Enabling a user, or giving it a password, lifts a lockout."""
    return _change(unit, id, _hashed(unit, hasher, changes), by_user=False)


def opens_a_way_in(user: User, changes: Json) -> bool:
    """A password does. So does a name or an address, by which a certificate, a proxy or a mapping finds its user."""
    email = changes.get("extra", {}).get("email")
    is_readdressed = bool(email) and email != user.extra.get("email")
    return changes.get("password") is not None or changes.get("name", user.name) != user.name or is_readdressed


def change_password(unit: Unit, hasher: Hasher, id: str, original: str, password: str) -> User:
    """A user's own change, which the original password authorises."""
    checked = passwords.verify(unit, hasher, unit.get(User, id), original)
    password_rules.check_own_change(unit, hasher, checked, password)
    changes = passwords.hashed(hasher, {"password": password})
    unit.lock()
    if unit.get(User, id) != checked:
        raise Contention("The user changed while its password was being checked.")
    return _change(unit, id, changes, by_user=True)


def _hashed(unit: Unit, hasher: Hasher, attributes: Json) -> Json:
    password_rules.check_strength(unit, attributes.get("password"))
    return passwords.hashed(hasher, attributes)


def _change(unit: Unit, id: str, changes: Json, by_user: bool) -> User:
    old = records.current(unit, User, id)
    _check_default_project(unit, changes)
    if new_password := "password_hash" in changes:
        options = {**old.options, **changes.get("options", {})}
        expires_at = password_rules.expiry(unit, options, by_user) if changes["password_hash"] else None
        changes = {**changes, "password_expires_at": expires_at}
    new = _store(unit, old, changes)
    if new_password:
        password_rules.note_change(unit, old, by_user)
    # On enabling too: with split stores, the disabling may have been cut short before these were committed.
    if switched := old.enabled != new.enabled:
        records.delete(unit, *unit.find(ApplicationCredential, user_id=id))
    if new_password or switched:
        marks.write(unit, [marks.of_user(id)])
    if changes.get("enabled") or (new_password and not by_user):
        guesses.unlock(unit, id)
    if changes.get("enabled"):
        inactivity.restart(unit, id)
    return new


def _store(unit: Unit, old: User, changes: Json) -> User:
    """A directory's user cannot be changed, yet enabling one that is enabled must lift its lockout."""
    try:
        return records.update(unit, old, changes, fixed=("domain_id",))
    except ReadOnly:
        if not changes.get("enabled") or old.but(**changes) != old:
            raise
    unit.journal.writes.append((old, old))  # for the audit trail
    return old


def end_tokens(unit: Unit, id: str) -> None:
    marks.write(unit, [marks.of_user(records.current(unit, User, id).id)])


def delete(unit: Unit, id: str) -> None:
    deletion.delete(unit, records.current(unit, User, id))


def _check_default_project(unit: Unit, attributes: Json) -> None:
    project = unit.get(Project, attributes.get("default_project_id"))
    if project and project.is_domain:
        raise Invalid("default_project_id names a domain, not a project.")
