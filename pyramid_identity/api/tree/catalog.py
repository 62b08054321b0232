"""Who may see the catalog. Services, endpoints and policies have the root's rules."""

from pyramid_identity.api.tree.resource import READ_BY_USERS, Resource


class Regions(Resource, at="/v3/regions"):
    standing_rules = READ_BY_USERS
