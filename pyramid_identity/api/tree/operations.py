"""Who may read a node's health and metrics."""

import hmac
from collections.abc import Iterator

from pyramid.authorization import Everyone

from pyramid_identity.api.tree.resource import PUBLIC, READ, Resource, Rule, allow


class Health(Resource, at="/health"):
    standing_rules = PUBLIC


class Metrics(Resource, at="/metrics"):
    def __acl__(self) -> Iterator[Rule]:
        """A scraper cannot log in, and must get its answer while the store is down."""
        secret = self.unit.settings.metrics_token
        offered = self.request.environ.get("HTTP_AUTHORIZATION", "").encode("latin-1", "replace")
        if secret and hmac.compare_digest(offered, f"Bearer {secret}".encode()):
            yield allow(Everyone, READ)
        yield from super().__acl__()
