"""Policies."""

from typing import Any

from pyramid_identity.api.acls.resource import Cloud
from pyramid_identity.api.routing import schemas
from pyramid_identity.api.v3.collection import Rendering, Routes, Schema
from pyramid_identity.model.catalog import Policy
from pyramid_identity.model.record import KEY_LENGTH

POLICY_SCHEMA = Schema(
    Policy, "policy", {"type": schemas.text(0, KEY_LENGTH), "blob": schemas.text()}, required=["type", "blob"]
)
POLICIES = Rendering(POLICY_SCHEMA, "policies")


class _EnvelopeOptional(schemas.Object):
    """The specification's own example sends a policy without its envelope."""

    def convert(self, node: schemas.Node, value: Any) -> Any:
        return super().convert(node, {"policy": value} if "blob" in value and "policy" not in value else value)


_NEW_POLICY = POLICY_SCHEMA.creation()
_NEW_POLICY.typ = _EnvelopeOptional(json_type="object", also=(POLICY_SCHEMA.new(),))
policy_routes = Routes(POLICIES, Cloud, Cloud).serve(creation=_NEW_POLICY)
