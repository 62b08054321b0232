"""The rules that every kind of delegation shares."""

from collections.abc import Iterable

from pyramid_identity.core.access import assignments
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import terms
from pyramid_identity.model.errors import Forbidden, Invalid, NotFound, Unauthorized, Unavailable
from pyramid_identity.model.projects import NO_DOMAIN
from pyramid_identity.model.record import KEY_LENGTH, Json, R, Record, name_key, now
from pyramid_identity.model.roles import Role, Scope
from pyramid_identity.model.tokens import LONGEST_GRACE, Delegation, Proof


def need_method(unit: Unit, name: str) -> None:
    """For a login that has routes of its own."""
    if name not in unit.settings.methods:
        raise Unavailable(f"This kind of login is off: identity.auth.methods does not list {name}.")


def need_owned(unit: Unit, cls: type[R], id: str, **owner: str) -> R:
    """Another user's record is as good as missing."""
    record = unit.get(cls, id)
    if record is None or any(getattr(record, field) != user_id for field, user_id in owner.items()):
        raise NotFound(f"Could not find {cls.kind.name.replace('_', ' ')}: {id[:KEY_LENGTH]}.")
    return record


def role_ids(unit: Unit, references: Iterable[Json]) -> list[str]:
    """The roles that each `{"id"}` or `{"name"}` refers to. A name means the global role, if there is one."""
    return list(dict.fromkeys(_role(unit, reference).id for reference in references))


def _role(unit: Unit, reference: Json) -> Role:
    if reference.get("id"):
        return unit.need(Role, reference["id"])
    named = unit.find(Role, name_key=name_key(reference["name"]))
    found = [role for role in named if role.domain_id == NO_DOMAIN] or named
    if not found:
        raise NotFound(f"Could not find role: {reference['name']}.")
    if len(found) > 1:
        raise Invalid(f"Several domains have a role named {reference['name']}. Give its id.")
    return found[0]


def held_role_ids(unit: Unit, user_id: str, project_id: str) -> set[str]:
    """What a user can lend on a project: also the roles of a domain, which no token shows."""
    grants = assignments.grants_on(unit, user_id, Scope("project", project_id))
    return {role_id for grant in grants for role_id in assignments.implied_by(unit, grant.role_id)}


def expiry(asked: int | None, latest: int | None = None) -> int | None:
    """When a new delegation ends. `latest` is the end of the one that it is made through."""
    if asked is not None and asked <= now():
        raise Invalid("expires_at must be in the future.")
    if asked and latest and asked > latest:
        raise Forbidden("expires_at must be no later than that of the delegation that this one is made through.")
    return asked or latest


def discard_at(expires_at: int | None) -> int | None:
    """The record outlasts its expiry, since `allow_expired` still validates its tokens."""
    return expires_at and expires_at + LONGEST_GRACE


def proof_through(unit: Unit, record: Record) -> Proof:
    """What a login with this delegation establishes, once its secret has been checked."""
    delegation = Delegation(record.kind.name, record.id)
    lent = terms.of(unit, delegation)
    if lent is None or (lent.expires_at is not None and lent.expires_at <= now()):
        raise Unauthorized(f"The {record.kind.name.replace('_', ' ')} has expired, or is no longer in force.")
    return Proof(lent.user_id, scope=lent.scope, expires_at=lent.expires_at, delegation=delegation)
