"""The rules that Identity API v2.0 adds: what it can see, and how its concepts map to the stored records."""

from pyramid_identity.model.record import hashed_id


def derived_number(*ids: str) -> int:
    """The integer id of something that is not stored: the first 6 bytes of SHA-256 over what it is made of."""
    return int(hashed_id(*ids)[:12], 16)
