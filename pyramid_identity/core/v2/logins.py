"""Logging in through v2.0, and the tokens that it can describe."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pyramid_identity.core import tokens
from pyramid_identity.core.access import assignments
from pyramid_identity.core.accounts.hashing import Hasher
from pyramid_identity.core.accounts.inactivity import UserDisabled
from pyramid_identity.core.delegation import trusts
from pyramid_identity.core.logins import login
from pyramid_identity.core.logins.methods import Methods
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import users
from pyramid_identity.core.tokens import Token, codec
from pyramid_identity.core.v2 import visible
from pyramid_identity.model.delegations import ApplicationCredential, Trust
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.record import Json, now
from pyramid_identity.model.roles import SYSTEM
from pyramid_identity.model.tokens import DRAFT_NOTE, FINGERPRINT_NOTE, PRINCIPAL_NOTE, Claims, Proof
from pyramid_identity.model.users import Credential, User

EXPRESSIBLE_NOTES = {DRAFT_NOTE, PRINCIPAL_NOTE, FINGERPRINT_NOTE}


def log_in(
    unit: Unit,
    methods: Methods,
    payloads: Mapping[str, Json],
    environ: Mapping[str, Any],
    tenant: Json | None = None,
    trust_id: str | None = None,
    draft: bool = False,
) -> Token:
    """`tenant` refers to a project as a v3 login does. Without one, the holder of a global role gets the system."""
    try:
        proof = login.prove(unit, methods, payloads, environ)
    except UserDisabled:
        # Of a user that v2.0 cannot see, it says no more than of one that does not exist.
        if visible.find(unit, User, unit.journal.claimed_user_id) is None:
            raise Unauthorized from None
        raise
    if visible.find(unit, User, proof.user_id) is None:
        raise Unauthorized
    if draft:
        proof = replace(proof, notes={**proof.notes, DRAFT_NOTE: True})
    if trust_id:
        token = trusts.issue_token(unit, proof, trust_id)
        if tenant and login.choose_scope(unit, proof, {"project": tenant}) != token.claims.scope:
            raise Unauthorized("The trust is for another tenant.")
    elif tenant or proof.scope:
        token = tokens.issue(unit, proof, login.choose_scope(unit, proof, tenant and {"project": tenant}))
    else:
        token = tokens.issue(unit, proof, SYSTEM if assignments.roles_of(unit, proof.user_id, SYSTEM) else None)
    refuse_inexpressible(unit, token)
    return token


def refuse_inexpressible(unit: Unit, token: Token) -> None:
    authorization, claims = token.authorization, token.claims
    trust = trust_of(token)
    parties = [unit.get(User, id) for id in (trust.trustor_user_id, trust.trustee_user_id)] if trust else []
    shown = [authorization.user, *parties, *filter(None, [authorization.project])]
    faults = {
        "is scoped to a domain": claims.scope is not None and claims.scope.type == "domain",
        "is outside the Default domain": not all(map(visible.is_visible, shown)),
        "was obtained by OAuth": not isinstance(
            authorization.through, Trust | ApplicationCredential | Credential | None
        ),
        "is federated, or has other conditions": not claims.notes.keys() <= EXPRESSIBLE_NOTES,
    }
    for fault, applies in faults.items():
        if applies:
            raise Unauthorized(f"The token {fault}, which v2.0 cannot express. Use v3.")


def trust_of(token: Token) -> Trust | None:
    through = token.authorization.through
    return through if isinstance(through, Trust) else None


def is_draft(token: Token | None) -> bool:
    return token is not None and DRAFT_NOTE in token.claims.notes


def claims_in(unit: Unit, text: str) -> Claims | None:
    """What a token of this service says, whether or not it is still valid."""
    token = tokens.validate(unit, text)
    if token:
        return token.claims
    return codec.decode(unit, text) if len(text) <= codec.LONGEST else None


def refuse_disabled_owner(unit: Unit, text: str) -> None:
    claims = claims_in(unit, text)
    user = visible.find(unit, User, claims.user_id) if claims and now() < claims.expires_at else None
    if user and not user.enabled:
        raise UserDisabled


def change_password(unit: Unit, hasher: Hasher, token: Token, original: str, password: str) -> Token:
    """The change ends `token`, so a successor with the same scope and expiry is returned."""
    refuse_inexpressible(unit, token)
    claims = token.claims
    users.change_password(unit, hasher, claims.user_id, original, password)
    proof = Proof(claims.user_id, expires_at=claims.expires_at, methods=claims.methods, chain_id=claims.audit_ids[-1])
    notes = {name: value for name, value in claims.notes.items() if name != DRAFT_NOTE}
    return tokens.issue(unit, replace(proof, notes=notes), claims.scope, revision=unit.lock())
