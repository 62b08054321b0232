"""What a user may do on a scope right now. Every token of that user and scope shares the answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pyramid_identity.core.access import assignments, memberships, sponsors
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage import facts
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import terms
from pyramid_identity.model.delegations import AccessRule
from pyramid_identity.model.directories import SeenAccount
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json, R, Record
from pyramid_identity.model.roles import SYSTEM, Role, Scope
from pyramid_identity.model.tokens import Delegation, Origin
from pyramid_identity.model.users import User

T = TypeVar("T")

AUTHORIZATION_BYTES = 3300
ACCESS_RULE_BYTES = 1200
# What a tenant can make large. Each authorization may hold a copy of its own, so it has these fields empty.
_BULK: Json = {"extra": {}, "description": None, "tags": (), "options": {}, "sealed_blob": ""}


@dataclass(frozen=True, kw_only=True, eq=False, slots=True)
class Authorization:
    user: User
    user_domain: Project
    scope: Scope | None
    project: Project | None  # under project scope
    domain: Project | None  # that of the scope: the domain itself, or the project's
    roles: Sequence[Role]
    is_admin_scope: bool  # the system, or the admin project
    marked_revision: int  # older tokens have been ended by a mark
    accounts: Sequence[SeenAccount]  # of the users concerned who come from a directory
    origin: Origin | None
    asserted_group_ids: Sequence[str]
    through: Record | None  # the trust, application credential, OAuth access token or EC2 credential
    access_rules: Sequence[AccessRule] | None  # None allows every call
    _derived: dict[object, Any] = field(default_factory=dict, repr=False)

    def derived(self, compute: Callable[["Authorization"], T]) -> T:
        """What follows from it alone is worked out once. Any change gives a new authorization."""
        if compute not in self._derived:
            self._derived[compute] = compute(self)
        return self._derived[compute]  # type: ignore[no-any-return]

    @property
    def oldest_revision(self) -> int:
        """The lowest that a token may carry."""
        return max([self.marked_revision, *(account.revision for account in self.accounts)])

    def has_ended(self, revision: int, issued_at: int) -> bool:
        return revision < self.oldest_revision or any(issued_at < account.oldest_issue for account in self.accounts)

    @property
    def bytes_of_rules(self) -> int:
        return ACCESS_RULE_BYTES * len(self.access_rules or ())


def authorize(
    unit: Unit, user_id: str, scope: Scope | None, delegation: Delegation | None, origin: Origin | None = None
) -> Authorization | None:
    """None if a user, the scope or the delegation is missing or disabled, or there is no role to give."""
    key = ("authorization", user_id, scope, delegation, origin)
    return unit.remember(key, lambda: _work_out(unit, user_id, scope, delegation, origin), _size)


def _size(authorization: Authorization | None) -> int:
    return AUTHORIZATION_BYTES + (authorization.bytes_of_rules if authorization else 0)


def _work_out(
    unit: Unit, user_id: str, scope: Scope | None, delegation: Delegation | None, origin: Origin | None
) -> Authorization | None:
    lent = terms.of(unit, delegation) if delegation else None
    if delegation and not (lent and lent.user_id == user_id and lent.scope == scope):
        return None
    mark_ids = list(lent.mark_ids if lent else ())
    mark_ids += [marks.of_sponsor(origin.sponsor_id)] if origin else []
    origin, seen = None if lent else origin, []  # a trustee's own groups do not count in a trust
    # The token's own user comes last, so `user` and `user_domain` end up as its.
    for party_id in (*(lent.party_ids if lent else ()), user_id):
        if account := unit.directories.account_of(unit, party_id):
            if not account.enabled:
                return None
            seen.append(account)
        guest = origin.guest if origin else None
        user = User(id=party_id, name=guest.name, domain_id=guest.domain_id) if guest else unit.get(User, party_id)
        user_domain = unit.get(Project, user.domain_id) if user else None
        if not (user and user.enabled and user_domain and user_domain.enabled):
            return None
        sponsored = [] if origin else sponsors.mark_ids(unit, party_id)
        if sponsored is None:
            return None
        mark_ids += [marks.of_user(user.id), marks.of_project(user_domain.id), *sponsored]
    assert user and user_domain
    place = domain = None
    roles: Sequence[Role] = ()
    group_ids = memberships.asserted_in(unit, user_id, origin) if origin else ()
    if scope and scope != SYSTEM:
        place = unit.get(Project, scope.id)
        domain = unit.get(Project, place.domain_id or place.id) if place else None
        if not (place and place.enabled and domain and domain.enabled):
            return None
        mark_ids += [marks.of_project(place.id), marks.of_project(domain.id)]
    if scope:
        holder_id = lent.lender_id if lent else user_id
        grants = assignments.grants_on(unit, holder_id, scope, origin)
        roles = assignments.token_roles(unit, (grant.role_id for grant in grants))
        roles = lent.roles(unit, roles) if lent else roles
        if not roles:
            return None
        mark_ids.append(marks.of_user_on(holder_id, scope))
        if not (group_ids and assignments.token_roles(unit, (g.role_id for g in grants if g.group_id in group_ids))):
            mark_ids.append(marks.of_lapse_on(holder_id, scope))
    return Authorization(
        user=_slim(user),
        user_domain=user_domain,
        scope=scope,
        project=_slim(place) if place and scope and scope.type == "project" else None,
        domain=domain,
        roles=roles,
        is_admin_scope=scope in (SYSTEM, ("project", facts.get(unit, facts.ADMIN_PROJECT))),
        marked_revision=marks.oldest_allowed(unit, mark_ids),
        accounts=tuple(seen),
        origin=origin,
        asserted_group_ids=group_ids,
        through=_slim(lent.record) if lent else None,
        access_rules=lent.access_rules if lent else None,
    )


def _slim(record: R) -> R:
    fields = record.__dict__
    emptied = {name: empty for name, empty in _BULK.items() if fields.get(name)}
    return record.from_row(fields | emptied) if emptied else record
