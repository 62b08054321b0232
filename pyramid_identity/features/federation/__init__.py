"""Federation: logging in through OpenID Connect, SAML, a trusted proxy or another cloud."""

from typing import Any


def includeme(config: Any) -> None:
    config.include(".routes")
