"""Issuing, validating and revoking tokens. A token is not stored; what it allows is worked out from current data."""

import secrets
from dataclasses import dataclass

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import codec
from pyramid_identity.core.tokens.authorization import Authorization, authorize
from pyramid_identity.model.delegations import Trust
from pyramid_identity.model.errors import NotFound, Unauthorized
from pyramid_identity.model.record import SECOND, now
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import LONGEST_GRACE, Claims, Origin, Proof, Revocation

AUDIT_ID_BYTES = 16
TOKEN_BYTES = 1000  # what a cached one holds, roughly


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    claims: Claims
    authorization: Authorization

    def __repr__(self) -> str:
        return f"Token(audit_id={self.claims.audit_ids[0]!r})"


def issue(unit: Unit, proof: Proof, scope: Scope | None, revision: int | None = None) -> Token:
    """The one place where tokens are made. `revision` is for a token that must survive this unit's own marks."""
    authorization = authorize(unit, proof.user_id, scope, proof.delegation, Origin.of(proof.notes))
    revision = revision or revision_for(unit, proof, authorization)
    if authorization is None or revision < authorization.oldest_revision:
        if scope and authorize(unit, proof.user_id, None, None):
            raise Unauthorized(f"The user has no role on that {scope.type}, or it is disabled or does not exist.")
        raise Unauthorized
    issued_at = now()
    expires_at = issued_at + unit.settings.token_lifetime * SECOND
    audit_id = keys.to_text(secrets.token_bytes(AUDIT_ID_BYTES))
    claims = Claims(
        user_id=proof.user_id,
        scope=scope,
        methods=proof.methods,
        issued_at=issued_at,
        expires_at=min(expires_at, proof.expires_at or expires_at),
        audit_ids=(audit_id, proof.chain_id) if proof.chain_id else (audit_id,),
        revision=revision,
        delegation=proof.delegation,
        notes=proof.notes,
    )
    unit.journal.issued = claims
    return Token(codec.encode(unit, claims), claims, authorization)


def revision_for(unit: Unit, proof: Proof, authorization: Authorization | None) -> int:
    """A login may itself bring an earlier change in a directory to light, which must not end its token.

    Unless the change ends what the login rests on: a token, a password, or any secret of an entry that is replaced.
    """
    began = unit.revision
    if authorization is None or not authorization.accounts or began < authorization.marked_revision:
        return began
    through = authorization.through
    prover_id = through.trustee_user_id if isinstance(through, Trust) else proof.user_id
    for account in authorization.accounts:
        known = began if proof.chain_id else max(began, unit.journal.accounts_checked.get(account.user_id, 0))
        rests_on_it = account.user_id == prover_id and (proof.chain_id or "password" in proof.methods)
        if known < (account.revision if rests_on_it else account.replaced_in):
            return began
    return max(began, authorization.oldest_revision)


def validate(unit: Unit, text: str | None, allow_expired: bool = False) -> Token | None:
    if not text or len(text) > codec.LONGEST:
        return None
    token = unit.remember(text, lambda: _check(unit, text), lambda found: len(text) + _size(found), fleeting=True)
    grace = unit.settings.token_grace * SECOND if allow_expired else 0
    if token is None or now() >= (end := token.claims.expires_at + grace):
        return None
    unit.depend_on_time(end)
    return token


def need(unit: Unit, text: str | None, allow_expired: bool = False, knows_access_rules: bool = False) -> Token:
    """A token with access rules is valid only for a service that says it will enforce them."""
    token = validate(unit, text, allow_expired)
    if token is None:
        raise NotFound("The token is unknown, expired or revoked.")
    if token.authorization.access_rules is not None and not knows_access_rules:
        raise NotFound("The token has access rules. Validate it with v3 and OpenStack-Identity-Access-Rules: 1.")
    return token


def revoke(unit: Unit, text: str | None) -> None:
    """End a token and, if it began a chain, the tokens made from it."""
    unit.lock()
    claims = need(unit, text, knows_access_rules=True).claims
    expires_at = claims.expires_at
    records.ensure(
        unit, Revocation(id=claims.audit_ids[0], expires_at=expires_at, discard_at=expires_at + LONGEST_GRACE)
    )


def _size(token: Token | None) -> int:
    """A token keeps its authorization alive, even once the cache has dropped that."""
    return TOKEN_BYTES + (token.authorization.bytes_of_rules if token else 0)


def _check(unit: Unit, text: str) -> Token | None:
    claims = codec.decode(unit, text)
    authorization = _authorization(unit, claims) if claims else None
    if claims is None or authorization is None or _is_revoked(unit, claims, authorization):
        return None
    return Token(text, claims, authorization)


def _is_revoked(unit: Unit, claims: Claims, authorization: Authorization) -> bool:
    """Of a token that `issue` made. Its id was not revoked at its revision, so the log often spares a read.

    Nor was its chain's, where the token method checked that, and `revision_for` chose no later revision.
    """
    vouched = 2 if "token" in claims.methods and not authorization.accounts else 1
    return any(
        not (place < vouched and unit.is_surely_absent(Revocation, id, claims.revision)) and unit.get(Revocation, id)
        for place, id in enumerate(claims.audit_ids)
    )


def _authorization(unit: Unit, claims: Claims) -> Authorization | None:
    authorization = authorize(unit, claims.user_id, claims.scope, claims.delegation, Origin.of(claims.notes))
    return authorization if authorization and not authorization.has_ended(claims.revision, claims.issued_at) else None
