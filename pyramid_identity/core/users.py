"""Creating, changing and deleting users."""

from pyramid_identity.core import hierarchy, marks, passwords, records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json
from pyramid_identity.model.users import User


def create(unit: Unit, attributes: Json) -> User:
    user = User.new(passwords.hashed(unit, attributes))
    unit.lock()
    hierarchy.need_domain(unit, user.domain_id)
    _check_default_project(unit, attributes)
    return records.create(unit, user)


def update(unit: Unit, id: str, changes: Json) -> User:
    changes = passwords.hashed(unit, changes)
    old = records.current(unit, User, id)
    _check_default_project(unit, changes)
    new = records.update(unit, old, changes, fixed=("domain_id",))
    if "password_hash" in changes or (old.enabled and not new.enabled):
        marks.write(unit, [marks.of_user(id)])
    return new


def delete(unit: Unit, id: str) -> None:
    records.delete(unit, records.current(unit, User, id))
    # A later user with the same id must not inherit its tokens.
    marks.write(unit, [marks.of_user(id)])


def change_password(unit: Unit, id: str, original: str, password: str) -> User:
    """A user's own change, which the original password authorises."""

    def verify() -> User:
        return passwords.verify(unit, unit.get(User, id), original)

    checked = verify()
    changes = passwords.hashed(unit, {"password": password})
    unit.lock()
    if unit.get(User, id) != checked:
        verify()
    return update(unit, id, changes)


def _check_default_project(unit: Unit, attributes: Json) -> None:
    project = unit.get(Project, attributes.get("default_project_id"))
    if project and project.is_domain:
        raise Invalid("default_project_id names a domain, not a project.")
