"""Client certificates: OAuth 2.0 with mutual TLS, its bound tokens, and calls without a token."""

from typing import Any


def includeme(config: Any) -> None:
    settings = config.registry.identity.features["certificates"]
    if "client_secret_basic" not in settings.oauth2_methods:
        del config.registry.oauth2_clients["client_secret_basic"]
    if settings.trusted_proxies:
        config.include(".hooks")
