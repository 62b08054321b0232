"""Users with their passwords and account state, and groups."""

from collections.abc import Iterator, Sequence

from pyramid_identity.core.accounts.inactivity import COUNTED_SINCE
from pyramid_identity.core.settings import Settings
from pyramid_identity.features.federation.records import Link, Protocol
from pyramid_identity.features.keystone import hashes
from pyramid_identity.features.keystone.exporting.rows import Entry, TableRow, moment, options, row
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.accounts import Activity, FailureCount, PasswordHistory
from pyramid_identity.model.bookkeeping import Fact
from pyramid_identity.model.record import now
from pyramid_identity.model.users import Group, Membership, User

NOT_CHECKABLE = "its hash is argon2id, which Keystone cannot check. A login under identity.keystone.way_back mends that"
ACROSS_BACKENDS = "in Keystone, a directory's user has only that directory's groups. Grant the roles to the user"


def entries(plan: Plan, in_directories: Sequence[User], settings: Settings, longest: int) -> Iterator[Entry]:
    links = plan.of(Link).values()
    ephemeral = {link.user_id for link in links if link.is_ephemeral}
    vouched_for = {link.user_id for link in links if link.sponsor_id in plan.of(Protocol)}
    for number, user in enumerate(list(plan.of(User).values()), 1):
        if user.id in ephemeral and user.id not in vouched_for:
            plan.leave_out(user, "it came through a protocol that is gone")
            continue
        rows = [_user(plan, user, settings), *options("user", user.id, user.options)]
        if user.id not in ephemeral or user.password_hash:
            rows += [_local_user(plan, user, number), *_passwords(plan, user, number, longest)]
        yield Entry(user, rows)
    for user in in_directories:
        shadow = row("nonlocal_user", user, "domain_id name", user_id=user.id)
        yield Entry(user, [_user(plan, user, settings), shadow])
    for group in plan.of(Group).values():
        yield Entry(group, [row("group", group, "id domain_id name description extra")])
    for membership in list(plan.of(Membership).values()):
        if membership.user_id in plan.of(User) or (User.kind.name, membership.user_id) in plan.left_out:
            yield Entry(membership, [row("user_group_membership", membership, "user_id group_id")])
        else:
            plan.leave_out(membership, ACROSS_BACKENDS)


def _user(plan: Plan, user: User, settings: Settings) -> TableRow:
    active_at = None
    if settings.inactive_days:  # or else what is on record may be old
        activity, counted_since = plan.of(Activity).get(user.id), plan.of(Fact).get(COUNTED_SINCE)
        active_at = moment(activity.active_at if activity else int(counted_since.value) if counted_since else None)
    times = {"created_at": moment(now()), "last_active_at": active_at and active_at.date()}
    return row("user", user, "id domain_id enabled default_project_id extra", **times)


def _local_user(plan: Plan, user: User, number: int) -> TableRow:
    count = plan.of(FailureCount).get(FailureCount.id_of(user.id))
    failures = {
        "failed_auth_count": count.failures if count else 0,
        "failed_auth_at": count and moment(count.failed_at),
    }
    return row("local_user", user, "domain_id name", id=number, user_id=user.id, **failures)


def _passwords(plan: Plan, user: User, number: int, longest: int) -> Iterator[TableRow]:
    """Keystone takes the newest for the current one."""
    history = plan.of(PasswordHistory).get(user.id) or PasswordHistory(user_id=user.id)
    current, *earlier = (hashes.exported(each or "", longest) for each in (user.password_hash, *history.hashes))
    if user.password_hash and not current:
        plan.losses.append(f"The {describe(user)} gets no password: {NOT_CHECKABLE}.")
    if not all(earlier):
        plan.notes.append(f"The {describe(user)} may choose an earlier password again: its hash is argon2id.")
    set_at = history.self_changed_at or now()
    for age, hashed in enumerate([current, *filter(None, earlier)] if current or any(earlier) else []):
        expires_at = set_at if age else user.password_expires_at
        times = {"created_at_int": set_at - age, "expires_at_int": expires_at}
        times_in_seconds = {name.removesuffix("_int"): moment(time) for name, time in times.items()}
        own = {
            "local_user_id": number,
            "password_hash": hashed,
            "self_service": bool(history.self_changed_at and not age),
        }
        yield "password", {**own, **times, **times_in_seconds}
