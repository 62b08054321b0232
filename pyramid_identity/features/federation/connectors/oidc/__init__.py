"""OpenID Connect: bearer tokens of people and workloads, and browser logins."""

from pyramid_identity.features.federation.connectors.oidc.connector import OidcConnector

__all__ = ["OidcConnector"]
