"""Mappings: Keystone's rules for turning a provider's attributes into a user, groups and projects."""

from pyramid_identity.features.federation.mapping.engine import Mapped, apply, misses
from pyramid_identity.features.federation.mapping.validation import SCHEMA_VERSIONS, check

__all__ = ["SCHEMA_VERSIONS", "Mapped", "apply", "check", "misses"]
