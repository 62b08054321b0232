"""Users with their passwords and account state, and groups."""

from collections.abc import Sequence

from pyramid_identity.features.keystone import hashes
from pyramid_identity.features.keystone.importing import columns
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.database import Database, microseconds
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.accounts import Activity, FailureCount, PasswordHistory
from pyramid_identity.model.record import Row
from pyramid_identity.model.users import Group, Membership, User


def read(plan: Plan, database: Database, conf: Conf) -> None:
    local_users = {row["user_id"]: row for row in database.rows("local_user")}
    shadows = {row["user_id"]: row for row in database.rows("nonlocal_user")}
    federated = database.grouped("federated_user", "user_id")
    passwords = database.grouped("password", "local_user_id")
    options = database.grouped("user_option", "user_id")
    longest = columns.longest_password(conf)
    tracks_activity = conf.get("security_compliance", "disable_user_account_days_inactive")
    for row in database.rows("user"):
        id = row["id"]
        local, links = local_users.pop(id, None), federated.get(id, ())
        name = (local or shadows.get(id) or {"name": _federated_name(links)})["name"]
        user = columns.record(User, row, name=name or "", options=columns.options(options.get(id, ())))
        if local:
            _add_with_passwords(plan, user, passwords.pop(local["id"], ()), longest)
            if failures := local["failed_auth_count"]:
                failed_at = microseconds(local["failed_auth_at"]) or 0
                plan.add(FailureCount(id=FailureCount.id_of(id), user_id=id, failures=failures, failed_at=failed_at))
        elif id in shadows:
            if user.options:
                plan.losses.append(f"The {describe(user)} is in a directory, and loses {', '.join(user.options)}.")
        elif links:
            plan.add(user)
        else:
            plan.leave_out(user, "it came from a provider or protocol that is gone")
        active_at = microseconds(row["last_active_at"] or row["created_at"])
        if tracks_activity and active_at and id in plan.of(User):
            plan.add(Activity(id=id, user_id=id, active_at=active_at))
    for row in database.rows("group"):
        plan.add(columns.record(Group, row))
    for row in database.rows("user_group_membership"):
        plan.add(Membership.of(row["group_id"], row["user_id"]))


def _federated_name(links: Sequence[Row]) -> str:
    return str(links[0]["display_name"] or links[0]["unique_id"]) if links else ""


def _add_with_passwords(plan: Plan, user: User, rows: Sequence[Row], longest: int) -> None:
    if rows:
        current, *earlier = sorted(rows, key=lambda row: (row["created_at_int"], row["id"]), reverse=True)
        hashed, *history = (hashes.imported(row["password_hash"] or "", longest) for row in (current, *earlier))
        if current["password_hash"] and not hashed:
            plan.losses.append(f"The {describe(user)} gets no password: Keystone 30 cannot verify its hash either.")
        expires_at = microseconds(current["expires_at_int"] or current["expires_at"])
        user = user.but(password_hash=hashed, password_expires_at=expires_at)
        changed_at = current["created_at_int"] if current["self_service"] else None
        if any(history) or changed_at:
            usable = [each for each in history if each]
            plan.add(PasswordHistory(id=user.id, user_id=user.id, hashes=usable, self_changed_at=changed_at))
    plan.add(user)
