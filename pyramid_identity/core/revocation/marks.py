"""Marks end tokens in bulk: "nothing older than this revision". No clock takes part, and nothing revives them."""

from collections.abc import Iterable

from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.delegations import Loan
from pyramid_identity.model.record import KEY_LENGTH, compound_id, hashed_id, now
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import LONGEST_GRACE, LONGEST_LIFETIME, Mark


def of_user(user_id: str) -> str:
    return _id("user", user_id)


def of_project(project_id: str) -> str:
    """Also of a domain."""
    return _id("project", project_id)


def of_user_on(user_id: str, scope: Scope) -> str:
    return _id("user on", user_id, *scope)


def of_lapse_on(user_id: str, scope: Scope) -> str:
    """It spares the tokens that have a role there by the groups of their own federated login."""
    return _id("lapse on", user_id, *scope)


def of_sponsor(sponsor_id: str) -> str:
    return _id("sponsor", sponsor_id)


def of_loan(loan: Loan) -> str:
    return _id(loan.kind.name, loan.id)


# A predecessor's tokens say less than ours, and need the next three.


def of_key_pairs(user_id: str, project_id: str) -> str:
    """One of the user's EC2 keys on the project was changed or deleted."""
    return _id("key pairs", user_id, project_id)


def of_group(group_id: str) -> str:
    """The group lost a grant."""
    return _id("group", group_id)


def of_first_login(user_id: str, sponsor_id: str) -> str:
    """The user's first here through this provider and protocol."""
    return _id("first login", user_id, sponsor_id)


def _id(*parts: str) -> str:
    """Spelled out where it fits, since the list of revocation events reads the parts back."""
    id = compound_id(*parts)
    return id if len(id) <= KEY_LENGTH else hashed_id(*parts)


def write(unit: Unit, ids: Iterable[str]) -> None:
    revision, wanted = unit.lock(), set(ids)
    unit.erase(*unit.find(Mark, id=wanted))
    discard_at = now() + LONGEST_LIFETIME + LONGEST_GRACE
    unit.insert(*(Mark(id=id, revision=revision, discard_at=discard_at) for id in wanted))


def oldest_allowed(unit: Unit, ids: Iterable[str]) -> int:
    """The lowest revision that a token which depends on these marks may carry."""
    return max((mark.revision for mark in unit.find(Mark, id=set(ids))), default=0)
