"""Federation: logging in through OpenID Connect, SAML, a trusted proxy or another cloud."""
