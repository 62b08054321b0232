"""A caller with a certificate and no token. It gets what a token for this one request would give."""

from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.logins.certificates import Certificate
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.tokens.authorization import authorize
from pyramid_identity.features.certificates.settings import Certificates
from pyramid_identity.features.federation import entitlements, login, people
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.model import waiting
from pyramid_identity.model.record import KEY_LENGTH, SECOND, hashed_id, now
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import Claims, Guest, Origin
from pyramid_identity.model.waiting import Wait

MAPPED_BYTES = 6000  # the certificate is kept with it


def provider_id_of(settings: Certificates, certificate: Certificate) -> str | None:
    (issuer,) = certificate.variables.get(settings.issuer_attribute, ("",))
    return settings.tokenless_issuers.get(issuer)


def admit(unit: Unit, settings: Certificates, certificate: Certificate, provider_id: str, scope: Scope) -> Token:
    """The result has no text, so it cannot leave this request."""
    user_id, origin = unit.remember(
        ("tokenless", certificate), lambda: _who(unit, settings, certificate, provider_id), lambda _: MAPPED_BYTES
    )
    unit.journal.claimed_user_id = user_id
    authorization = authorize(unit, user_id, scope, None, origin)
    if authorization is None:
        raise Refused(f"The user {user_id} has no role on that {scope.type}, or either is disabled or does not exist.")
    if unit.settings.inactive_days and not (origin.guest or unit.is_locked):  # under the lock it is asked a second time
        inactivity.admit(unit, user_id)
        unit.depend_on_time(now() + inactivity.PRECISION)
    claims = Claims(
        user_id=user_id,
        scope=scope,
        methods=(origin.protocol_id,),
        issued_at=now(),
        expires_at=now() + unit.settings.token_lifetime * SECOND,
        audit_ids=("",),
        revision=unit.revision,
        notes=origin.notes,
    )
    return Token("", claims, authorization)


def _who(unit: Unit, settings: Certificates, certificate: Certificate, provider_id: str) -> tuple[str, Origin]:
    waiting.before(Wait.ANYTHING)  # a mapping's patterns may be slow
    provider, protocol, rules = login.records_of(unit, provider_id, settings.tokenless_protocol)
    mapped = login.mapped_by(rules, settings.attributes_of(certificate))
    user, origin = mapped.user, Origin(provider.id, protocol.name, None)
    if user["type"] == "local":
        # Here, unlike in a federated login, Keystone takes an id before a name.
        return people.local(unit, provider, {"id": user["id"]} if user.get("id") else user).id, origin
    (subject,) = certificate.variables["SSL_CLIENT_S_DN"]
    domain = people.find_domain(unit, user.get("domain"), provider.domain_id)
    guest = Guest(
        name=(user.get("name") or user.get("id") or subject)[:KEY_LENGTH],
        domain_id=domain.id if domain else provider.domain_id,
        group_ids=tuple(sorted(set(entitlements.group_ids(unit, mapped, provider.domain_id)))),
    )
    return hashed_id("guest", provider.id, subject, guest.name), origin._replace(guest=guest)
