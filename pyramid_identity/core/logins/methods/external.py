"""Logins that a web server in front has already checked: by any means, by Kerberos, or by a client certificate."""

from pyramid_identity.core.logins import certificates
from pyramid_identity.core.logins.methods import Attempt, Method
from pyramid_identity.core.logins.proxies import PROXIES, header_key, is_trusted
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.options import Option, words
from pyramid_identity.model.projects import DEFAULT_DOMAIN
from pyramid_identity.model.record import KEY_LENGTH, Json
from pyramid_identity.model.tokens import FINGERPRINT_NOTE, PRINCIPAL_NOTE, Proof


def _realms(text: str) -> dict[str, str]:
    pairs = (word.partition("=") for word in words(text))
    return {realm: domain_id or DEFAULT_DOMAIN for realm, _, domain_id in pairs}


USER_HEADER = Option("header", "The header that names the user. Default: the server's REMOTE_USER.", parse=header_key)
DOMAIN = Option("domain_id", "The domain of the users.", DEFAULT_DOMAIN)


class _Vouched(Method):
    def told(self, attempt: Attempt, variable: str) -> str:
        """What a trusted proxy says in the configured header, or else the web server in `variable`."""
        text = _text(attempt, self.settings["header"] or variable)
        if not (text and is_trusted(attempt.environ, self.settings["trusted_proxies"])):
            raise Unauthorized
        return text


class ExternalMethod(_Vouched):
    options = (
        PROXIES,
        USER_HEADER,
        DOMAIN,
        Option(
            "domain_header", "With `header`, one that names the user's domain, as REMOTE_DOMAIN does.", None, header_key
        ),
    )

    def authenticate(self, attempt: Attempt) -> Proof:
        name = self.told(attempt, "REMOTE_USER")
        domain = _text(attempt, self.settings["domain_header"] if self.settings["header"] else "REMOTE_DOMAIN")
        return Proof(_user_id(attempt, name, {"name": domain} if domain else {"id": self.settings["domain_id"]}))


class KerberosMethod(_Vouched):
    """The token is bound to the principal."""

    options = (
        PROXIES,
        USER_HEADER,
        Option(
            "realms", "The realms to accept: REALM for the default domain, or REALM=domain_id.", None, _realms, True
        ),
    )

    def authenticate(self, attempt: Attempt) -> Proof:
        principal = self.told(attempt, "REMOTE_USER")
        name, _, realm = principal.rpartition("@")
        negotiated = self.settings["header"] or attempt.environ.get("AUTH_TYPE") == "Negotiate"
        if not negotiated or realm not in self.settings["realms"]:
            raise Unauthorized
        user_id = _user_id(attempt, name, {"id": self.settings["realms"][realm]})
        return Proof(user_id, notes={PRINCIPAL_NOTE: principal})


class X509Method(Method):
    """The certificate's common name is the user's name, and the token is bound to its fingerprint."""

    options = (PROXIES, certificates.HEADER, DOMAIN)

    def authenticate(self, attempt: Attempt) -> Proof:
        certificate = certificates.presented(attempt.environ, self.settings["trusted_proxies"], self.settings["header"])
        if certificate is None or len(certificate.common_names) != 1:
            raise Unauthorized
        user_id = _user_id(attempt, certificate.common_names[0], {"id": self.settings["domain_id"]})
        return Proof(user_id, notes={FINGERPRINT_NOTE: certificate.sha1})


def _text(attempt: Attempt, key: str | None) -> str:
    """WSGI hands bytes over as Latin-1."""
    try:
        return str(attempt.environ.get(key or "", "")).encode("latin-1").decode()
    except UnicodeError:
        raise Unauthorized from None


def _user_id(attempt: Attempt, name: str, domain: Json) -> str:
    is_name = all(0 < len(text) <= KEY_LENGTH and "\0" not in text for text in (name, *domain.values()))
    user = attempt.find_user({"name": name, "domain": domain}) if is_name else None
    if user is None:
        raise Unauthorized
    return user.id
