"""RFC 8705's `tls_client_auth`: the client is a user, and a mapping says which users its certificate may stand for."""

from pyramid_identity.core import tokens
from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.logins.certificates import Certificate
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.certificates.settings import Certificates
from pyramid_identity.features.federation import login
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.records import Mapping
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import Json, is_storable
from pyramid_identity.model.roles import Scope
from pyramid_identity.model.tokens import THUMBPRINT_NOTE, Proof
from pyramid_identity.model.users import User

METHOD = "oauth2_credential"


def log_in(unit: Unit, settings: Certificates, certificate: Certificate, client_id: str) -> tokens.Token:
    """A token for the user's default project, bound to the certificate."""
    unit.journal.login_methods = (METHOD,)
    if (rules := unit.get(Mapping, settings.oauth2_mapping)) is None:
        raise Refused(f"The mapping {settings.oauth2_mapping!r} does not exist.")
    mapped = login.mapped_by(rules, settings.attributes_of(certificate))
    if (user := unit.get(User, client_id) if is_storable(client_id) else None) is None:
        raise Refused("The client_id is no user's id.")
    unit.journal.claimed_user_id = user.id
    _compare(mapped.user, user, unit.need(Project, user.domain_id))
    if not user.default_project_id:
        raise Refused(f"The user {user.id} has no default project.")
    proof = Proof(user.id, methods=(METHOD,), notes={THUMBPRINT_NOTE: certificate.thumbprint})
    try:
        inactivity.admit(unit, user.id)
        return tokens.issue(unit, proof, Scope("project", user.default_project_id))
    except Unauthorized:
        raise Refused(f"The user {user.id} or its default project is disabled, or it has no role there.") from None


def _compare(mapped: Json, user: User, domain: Project) -> None:
    told = {key: mapped[key] for key in ("id", "name", "email") if key in mapped}
    if not told:
        raise Refused("The mapping gives no id, name or email, so the certificate would stand for any user.")
    told |= {f"domain {key}": value for key, value in (mapped.get("domain") or {}).items()}
    held = {"id": user.id, "name": user.name, "email": user.extra.get("email")}
    held |= {"domain id": domain.id, "domain name": domain.name}
    for key, value in told.items():
        if not value or value != held.get(key):
            raise Refused(f"The mapping gives the {key} {value[:255]!r}, which is not that of the user {user.id}.")
