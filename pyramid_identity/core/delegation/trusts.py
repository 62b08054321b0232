"""Trusts: a trustor lets a trustee act with some of its roles on one project."""

from dataclasses import replace

from pyramid_identity.core import tokens
from pyramid_identity.core.access import loans
from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens.authorization import authorize
from pyramid_identity.model.delegations import Trust
from pyramid_identity.model.errors import NOT_AUTHORIZED, Forbidden, Invalid, NotFound, Unauthorized
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import KEY_LENGTH, Json, now
from pyramid_identity.model.tokens import LONGEST_LIFETIME, Proof
from pyramid_identity.model.users import User


def need(unit: Unit, id: str) -> Trust:
    trust = unit.get(Trust, id)
    if trust is None or not trust.is_usable:
        raise NotFound(f"Could not find trust: {id[:KEY_LENGTH]}.")
    return trust


def create(unit: Unit, attributes: Json, parent: Trust | None = None) -> Trust:
    """`parent` is the trust that the trustor acts through, and now passes on."""
    unit.lock()
    asked = dict(attributes)
    roles, project_id = asked.pop("roles", None) or [], asked.get("project_id")
    if project_id and not roles:
        raise Forbidden(f"{NOT_AUTHORIZED} A trust with a project_id needs at least one role.")
    unit.need(User, asked["trustee_user_id"])
    expires_at = delegating.expiry(asked.get("expires_at"), parent.expires_at if parent else None)
    allow_redelegation = asked.pop("allow_redelegation", False)
    worked_out = {
        "role_ids": delegating.role_ids(unit, roles),
        "expires_at": expires_at,
        "discard_at": delegating.discard_at(expires_at),
        "redelegation_count": _redelegations(unit, asked, parent) if allow_redelegation else 0,
        "redelegated_trust_id": parent.id if parent else None,
    }
    trust = Trust.new(asked | worked_out)
    if parent:
        _check_within(unit, trust, parent)
    else:
        held = (
            delegating.held_role_ids(unit, trust.trustor_user_id, unit.need(Project, project_id).id)
            if project_id
            else set()
        )
        if lacking := set(trust.role_ids) - held:
            raise NotFound(f"Could not find role: {min(lacking)}. The trustor has no role of that id on the project.")
    return records.create(unit, trust)


def _redelegations(unit: Unit, asked: Json, parent: Trust | None) -> int:
    most = max(parent.redelegation_count - 1, 0) if parent else unit.settings.trust_depth
    count: int | None = asked.get("redelegation_count")
    if count is not None and count > most:
        raise Forbidden(f"redelegation_count must be at most {most}.")
    if count != 0 and asked.get("remaining_uses") is not None:
        raise Invalid("remaining_uses must not be set together with allow_redelegation.")
    return most if count is None else count


def _check_within(unit: Unit, trust: Trust, parent: Trust) -> None:
    faults = {
        "its trust does not allow redelegation": parent.redelegation_count < 1,
        "project_id must be that of its trust": trust.project_id != parent.project_id,
        "roles must be among those of its trust": not loans.has_roles_within(unit, trust, parent),
        "impersonation needs a trust that has it too": trust.impersonation and not parent.impersonation,
        "remaining_uses must not be set": trust.remaining_uses is not None,
    }
    for fault, applies in faults.items():
        if applies:
            raise Forbidden(f"The token cannot pass this trust on: {fault}.")


def delete(unit: Unit, id: str) -> None:
    """Also ends the tokens of a trust that is used up, and the trusts that were passed on from it."""
    records.delete(unit, records.current(unit, Trust, id))


def descends_from(unit: Unit, trust: Trust, ancestor: Trust) -> bool:
    """Whether `trust` is `ancestor`, or was passed on from it."""
    return any(each.id == ancestor.id for each in loans.pedigree(unit, trust.id))


def issue_token(unit: Unit, trustee: Proof, trust_id: str) -> tokens.Token:
    """The end of a login that asks for a trust as its scope. It costs one of the trust's uses."""
    if trustee.delegation or trustee.scope:
        raise Unauthorized("This credential is bound to one scope, so the login must not ask for a trust.")
    trust = unit.get(Trust, trust_id)
    if trust and trust.remaining_uses:
        unit.lock()
        trust = unit.get(Trust, trust_id)
    if trust is None or not trust.is_usable:
        raise Unauthorized("The trust is unknown, expired or used up.")
    if trust.trustee_user_id != trustee.user_id:
        raise Forbidden(f"{NOT_AUTHORIZED} The user is not the trustee of this trust.")
    lent = delegating.proof_through(unit, trust)
    if not authorize(unit, lent.user_id, lent.scope, lent.delegation):
        raise Forbidden("The trustor has lost a role of this trust, or one of its users or its project is disabled.")
    expires_at = min(filter(None, (trustee.expires_at, lent.expires_at)), default=None)
    proof = replace(trustee, user_id=lent.user_id, scope=lent.scope, delegation=lent.delegation, expires_at=expires_at)
    token = tokens.issue(unit, proof, proof.scope)
    if trust.remaining_uses:
        left = trust.remaining_uses - 1
        discard_at = trust.discard_at if left else delegating.discard_at(now() + LONGEST_LIFETIME)
        unit.replace(trust, trust.but(remaining_uses=left, discard_at=discard_at))
    return token
