"""Rule sets kept for other services."""

from pyramid_identity.model.record import Extensible, Text, stored


@stored("policy", "policies", indexes=("type",))
class Policy(Extensible):
    type: str
    blob: Text
