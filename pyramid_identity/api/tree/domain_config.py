"""Who may see and change a domain's configuration. It makes the service connect out, so only the cloud's admins."""

from pyramid_identity.api.tree.resource import READ_BY_USERS, Resource


class DomainConfiguration(Resource, at=("/v3/domains/config", "/v3/domains/{domain_id}/config")):
    """It stands between these paths and the wider rules of the domains above them."""


class PasswordRule(Resource, at="/v3/domains/{domain_id}/config/security_compliance"):
    standing_rules = READ_BY_USERS
