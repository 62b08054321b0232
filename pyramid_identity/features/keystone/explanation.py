"""For `explain`: whether a user's tokens from Keystone still count."""

from collections.abc import Iterator

from pyramid_identity.api.http.formats import timestamp
from pyramid_identity.core.identity import Identity
from pyramid_identity.core.revocation import marks, predecessor
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.keystone.tokens import events
from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import SECOND
from pyramid_identity.model.users import User


def lines(identity: Identity, unit: Unit, user: User, place: Project) -> Iterator[str]:
    keys = predecessor.trusted(unit)
    if not isinstance(keys, KeystoneKeys):
        return
    if marks.oldest_allowed(unit, [marks.of_user(user.id), marks.of_project(user.domain_id)]):
        yield "The user's tokens from Keystone have been ended here."
        return
    yield f"Tokens from Keystone count until {timestamp(keys.discard_at)} at the latest."
    if second := events.revoked_until(unit, keys.event_shapes, {"user_id": [user.id], "domain_id": [user.domain_id]}):
        yield f"  Keystone had revoked those that the user got up to {timestamp(second * SECOND)}"
