"""What each kind of delegation allows, as its record stands now."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pyramid_identity.core.access import assignments, loans
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.model.delegations import AccessRule, ApplicationCredential, Loan, Trust
from pyramid_identity.model.record import RECORDS, Record
from pyramid_identity.model.roles import Role, Scope
from pyramid_identity.model.tokens import Delegation
from pyramid_identity.model.users import Credential


@dataclass(frozen=True, kw_only=True)
class Terms:
    record: Record
    user_id: str  # the one that a token names
    lender_id: str  # the user whose roles these are
    project_id: str | None
    loan: Loan | None = None  # None lends every role
    expires_at: int | None = None
    access_rules: Sequence[AccessRule] | None = None  # None allows every call
    party_ids: Sequence[str] = ()  # the other users whose end is its tokens' end
    mark_ids: Sequence[str] = ()

    @property
    def scope(self) -> Scope | None:
        return Scope("project", self.project_id) if self.project_id else None

    def roles(self, unit: Unit, held: Sequence[Role]) -> Sequence[Role]:
        """Of the roles that the lender holds, those that a token has."""
        if self.loan is None:
            return held
        named = assignments.token_roles(unit, self.loan.role_ids)
        return loans.still_lent(self.loan, named, {role.id for role in held})


def of(unit: Unit, delegation: Delegation) -> Terms | None:
    """None if the record is gone."""
    record = unit.get(RECORDS[delegation.type], delegation.id) if delegation.type in RECORDS else None
    if isinstance(record, Credential):
        return _of_ec2_credential(unit, record)
    return _of_loan(unit, record) if isinstance(record, Loan) else None


def _of_loan(unit: Unit, loan: Loan) -> Terms | None:
    lender_id = loans.lender_id(unit, loan)
    if lender_id is None:
        return None
    terms = Terms(
        record=loan,
        user_id=lender_id,
        lender_id=lender_id,
        project_id=loan.project_id,
        loan=loan,
        expires_at=loan.expires_at,
        mark_ids=[marks.of_loan(loan)],
    )
    if isinstance(loan, Trust):
        chain = loans.pedigree(unit, loan.id)
        party_ids = [user_id for each in chain for user_id in (each.trustor_user_id, each.trustee_user_id)]
        return replace(
            terms, user_id=loan.trustor_user_id if loan.impersonation else loan.trustee_user_id, party_ids=party_ids
        )
    if isinstance(loan, ApplicationCredential) and loan.access_rule_ids:
        return replace(terms, access_rules=unit.find(AccessRule, id=set(loan.access_rule_ids)))
    return terms


def _of_ec2_credential(unit: Unit, credential: Credential) -> Terms | None:
    pair = credentials.key_pair_of(unit, credential)
    if not (pair and credential.project_id):
        return None
    user_id, project_id, mark_ids = credential.user_id, credential.project_id, [credentials.mark_of(credential.id)]
    if pair.origin is None:
        return Terms(record=credential, user_id=user_id, lender_id=user_id, project_id=project_id, mark_ids=mark_ids)
    # A key made through another delegation stays within it. It could honour no access rules or count of uses.
    origin = of(unit, pair.origin)
    if origin is None or (origin.user_id, origin.project_id, origin.access_rules) != (user_id, project_id, None):
        return None
    if isinstance(origin.record, Trust) and origin.record.remaining_uses is not None:
        return None
    return replace(origin, record=credential, mark_ids=[*origin.mark_ids, *mark_ids])
