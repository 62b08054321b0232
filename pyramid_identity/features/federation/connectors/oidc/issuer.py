"""An OpenID provider's endpoints, as this service calls them."""

from base64 import b64encode
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from pyramid_identity.features.federation.connectors.fetching import Answer, Away, Fetcher, onward_url
from pyramid_identity.features.federation.connectors.interface import Refused
from pyramid_identity.features.federation.connectors.oidc.claims import check_issuer, json_object, shown
from pyramid_identity.features.federation.connectors.oidc.kept import Kept
from pyramid_identity.features.federation.connectors.oidc.options import DISCOVERY_PATH
from pyramid_identity.features.federation.connectors.oidc.signatures import Keys, Signed, read_keys, read_token
from pyramid_identity.model.record import Json

JSON = {"Accept": "application/json"}


class Issuer:
    def __init__(self, settings: Mapping[str, Any], fetcher: Fetcher) -> None:
        self.url: str = settings["issuer"]
        self._settings, self._fetcher = settings, fetcher
        self.description = Kept(fetcher, self._discover)
        self.keys = Kept(fetcher, self._load_keys)

    def endpoint(self, name: str) -> str | None:
        """From the .ini, or else the provider's description."""
        if given := self._settings.get(name):
            return str(given)
        if not (url := self.description.get().get(name)):
            return None
        try:
            return onward_url(str(url), self.url)
        except ValueError as error:
            raise Away(f"The provider's {name} is {shown(url)}, but {error}.") from None

    def needed_endpoint(self, name: str) -> str:
        if not (url := self.endpoint(name)):
            raise Refused(f"The provider publishes no {name}.")
        return url

    def signed_claims(self, token: Signed) -> Json:
        """The claims, if this issuer signed them. Nothing else about them has been checked."""
        token.check_algorithm()
        check_issuer(token.claims.get("iss"), self.url)
        keys = self.keys.get()
        if not (token.is_signed_by(keys) or token.is_signed_by(self.keys.newer_than(keys) or ())):
            raise Refused(f"None of the provider's keys fits the token's signature (key id {shown(token.key_id)}).")
        return token.claims

    def introspect(self, token: str) -> Json:
        return self._post("introspection_endpoint", {"token": token, "token_type_hint": "access_token"})

    def redeem(self, code: str, redirect_uri: str, verifier: str) -> Json:
        form = {"code": code, "redirect_uri": redirect_uri, "code_verifier": verifier}
        return self._post("token_endpoint", {"grant_type": "authorization_code", **form})

    def userinfo(self, token: str) -> Json:
        """Empty if the token gives no right to it, as that of a client or for another API."""
        if not (url := self.endpoint("userinfo_endpoint")):
            return {}
        answer = self._fetcher.fetch(url, headers={"Authorization": f"Bearer {token}", **JSON})
        if answer.status in (400, 401, 403):
            return {}
        if answer.status == 200 and (signed := read_token(answer.body.decode("latin-1").strip())):
            return self.signed_claims(signed)
        return _document(url, answer)

    def _discover(self) -> Json:
        url = self.url.removesuffix("/") + DISCOVERY_PATH
        description = _document(url, self._fetcher.fetch(url, headers=JSON))
        if (named := description.get("issuer")) != self.url:
            raise Away(f"{url} names the issuer {shown(named)}, and the .ini has {self.url!r}. They must be equal.")
        return description

    def _load_keys(self) -> Keys:
        if source := self._settings["keys_file"]:
            try:
                data = source.read_bytes()
            except OSError as error:
                raise Away(f"{source} cannot be read: {error.strerror}.") from None
        elif source := self.endpoint("jwks_uri"):
            data = _body(source, self._fetcher.fetch(source))
        else:
            raise Away("The provider publishes no jwks_uri.")
        if not (keys := read_keys(data)):
            raise Away(f"{source} holds no public signing key (RSA of 2048 bits or more, EC or EdDSA).")
        return keys

    def _post(self, name: str, form: dict[str, str]) -> Json:
        """As the client that this service is."""
        url, headers = self.needed_endpoint(name), dict(JSON)
        client_id, secret = self._settings["client_id"], self._settings["client_secret"]
        ways = str(self.description.get().get("token_endpoint_auth_methods_supported"))
        if secret and ("client_secret_basic" in ways or "client_secret_post" not in ways):
            pair = f"{quote(client_id, safe='')}:{quote(secret, safe='')}"
            headers["Authorization"] = f"Basic {b64encode(pair.encode()).decode()}"
        else:
            form = form | {"client_id": client_id} | ({"client_secret": secret} if secret else {})
        answer = self._fetcher.fetch(url, form=form, headers=headers)
        if answer.status in (400, 401, 403):
            # Its description of the error is left out: some repeat the code or token there.
            error = (json_object(answer.body) or {}).get("error")
            hint = " Check client_id and client_secret." if error == "invalid_client" or answer.status == 401 else ""
            raise Refused(f"{url} answered with status {answer.status} and the error {shown(error)}.{hint}")
        return _document(url, answer)


def _body(url: str, answer: Answer) -> bytes:
    if answer.status != 200:
        raise Away(f"{url} answered with status {answer.status}.")
    return answer.body


def _document(url: str, answer: Answer) -> Json:
    if (document := json_object(_body(url, answer))) is None:
        raise Away(f"{url} did not answer with a JSON object.")
    return document
