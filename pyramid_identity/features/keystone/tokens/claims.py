"""What a token from Keystone means here."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from pyramid_identity.core.delegation import ec2
from pyramid_identity.core.revocation import marks
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.core.tokens import terms
from pyramid_identity.core.tokens.authorization import Authorization, authorize
from pyramid_identity.features.federation.records import Protocol
from pyramid_identity.features.keystone.tokens import events
from pyramid_identity.features.keystone.tokens.formats import Payload
from pyramid_identity.model.delegations import Trust
from pyramid_identity.model.record import SECOND, Json
from pyramid_identity.model.roles import SYSTEM, Scope
from pyramid_identity.model.tokens import THUMBPRINT_NOTE, Claims, Delegation, Origin
from pyramid_identity.model.users import Credential

# Older than any revision here, so every mark ends it, even if Keystone issued it after the import.
REVISION = 0


def of(unit: Unit, payload: Payload, event_shapes: Sequence[Sequence[str]]) -> Claims | None:
    """None if Keystone had revoked it, or what it was obtained through is gone."""
    if payload.idp_id and not Protocol.is_open(unit, payload.idp_id, payload.protocol_id or ""):
        return None  # no mark tells of one that was closed before the import
    claims: Claims | None = Claims(
        user_id=payload.sub,
        scope=_scope(payload),
        methods=_methods(payload),
        issued_at=payload.iat * SECOND,
        expires_at=round(payload.exp * SECOND),
        audit_ids=tuple(payload.audit_ids),
        revision=REVISION,
        notes=_notes(payload),
    )
    if claims and (delegation := _delegation(payload)):
        claims = _through(unit, claims, delegation)
    if claims is None:
        return None
    held = authorize(unit, claims.user_id, claims.scope, claims.delegation, Origin.of(claims.notes))
    if held and payload.iat <= events.revoked_until(unit, event_shapes, _event_values(payload, held)):
        return None
    return _through_a_key_pair(unit, claims) if ec2.METHOD in claims.methods else claims


def _scope(payload: Payload) -> Scope | None:
    if payload.project_id:
        return Scope("project", payload.project_id)
    if payload.domain_id:
        return Scope("domain", payload.domain_id)
    return SYSTEM if payload.system else None


def _methods(payload: Payload) -> tuple[str, ...]:
    """Two logins work without being listed in [auth] methods, and then have no bit."""
    return tuple(payload.methods) or ("oauth2_credential" if payload.thumbprint else ec2.METHOD,)


def _notes(payload: Payload) -> Json:
    notes = {THUMBPRINT_NOTE: payload.thumbprint} if payload.thumbprint else {}
    if payload.idp_id and payload.protocol_id:
        return {**notes, **Origin.carrying(payload.idp_id, payload.protocol_id, payload.group_ids).notes}
    return notes


def _delegation(payload: Payload) -> Delegation | None:
    ids = {
        "trust": payload.trust_id,
        "access_token": payload.access_token_id,
        "application_credential": payload.app_cred_id,
    }
    return next((Delegation(kind, id) for kind, id in ids.items() if id), None)


def _through(unit: Unit, claims: Claims, delegation: Delegation) -> Claims | None:
    """Keystone's token names a trust's trustee, even where it shows the trustor."""
    lent = terms.of(unit, delegation)
    if lent is None:
        return None
    holder_id = lent.record.trustee_user_id if isinstance(lent.record, Trust) else lent.user_id
    if claims.user_id != holder_id:
        return None
    expires_at = min(claims.expires_at, lent.expires_at or claims.expires_at)
    return replace(claims, user_id=lent.user_id, delegation=delegation, expires_at=expires_at)


def _through_a_key_pair(unit: Unit, claims: Claims) -> Claims | None:
    """The token does not say which of the user's EC2 keys signed, so it ends with any of those on its project."""
    project_id = claims.scope.id if claims.scope else ""
    if marks.oldest_allowed(unit, [marks.of_key_pairs(claims.user_id, project_id)]) > REVISION:
        return None
    for credential in unit.find(Credential, user_id=claims.user_id, project_id=project_id):
        if (pair := credentials.key_pair_of(unit, credential)) and pair.origin == claims.delegation:
            return replace(claims, delegation=Delegation(credential.kind.name, credential.id))
    return None


def _event_values(payload: Payload, held: Authorization) -> dict[str, Collection[str]]:
    """For each field of an event, the values that match."""
    trust = held.through if isinstance(held.through, Trust) else None
    scope_domain_id = held.domain.id if held.domain else None
    found: dict[str, Sequence[str | None]] = {
        "user_id": [trust.trustor_user_id, trust.trustee_user_id] if trust else [payload.sub],
        "project_id": [payload.project_id],
        "domain_id": [held.user_domain.id, scope_domain_id],
        "domain_scope_id": [scope_domain_id],
        "role_id": [role.id for role in held.roles],
        "trust_id": [payload.trust_id],
        "consumer_id": [getattr(held.through, "consumer_id", None)],
        "access_token_id": [payload.access_token_id],
        "audit_id": payload.audit_ids[:1],
        "audit_chain_id": payload.audit_ids[1:],
        "expires_at": [str(int(payload.exp))],
    }
    return {name: {value for value in values if value} for name, values in found.items()}
