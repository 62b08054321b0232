"""Checking OAuth 1.0a signatures with oauthlib. It is slow to import, so import this module only when it is needed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote
from wsgiref.util import application_uri

from oauthlib.oauth1 import RequestValidator, SignatureOnlyEndpoint
from oauthlib.oauth1.rfc5849.signature import collect_parameters

from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.oauth1.records import AccessToken, Consumer, Nonce, RequestToken
from pyramid_identity.model.errors import Invalid, Unauthorized
from pyramid_identity.model.record import SECOND, hashed_id

LIFETIME_SECONDS = 600
SIGNATURE_METHODS = ("HMAC-SHA1", "HMAC-SHA256", "HMAC-SHA512", "PLAINTEXT")
REQUIRED = ("oauth_consumer_key", "oauth_signature", "oauth_signature_method", "oauth_timestamp", "oauth_nonce")


@dataclass
class _Secrets(RequestValidator):
    """Tells oauthlib the secrets of one request. Its nonce is looked at only once the signature has passed."""

    consumer_secret: str = field(repr=False)
    token_secret: str = field(repr=False)

    allowed_signature_methods = SIGNATURE_METHODS
    timestamp_lifetime = LIFETIME_SECONDS
    enforce_ssl = False  # a proxy may end TLS. PLAINTEXT needs it as much as a password does

    def get_client_secret(self, *_: Any) -> str:
        return self.consumer_secret

    def get_access_token_secret(self, *_: Any) -> str:
        return self.token_secret

    def _accept(self, *_: Any, **__: Any) -> bool:
        return True

    check_client_key = check_nonce = validate_client_key = validate_timestamp_and_nonce = _accept


class SignedRequest:
    def __init__(self, environ: Mapping[str, Any], *required: str) -> None:
        self._environ, self._headers = environ, {"Authorization": environ.get("HTTP_AUTHORIZATION", "")}
        try:
            given = dict(collect_parameters(headers=self._headers, exclude_oauth_signature=False))
        except (ValueError, IndexError):
            raise Invalid("The request needs a well-formed Authorization header of the OAuth scheme.") from None
        for name in (*REQUIRED, *required):
            if not (given.get(name) and given[name].isprintable()):
                raise Invalid(f"The Authorization header needs {name}.")
        if given["oauth_signature_method"] not in SIGNATURE_METHODS:
            raise Invalid(f"The oauth_signature_method must be one of {', '.join(SIGNATURE_METHODS)}.")
        self.parameters: Mapping[str, str] = given

    def verify(self, unit: Unit, token: RequestToken | AccessToken | None = None) -> Consumer:
        """The consumer that signed, with its token's secret too if there is one. This spends the nonce."""
        consumer = unit.get(Consumer, self.parameters["oauth_consumer_key"])
        if consumer is None or (token and token.consumer_id != consumer.id):
            raise self.refusal()
        secrets = _Secrets(
            keys.open_secret(unit, consumer.sealed_secret, consumer.id),
            keys.open_secret(unit, token.sealed_secret, token.id) if token else "",
        )
        if not any(self._is_signed_for(url, secrets) for url in self._urls(unit)):
            raise self.refusal()
        seconds = int(self.parameters["oauth_timestamp"])
        nonce_id = hashed_id(consumer.id, token.id if token else "", str(seconds), self.parameters["oauth_nonce"])
        # Twice the lifetime, in case the clock of the node that sweeps runs ahead.
        if not records.ensure(unit, Nonce(id=nonce_id, discard_at=(seconds + 2 * LIFETIME_SECONDS) * SECOND)):
            raise Unauthorized("The oauth_nonce has been used before.")
        return consumer

    def refusal(self) -> Unauthorized:
        return Unauthorized("The OAuth signature, consumer or token is wrong, or the timestamp is over 10 minutes off.")

    def _urls(self, unit: Unit) -> set[str]:
        """A client signs the URL as it knows it, and keystoneauth adds `?nocatalog` afterwards."""
        environ = dict(self._environ)
        roots = {application_uri(environ).rstrip("/"), unit.settings.public_url} - {None}
        path, query = quote(environ["PATH_INFO"], encoding="latin-1"), environ.get("QUERY_STRING", "")
        return {f"{root}{path}{end}" for root in roots for end in ("", f"?{query}" if query else "")}

    def _is_signed_for(self, url: str, secrets: _Secrets) -> bool:
        try:
            return bool(SignatureOnlyEndpoint(secrets).validate_request(url, "POST", headers=self._headers)[0])
        except ValueError:  # the host or the query cannot be parsed
            return False
