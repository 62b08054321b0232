"""Mappings: Keystone's rules for turning a provider's attributes into a user, groups and projects."""

from pyramid_identity.features.federation.mapping.engine import Mapped as Mapped
from pyramid_identity.features.federation.mapping.engine import apply as apply
from pyramid_identity.features.federation.mapping.engine import misses as misses
from pyramid_identity.features.federation.mapping.validation import SCHEMA_VERSIONS as SCHEMA_VERSIONS
from pyramid_identity.features.federation.mapping.validation import check as check
