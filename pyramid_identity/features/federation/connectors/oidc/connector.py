"""What counts as an OpenID provider's word: a JWT that it signed, a token that it knows, or a browser's code."""

import hashlib
import re
import secrets
from base64 import urlsafe_b64encode
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote, urlencode

from pyramid_identity.features.federation.connectors import callbacks
from pyramid_identity.features.federation.connectors.fetching import Away, Fetcher
from pyramid_identity.features.federation.connectors.interface import Assertion, Connector, Departure, Refused
from pyramid_identity.features.federation.connectors.oidc import claims as rules
from pyramid_identity.features.federation.connectors.oidc.claims import shown
from pyramid_identity.features.federation.connectors.oidc.issuer import Issuer
from pyramid_identity.features.federation.connectors.oidc.options import OPTIONS
from pyramid_identity.features.federation.connectors.oidc.signatures import Signed, read_token
from pyramid_identity.features.federation.connectors.renaming import renamed
from pyramid_identity.features.federation.connectors.waiting_room import WaitingRoom
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.record import Json

TOKEN = re.compile(r"[!-~]{1,131072}")


class OidcConnector(Connector):
    options = OPTIONS

    def __init__(self, provider_id: str, settings: Mapping[str, Any], room: WaitingRoom) -> None:
        super().__init__(provider_id, settings, room)
        self._prefix = f"identity.federation.{provider_id}"
        self._client_id = settings["client_id"]
        if not self._client_id and (settings["client_secret"] or not settings["audiences"]):
            raise SetupError(f"{self._prefix}.client_id must be set; or for workloads' tokens, .audiences alone.")
        self.takes_browsers = bool(self._client_id)
        self._audiences = settings["audiences"] or (self._client_id,)
        self._issuer = Issuer(settings, Fetcher(provider_id, settings, room))
        if settings["keys_file"]:
            try:
                self._issuer.keys.get()
            except Away as error:
                raise SetupError(f"{self._prefix}.keys_file is wrong: {error.reason}") from None

    def vouch(self, environ: Mapping[str, Any], remote_ids: Sequence[str]) -> Assertion:
        scheme, _, token = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() != "bearer" or not TOKEN.fullmatch(token := token.strip()):
            raise Refused("The request has no bearer token.")
        if signed := read_token(token):
            claims = self._signed(signed, self._audiences)
            return self._assertion(self._with_userinfo(claims, token, usually=False))
        claims = self._with_userinfo(self._introspected(token), token, usually=True)
        if not (claims.get("sub") or claims.get("username")):
            # A token that names no person is a client's own. A JWT would name the client as its subject (RFC 9068).
            claims = {**claims, "sub": claims.get("client_id")}
        return self._assertion(claims)

    def begin(self, root_url: str, key: str, remote_ids: Sequence[str]) -> Departure:
        if not self.takes_browsers:
            raise Refused(f"A browser login needs {self._prefix}.client_id.")
        endpoint = self._issuer.needed_endpoint("authorization_endpoint")
        nonce, verifier = secrets.token_urlsafe(16), secrets.token_urlsafe(32)
        query = self.settings["login_parameters"] | {
            "response_type": "code",
            "client_id": self._client_id,
            "redirect_uri": self._redirect_uri(root_url),
            "scope": " ".join(dict.fromkeys(["openid", *self.settings["scopes"]])),
            "state": key,
            "nonce": nonce,
            "code_challenge": urlsafe_b64encode(hashlib.sha256(verifier.encode()).digest()).rstrip(b"="),
            "code_challenge_method": "S256",
        }
        url = f"{endpoint}{'&' if '?' in endpoint else '?'}{urlencode(query, quote_via=quote)}"
        return Departure(url, {"key": key, "nonce": nonce, "verifier": verifier})

    def finish(self, root_url: str, state: Json, answer: Mapping[str, str], remote_ids: Sequence[str]) -> Assertion:
        if "verifier" not in state or answer.get("state") != state["key"]:
            raise Refused("The answer belongs to another login.")
        if "error" in answer or not answer.get("code"):
            error, description = shown(answer.get("error")), shown(answer.get("error_description"))
            raise Refused(f"The provider sent no code, but the error {error}: {description}.")
        # Another provider's code must not be sent to this one (RFC 9207).
        if "iss" in answer or self._issuer.description.get().get("authorization_response_iss_parameter_supported"):
            rules.check_issuer(answer.get("iss"), self._issuer.url)
        tokens = self._issuer.redeem(answer["code"], self._redirect_uri(root_url), state["verifier"])
        if not (signed := read_token(str(tokens.get("id_token")))):
            raise Refused("The provider gave no signed ID token for the code.")
        claims = self._signed(signed, (self._client_id,))
        rules.check_audience(claims.get("azp", self._client_id), (self._client_id,))
        if claims.get("nonce") != state["nonce"]:
            raise Refused("The ID token was made for another login: its nonce differs.")
        if not claims.get("sub"):
            raise Refused("The ID token has no subject.")
        if isinstance(token := tokens.get("access_token"), str) and TOKEN.fullmatch(token):
            claims = self._with_userinfo(claims, token, usually=True)
        return self._assertion(claims)

    def faults(self, remote_ids: Sequence[str]) -> Iterator[tuple[bool, str]]:
        if remote_ids and self._issuer.url not in remote_ids:
            yield True, f"Its remote ids lack the issuer, so every login is refused. Add {self._issuer.url}."
        try:
            self._issuer.keys.get()
            if self._client_id and not self._issuer.endpoint("authorization_endpoint"):
                yield False, "It publishes no authorization_endpoint, so browsers cannot log in."
            if self.settings["client_secret"] and self._issuer.endpoint("introspection_endpoint"):
                self._issuer.introspect("made-up")  # shows whether the provider takes the secret
        except Away as error:
            yield True, f"{error.reason} Check {self._prefix}.issuer, and this node's way to it."
        except Refused as error:
            yield True, error.reason

    def _redirect_uri(self, root_url: str) -> str:
        return callbacks.url(root_url, self.settings["callback_path"])

    def _signed(self, token: Signed, audiences: Sequence[str]) -> Json:
        claims = self._issuer.signed_claims(token)
        rules.check_audience(claims.get("aud"), audiences)
        rules.check_times(claims, must_expire=True)
        rules.check_purpose(claims)
        return claims

    def _introspected(self, token: str) -> Json:
        if not self.settings["client_secret"]:
            raise Refused(f"The token is no signed JWT, and introspection needs {self._prefix}.client_secret.")
        claims = {"iss": self._issuer.url, **self._issuer.introspect(token)}
        if claims.get("active") is not True:
            raise Refused("Introspection says that the token is not active.")
        rules.check_issuer(claims["iss"], self._issuer.url)
        # A token with no audience is meant for the client that it was issued to.
        rules.check_audience(claims.get("aud") or claims.get("client_id"), self._audiences)
        rules.check_times(claims, must_expire=False)
        rules.check_purpose(claims)
        return claims

    def _with_userinfo(self, claims: Json, token: str, *, usually: bool) -> Json:
        if not {"always": True, "auto": usually, "never": False}[self.settings["userinfo"]]:
            return claims
        more = self._issuer.userinfo(token)
        if more and claims.get("sub") not in (None, more.get("sub")):
            raise Refused("The userinfo is about another subject than the token.")
        return {**more, **{name: value for name, value in claims.items() if value is not None}}

    def _assertion(self, claims: Json) -> Assertion:
        attributes = rules.attributes(claims, self.settings["remote_user"], self._issuer.url)
        return Assertion(attributes=renamed(attributes, self.settings["attributes"]), remote_id=self._issuer.url)
