"""The notifications of logins. A request only hands its facts over, so its time tells nothing of the user."""

from typing import NamedTuple

from pyramid_identity.core import hierarchy
from pyramid_identity.core.accounts import guesses, inactivity, password_rules, passwords
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.messaging.messages import Composer, account, named, shortened
from pyramid_identity.features.messaging.settings import Messaging
from pyramid_identity.model.accounts import FailureCount
from pyramid_identity.model.bookkeeping import Journal
from pyramid_identity.model.record import Json
from pyramid_identity.model.tokens import Origin
from pyramid_identity.model.users import AssertedMembership, User

AUTHENTICATE = "identity.authenticate"
SUCCESS, FAILURE = "success", "failure"
# Keystone gives it to every protocol.
FEDERATED_TYPE = "http://docs.oasis-open.org/security/saml/v2.0"


class Login(NamedTuple):
    journal: Journal
    initiator: Json
    began_at: int


def outcome(journal: Journal) -> str | None:
    """Keystone announces an unknown user, each check of a password, and logins that rest on an identity provider."""
    if journal.unknown_user:
        return FAILURE
    if user := journal.password_user:
        return SUCCESS if journal.password_was_right and not password_rules.is_expired(user) else FAILURE
    if "identity_provider" in journal.login_details:
        return SUCCESS if journal.issued else FAILURE
    return SUCCESS if journal.issued and Origin.of(journal.issued.notes) else None


def is_wanted(messaging: Messaging, journal: Journal) -> bool:
    return (ending := outcome(journal)) is not None and messaging.wants(f"{AUTHENTICATE}.{ending}")


def message(messaging: Messaging, unit: Unit, login: Login) -> Json | None:
    journal, reason = login.journal, None
    if journal.unknown_user:
        who = _stranger(unit, journal.unknown_user)
        reason = "404", f"Could not find user: {who.get('user_id') or who['user_name']}."
    elif (user := journal.password_user) is None:
        who = {"credential": _federated_credential(unit, journal)}
    elif inactivity.is_enabled(unit, user):
        who, reason = named(user), _reason(unit, user, login)
    else:
        return None
    composer = Composer(messaging, unit, login.began_at)
    payload = composer.cadf("authenticate", {**login.initiator, **who}, account(), outcome(journal) or FAILURE)
    more = {"reason": {"reasonCode": reason[0], "reasonType": reason[1]}} if reason else {}
    return composer.message(AUTHENTICATE, {**payload, **more})


def _stranger(unit: Unit, reference: Json) -> Json:
    if reference["id"]:
        return {"user_id": shortened(reference["id"]), "domain_id": None, "domain_name": None}
    domain = hierarchy.domain_from(unit, reference["domain"])
    place = {"domain_id": domain and domain.id, "domain_name": domain and domain.name}
    return {"user_name": shortened(reference["name"]), **place}


def _reason(unit: Unit, user: User, login: Login) -> tuple[str, str] | None:
    """Listeners match these words."""
    if login.journal.password_was_right:
        expired = "401", f"The password is expired and needs to be changed for user: {user.id}."
        return expired if password_rules.is_expired(user) else None
    lockout = passwords.lockout(unit)
    count = unit.get(FailureCount, FailureCount.id_of(user.id, lockout.secret))
    if count and count.failed_at < login.began_at and guesses.is_locked_out(unit, user, lockout):
        return "401", f"The account is locked for user: {user.id}."
    return None


def _federated_credential(unit: Unit, journal: Journal) -> Json:
    claims = journal.issued
    origin = Origin.of(claims.notes) if claims else None
    asserted = unit.find(AssertedMembership, user_id=claims.user_id) if claims else ()
    return {
        "type": FEDERATED_TYPE,
        "token": claims.audit_ids[-1] if claims else "unknown",
        "identity_provider": origin.provider_id if origin else journal.login_details["identity_provider"],
        "user": claims.user_id if claims else journal.claimed_user_id or "unknown",
        "groups": [each.group_id for each in asserted if origin and each.sponsor_id == origin.sponsor_id],
    }
