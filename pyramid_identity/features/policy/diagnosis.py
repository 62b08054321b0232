"""What `doctor` finds in the policy file."""

from collections.abc import Iterable

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.diagnosis import Finding


def examine(identity: Identity, unit: Unit) -> Iterable[Finding]:
    if not (policy := identity.features["policy"]):
        return ()
    from pyramid_identity.features.policy import review

    return review.findings(policy, identity.settings)
