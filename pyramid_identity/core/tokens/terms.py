"""What each kind of delegation allows, as its record stands now."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from pyramid_identity.core.access import assignments
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.model.credentials import Credential
from pyramid_identity.model.delegations import AccessRule, AccessToken, ApplicationCredential, Trust
from pyramid_identity.model.record import Record
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import Delegation


@dataclass(frozen=True, kw_only=True)
class Terms:
    record: Record
    user_id: str  # the one that a token names
    lender_id: str  # the user whose roles these are
    project_id: str | None
    role_ids: Sequence[str] | None = None  # None lends all
    all_or_nothing: bool = False  # whether the lender must still hold every one
    expires_at: int | None = None
    access_rules: Sequence[AccessRule] | None = None  # None allows every call
    party_ids: Sequence[str] = ()  # the other users whose end is its tokens' end
    mark_ids: Sequence[str] = ()

    @property
    def scope(self) -> Scope | None:
        return Scope("project", self.project_id) if self.project_id else None


def of(unit: Unit, delegation: Delegation) -> Terms | None:
    """None if the record is gone."""
    read = _READERS.get(delegation.type)
    return read(unit, delegation.id) if read else None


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


def _of_trust(unit: Unit, id: str) -> Terms | None:
    chain = pedigree(unit, id)
    if not (chain and all(has_roles_within(unit, trust, parent) for trust, parent in pairwise(chain))):
        return None
    trust = chain[0]
    return Terms(
        record=trust,
        user_id=trust.trustor_user_id if trust.impersonation else trust.trustee_user_id,
        lender_id=chain[-1].trustor_user_id,
        project_id=trust.project_id,
        role_ids=trust.role_ids,
        all_or_nothing=True,
        expires_at=trust.expires_at,
        party_ids=[user_id for each in chain for user_id in (each.trustor_user_id, each.trustee_user_id)],
    )


def _of_application_credential(unit: Unit, id: str) -> Terms | None:
    credential = unit.get(ApplicationCredential, id)
    if credential is None:
        return None
    rule_ids = set(credential.access_rule_ids)
    return Terms(
        record=credential,
        user_id=credential.user_id,
        lender_id=credential.user_id,
        project_id=credential.project_id,
        role_ids=credential.role_ids,
        expires_at=credential.expires_at,
        access_rules=unit.find(AccessRule, id=rule_ids) if rule_ids else None,
    )


def _of_access_token(unit: Unit, id: str) -> Terms | None:
    token = unit.get(AccessToken, id)
    if token is None:
        return None
    return Terms(
        record=token,
        user_id=token.authorizing_user_id,
        lender_id=token.authorizing_user_id,
        project_id=token.project_id,
        role_ids=token.role_ids,
        expires_at=token.expires_at,
    )


def _of_ec2_credential(unit: Unit, id: str) -> Terms | None:
    credential = unit.get(Credential, id)
    pair = credentials.key_pair_of(unit, credential) if credential else None
    if not (credential and pair and credential.project_id):
        return None
    user_id, project_id, mark_ids = credential.user_id, credential.project_id, [credentials.mark_of(id)]
    if pair.origin is None:
        return Terms(record=credential, user_id=user_id, lender_id=user_id, project_id=project_id, mark_ids=mark_ids)
    # A key made through another delegation stays within it. It could honour no access rules or count of uses.
    origin = of(unit, pair.origin)
    if origin is None or (origin.user_id, origin.project_id, origin.access_rules) != (user_id, project_id, None):
        return None
    if isinstance(origin.record, Trust) and origin.record.remaining_uses is not None:
        return None
    return replace(origin, record=credential, mark_ids=mark_ids)


_READERS: dict[str, Callable[[Unit, str], Terms | None]] = {
    Trust.kind.name: _of_trust,
    ApplicationCredential.kind.name: _of_application_credential,
    AccessToken.kind.name: _of_access_token,
    Credential.kind.name: _of_ec2_credential,
}
