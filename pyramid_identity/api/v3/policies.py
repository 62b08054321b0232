"""Policies."""

from typing import Any

from pyramid_identity.api import schemas
from pyramid_identity.api.v3.collection import Collection
from pyramid_identity.model.kind import KEY_LENGTH
from pyramid_identity.model.policies import Policy

POLICIES = Collection(
    cls=Policy,
    singular="policy",
    plural="policies",
    attributes={"type": schemas.text(0, KEY_LENGTH), "blob": schemas.text()},
    required=["type", "blob"],
).serve()


class _EnvelopeOptional(schemas.Object):
    """The specification's own example sends a policy without its envelope."""

    def convert(self, node: schemas.Node, value: Any) -> Any:
        return super().convert(node, {"policy": value} if "blob" in value and "policy" not in value else value)


_NEW_POLICY = POLICIES.body(POLICIES.creation())
_NEW_POLICY.typ = _EnvelopeOptional(json_type="object", also=(POLICIES.creation(),))
POLICIES.serve_creation(_NEW_POLICY)
