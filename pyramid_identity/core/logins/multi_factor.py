"""Multi-factor rules, and the receipts that let a login meet one in several requests."""

import logging
from dataclasses import dataclass, replace

from pyramid_identity.core import tokens
from pyramid_identity.core.access import sponsors
from pyramid_identity.core.encryption import sealed
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens.authorization import Authorization, authorize
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.record import SECOND, Json, now
from pyramid_identity.model.tokens import Origin, Proof
from pyramid_identity.model.users import User

log = logging.getLogger(__name__)

CONTEXT = "receipt"


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """The methods that a user has passed so far. Whatever ends the user's tokens ends it too."""

    user_id: str
    methods: tuple[str, ...]
    notes: Json
    token_expires_at: int | None
    revision: int
    issued_at: int
    expires_at: int

    @property
    def proof(self) -> Proof:
        return Proof(self.user_id, methods=tuple(self.methods), notes=self.notes, expires_at=self.token_expires_at)


class MoreFactorsNeeded(Unauthorized):
    """The methods used were right, and meet none of the user's rules."""

    def __init__(self, authorization: Authorization, rules: list[list[str]], receipt: Receipt, text: str) -> None:
        super().__init__(_needed(rules))
        self.authorization, self.rules, self.receipt, self.text = authorization, rules, receipt, text


def read_receipt(unit: Unit, text: str) -> Receipt:
    if fields := sealed.read(unit, text, CONTEXT):
        receipt = Receipt(**fields)
        authorization = authorize(unit, receipt.user_id, None, None, Origin.of(receipt.notes))
        if authorization and not authorization.has_ended(receipt.revision, receipt.issued_at):
            return receipt
    raise Unauthorized("The auth receipt is unknown, expired or revoked.")


def check(unit: Unit, proof: Proof, earlier: Receipt | None) -> None:
    """A delegated credential has no second factor: its maker met the rules to create it."""
    user = None if proof.delegation else unit.get(User, proof.user_id)
    rules = _rules(unit, user) if user else []
    if not rules or any(set(rule) <= set(proof.methods) for rule in rules):
        return
    authorization = authorize(unit, proof.user_id, None, None, Origin.of(proof.notes))
    if authorization is None:
        raise Unauthorized
    if proof.chain_id or proof.scope:
        # A receipt would outlive the revocation of that token, or lose the restriction.
        raise Unauthorized(_needed(rules))
    receipt = Receipt(
        user_id=proof.user_id,
        methods=proof.methods,
        notes=proof.notes,
        token_expires_at=proof.expires_at,
        revision=tokens.revision_for(unit, proof, authorization),
        issued_at=now(),
        expires_at=now() + unit.settings.receipt_lifetime * SECOND,
    )
    if earlier:
        receipt = replace(receipt, expires_at=earlier.expires_at)
    text = sealed.write(unit, vars(receipt), receipt.expires_at, CONTEXT)
    raise MoreFactorsNeeded(authorization, rules, receipt, text)


def _rules(unit: Unit, user: User) -> list[list[str]]:
    """The user's rules, less the methods that are not offered, which nobody could pass."""
    if not user.options.get("multi_factor_auth_enabled", True):
        return []
    written, offered = user.options.get("multi_factor_auth_rules", []), unit.settings.methods
    rules = [[each for each in rule if each in offered or each in sponsors.method_names(unit)] for rule in written]
    if rules != written:
        log.warning("The multi-factor rules of user %s name methods that identity.auth.methods lacks.", user.id)
    return [rule for rule in rules if rule]


def _needed(rules: list[list[str]]) -> str:
    return f"This user must log in with {', or with '.join(' and '.join(rule) for rule in rules)}."
