"""A user who has not logged in for `identity.user.inactive_days` counts as disabled, until an admin enables it."""

from pyramid_identity.core.directories import id_mappings
from pyramid_identity.core.storage import facts, records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.accounts import Activity
from pyramid_identity.model.errors import Unauthorized
from pyramid_identity.model.record import DAY, now
from pyramid_identity.model.users import User

# When the rule first ran. Users with no activity on record are counted from then.
COUNTED_SINCE = "activity_counted_since"
PRECISION = DAY // 24  # so that few logins write


class UserDisabled(Unauthorized):
    """Raised only once the secret has proved right."""


def is_enabled(unit: Unit, user: User) -> bool:
    days = unit.settings.inactive_days
    if not (user.enabled and days) or user.options.get("ignore_user_inactivity"):
        return user.enabled
    activity = unit.get(Activity, user.id)
    active_at = activity.active_at if activity else int(facts.get(unit, COUNTED_SINCE) or now())
    if now() < active_at + days * DAY:
        unit.depend_on_time(active_at + days * DAY)
        return True
    # A directory does not say when it got a user, so such a user's days count from its first login.
    return activity is None and not id_mappings.stored_ids(unit, User, [user.id])


def admit(unit: Unit, user_id: str) -> None:
    """Refuse an inactive user's login, and note any other's in a transaction of its own."""
    user = unit.get(User, user_id) if unit.settings.inactive_days else None
    if user is None:
        return
    if not is_enabled(unit, user):
        raise UserDisabled
    if is_due(unit, user_id):
        with unit.apart() as own:
            restart(own, user_id)


def is_due(unit: Unit, user_id: str) -> bool:
    """Whether a login now must be noted."""
    if not unit.settings.inactive_days:
        return False
    activity = unit.get(Activity, user_id)
    return activity is None or activity.active_at + PRECISION < now()


def restart(unit: Unit, user_id: str) -> None:
    """Count the user's days from now."""
    if not unit.settings.inactive_days:
        return
    unit.lock()
    if facts.get(unit, COUNTED_SINCE) is None:
        facts.put(unit, COUNTED_SINCE, str(now()))
    if unit.get(User, user_id):
        records.put(unit, Activity(id=user_id, user_id=user_id, active_at=now()))
