"""The settings of an OpenID provider."""

import re
from pathlib import Path
from urllib.parse import unquote

from pyramid_identity.features.federation.connectors import fetching, renaming
from pyramid_identity.features.federation.connectors.callbacks import path_or_url
from pyramid_identity.model.options import Option, choice, words

CALLBACK_PATH = "/v3/auth/OS-FEDERATION/oidc/callback"
DISCOVERY_PATH = "/.well-known/openid-configuration"
OWN_PARAMETERS = {"client_id", "redirect_uri", "response_type", "scope", "state", "nonce", "code_challenge"}


def _issuer(text: str) -> str:
    if re.search("[?#]", fetching.safe_url(text)) or text.endswith(DISCOVERY_PATH):
        raise ValueError(f"must be the issuer alone, without {DISCOVERY_PATH} or a query")
    return text


def _parameters(text: str) -> dict[str, str]:
    found = {name: unquote(value) for name, value in renaming.pairs(text).items()}
    if taken := sorted(found.keys() & OWN_PARAMETERS):
        raise ValueError(f"must leave {taken[0]} to the service")
    return found


OPTIONS = (
    Option("issuer", "An OpenID provider, exactly as its tokens name it.", None, _issuer, required=True),
    Option("client_id", "This service's id there, for browser logins and introspection."),
    Option("client_secret", "Its secret, unless it is a public client.", secret=True),
    Option("audiences", "Those accepted in a bearer token. Default: the client id.", None, words),
    Option("scopes", "What a browser login asks for.", "openid profile email", words),
    Option("login_parameters", "What else it sends, as pairs such as `prompt=login`.", "", _parameters),
    Option("callback_path", "The path of the redirect URI, under the service's URL.", CALLBACK_PATH, path_or_url),
    Option("remote_user", "The claim that is `REMOTE_USER`. With `@` after it, the issuer is appended.", "sub"),
    Option(
        "userinfo",
        "When to ask for more claims: `auto` (browser logins and opaque tokens), `always` or `never`.",
        "auto",
        choice("auto", "always", "never"),
    ),
    Option("introspection_endpoint", "For a provider that does not publish it.", None, fetching.safe_url),
    Option("keys_file", "The issuer's public keys (a JWK set, or PEM), if they cannot be fetched.", None, Path),
    renaming.OPTION,
    *fetching.OPTIONS,
)
