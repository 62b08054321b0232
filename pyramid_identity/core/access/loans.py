"""What a trust, an application credential or another loan of roles comes to now."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from pyramid_identity.core.access import assignments
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.delegations import Loan, Trust
from pyramid_identity.model.record import RECORDS
from pyramid_identity.model.roles import Role


def kinds() -> list[type[Loan]]:
    return [cls for cls in RECORDS.values() if issubclass(cls, Loan)]


def lender_id(unit: Unit, loan: Loan) -> str | None:
    """The user whose roles these are. None for a trust that has outgrown one that it was passed on from."""
    if isinstance(loan, Trust) and loan.redelegated_trust_id:
        chain = pedigree(unit, loan.id)
        is_within = chain and all(has_roles_within(unit, trust, parent) for trust, parent in pairwise(chain))
        return chain[-1].trustor_user_id if is_within else None
    return str(getattr(loan, loan.lender_field))


def still_lent(loan: Loan, named: Sequence[Role], held_ids: Collection[str]) -> Sequence[Role]:
    """Of the roles that a loan's own come to, those that its tokens have while the lender holds these."""
    still_held = [role for role in named if role.id in held_ids]
    return () if loan.all_or_nothing and len(still_held) < len(named) else still_held


def pedigree(unit: Unit, trust_id: str | None) -> list[Trust]:
    """A trust, and then those that it was passed on from. Empty if any is gone."""
    chain: list[Trust] = []
    while trust_id:
        trust = unit.get(Trust, trust_id)
        if trust is None or trust in chain:
            return []
        chain.append(trust)
        trust_id = trust.redelegated_trust_id
    return chain


def has_roles_within(unit: Unit, trust: Trust, parent: Trust) -> bool:
    lent = {role_id for each in parent.role_ids for role_id in assignments.implied_by(unit, each)}
    return lent.issuperset(trust.role_ids)
