"""Where certificates meet the API. It is imported only if they are on."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pyramid.config import Configurator

from pyramid_identity.api.acls.auth import Tokens
from pyramid_identity.api.http.request import Request
from pyramid_identity.core.logins import login
from pyramid_identity.core.logins.certificates import Certificate
from pyramid_identity.core.logins.proxies import from_wsgi
from pyramid_identity.core.tokens import Token
from pyramid_identity.features.certificates import clients, tokenless
from pyramid_identity.features.certificates.settings import Certificates
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.model.errors import Invalid, Unauthorized
from pyramid_identity.model.record import KEY_LENGTH, Json, is_storable
from pyramid_identity.model.tokens import THUMBPRINT_NOTE, Proof

log = logging.getLogger(__name__)


def includeme(config: Configurator) -> None:
    registry = config.registry
    settings: Certificates = registry.identity.features["certificates"]
    if "tls_client_auth" in settings.oauth2_methods:
        registry.oauth2_clients["tls_client_auth"] = _log_client_in
    if settings.enforce_binding:
        registry.holder_checks.append(_check_binding)
    if settings.tokenless_issuers:
        registry.caller_without_token = _admit_without_token


def _settings(request: Request) -> Certificates:
    settings: Certificates = request.core.features["certificates"]
    return settings


@contextmanager
def _logging_refusal(request: Request, certificate: Certificate) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        (subject,) = certificate.variables["SSL_CLIENT_S_DN"]
        log.warning("%s: the certificate of %r is refused: %s", request.request_id, subject[:500], refusal.reason)
        raise


def _log_client_in(request: Request, form: dict[str, str]) -> Token:
    settings = _settings(request)
    if "client_id" not in form or (certificate := settings.presented(request.environ)) is None:
        raise Unauthorized
    with _logging_refusal(request, certificate):
        return clients.log_in(request.unit, settings, certificate, form["client_id"])


def _check_binding(request: Request, token: Token) -> None:
    """Whoever finds a token may still revoke it."""
    context = request.context
    if isinstance(context, Tokens) and request.method == "DELETE" and context.subject == token.text:
        return
    if thumbprint := token.claims.notes.get(THUMBPRINT_NOTE):
        certificate = _settings(request).presented(request.environ)
        if certificate is None or certificate.thumbprint != thumbprint:
            raise Unauthorized("The token is bound to a client certificate, and this request did not come with it.")


def _admit_without_token(request: Request) -> Token | None:
    """A request that names no scope is a stranger's, so discovery and logins work with any certificate."""
    settings = _settings(request)
    certificate = settings.presented(request.environ) if request.path_info.startswith("/v3/") else None
    provider_id = tokenless.provider_id_of(settings, certificate) if certificate else None
    if not (certificate and provider_id and (asked := _asked_scope(request))):
        return None
    scope = login.choose_scope(request.unit, Proof(""), asked)
    assert scope
    try:
        with _logging_refusal(request, certificate):
            return tokenless.admit(request.unit, settings, certificate, provider_id, scope)
    except Unauthorized:
        journal, protocol = request.unit.journal, settings.tokenless_protocol
        journal.login_methods = (protocol,)  # so it is audited and counted as a failed login
        journal.login_details = {"identity_provider": provider_id, "protocol": protocol}
        raise


def _asked_scope(request: Request) -> Json | None:
    """As a login's body would have it. A project counts before a domain, and an id before a name."""
    if (project := _reference(request, "Project")) is None:
        return {"domain": domain} if (domain := _reference(request, "Domain")) else None
    domain = _reference(request, "Project-Domain")
    if "name" in project and domain is None:
        raise Invalid("X-Project-Name needs X-Project-Domain-Id or X-Project-Domain-Name.")
    return {"project": {**project, "domain": domain}}


def _reference(request: Request, kind: str) -> Json | None:
    for key in ("id", "name"):
        header = f"X-{kind}-{key.title()}"
        if text := request.headers.get(header):
            if len(text := from_wsgi(text)) > KEY_LENGTH or not is_storable(text):
                raise Invalid(f"{header} must have at most {KEY_LENGTH} characters, and no NUL.")
            return {key: text}
    return None
