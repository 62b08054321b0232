"""Lockout, inactivity, and the rules for passwords."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from pyramid_identity.model.accounts import FailureCount
from tests.support.client import PASSWORD

LOCKOUT = {"identity.lockout.attempts": "3", "identity.lockout.seconds": "60", "identity.password.history": "3"}
AGING = {
    "identity.password.expires_days": "10",
    "identity.password.minimum_age_days": "2",
    "identity.password.regex": r"(?=.*\d).{8,}",
    "identity.password.regex_description": "use 8 characters, with a digit.",
    "identity.user.inactive_days": "20",
    "identity.token.lifetime": str(30 * 86_400),
}
STRICT = {"identity.lockout.attempts": "12", "identity.password.change_on_first_use": "true"}


def change(cloud, user, old, new, status=204):
    body = {"user": {"original_password": old, "password": new}}
    return cloud.anonymous.post(f"/v3/users/{user['id']}/password", body, status=status)


def guess(cloud, user, times):
    for _ in range(times):
        cloud.login(user, "wrong", status=401)


def test_failures_in_a_row_lock_a_user_for_a_while(deploy, wait, caplog):
    cloud = deploy(LOCKOUT)
    user = cloud.admin.create("user")
    for _ in range(2):
        guess(cloud, user, 2)
        session = cloud.login(user)
    guess(cloud, user, 3)
    cloud.login(user, status=401)
    assert f"{user['id']} is locked out" in caplog.text
    change(cloud, user, PASSWORD, "another", status=401)
    assert cloud.admin.accepts(session), "a stranger's guesses must not end sessions"

    wait(seconds=40)
    guess(cloud, user, 1)  # does not prolong the lock
    wait(seconds=21)
    guess(cloud, user, 2)
    cloud.login(user)


def test_guesses_at_the_change_of_password_count(deploy):
    cloud = deploy(LOCKOUT)
    user = cloud.admin.create("user")
    for _ in range(3):
        change(cloud, user, "wrong", "another", status=401)
    cloud.login(user, status=401)


@pytest.mark.parametrize(
    "remedy", [{"enabled": True}, {"password": PASSWORD}, {"options": {"ignore_lockout_failure_attempts": True}}]
)
def test_an_admin_lifts_a_lock(deploy, remedy):
    cloud = deploy(LOCKOUT)
    user = cloud.admin.create("user")
    guess(cloud, user, 3)
    cloud.admin.update("user", user, description="this lifts nothing")
    cloud.login(user, status=401)
    cloud.admin.update("user", user, **remedy)
    cloud.login(user)


def test_guesses_made_at_once_all_count_and_a_lock_without_a_duration_lasts(deploy, admin, store, wait):
    cloud, user = deploy(STRICT), admin.create("user")
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda _: guess(cloud, user, 2), range(6)))
    assert [count.failures for count in store.contents()[FailureCount] if count.user_id == user["id"]] == [12]
    wait(days=400)
    cloud.login(user, status=401)


def test_unknown_locked_and_wrong_get_one_answer_for_the_same_work(deploy, store, monkeypatch):
    cloud = deploy(LOCKOUT)
    locked, other = cloud.admin.create("user"), cloud.admin.create("user")
    guess(cloud, locked, 3)
    hasher, checks = cloud.app.app.registry.identity.hasher, []
    verify, revision = hasher.verify, store.identity.stores.main.driver.revision
    monkeypatch.setattr(hasher, "verify", lambda *given: checks.append(1) or verify(*given))

    def outcome(user, password):
        checks.clear()
        before = revision()
        return cloud.login(user, password, status=401).body, len(checks), revision() > before

    wrong = outcome(other, "wrong")
    assert wrong[1:] == (1, True)
    assert outcome({"id": "unknown"}, "wrong") == outcome(locked, "wrong") == outcome(locked, PASSWORD) == wrong


def test_history_binds_the_user_and_not_an_admin(deploy):
    cloud = deploy(LOCKOUT)
    user = cloud.admin.create("user", password="one")
    change(cloud, user, "one", "two")
    cloud.admin.update("user", user, password="three")
    for used in ("one", "two", "three"):
        assert "latest 3" in change(cloud, user, "three", used, status=400)
    change(cloud, user, "three", "four")
    change(cloud, user, "four", "one")
    cloud.admin.update("user", user, password="four")


def test_a_locked_password_is_changed_by_an_admin_alone(cloud, admin):
    user = admin.create("user", options={"lock_password": True})
    change(cloud, user, PASSWORD, "another", status=400)
    assert admin.update("user", user, options={"lock_password": None})["options"] == {}
    change(cloud, user, PASSWORD, "another")


def test_a_weak_password_is_refused_by_every_route(deploy):
    cloud = deploy(AGING)
    user = cloud.admin.create("user")
    for answer in (
        cloud.admin.post("/v3/users", {"user": {"name": "ann", "password": "feeble"}}, status=400),
        cloud.admin.patch(f"/v3/users/{user['id']}", {"user": {"password": "feeble"}}, status=400),
        change(cloud, user, PASSWORD, "feeble", status=400),
    ):
        assert answer.json["error"]["message"] == (
            "The password does not match the requirements: use 8 characters, with a digit."
        )
        assert "feeble" not in answer


def test_a_user_keeps_its_own_password_for_the_minimum_age(deploy, wait):
    cloud = deploy(AGING)
    user = cloud.admin.create("user")
    change(cloud, user, PASSWORD, "password-2")
    assert "too new" in change(cloud, user, "password-2", "password-3", status=400)
    wait(days=2)
    change(cloud, user, "password-2", "password-3")
    cloud.admin.update("user", user, password="password-4")
    change(cloud, user, "password-4", "password-5")


def test_an_expired_password_serves_only_to_change_it(deploy, wait):
    cloud = deploy(AGING)
    user, exempt = cloud.admin.create("user"), cloud.admin.create("user", options={"ignore_password_expiry": True})
    assert cloud.login(user).body["user"]["password_expires_at"] == user["password_expires_at"] is not None
    wait(days=10)
    cloud.login(exempt)
    message = cloud.login(user, status=401).json["error"]["message"]
    assert message.startswith(f"The password is expired and needs to be changed for user: {user['id']}.")
    assert "expired" not in cloud.login(user, "wrong", status=401)
    change(cloud, user, PASSWORD, "password-2")
    cloud.login(user, "password-2")


def test_a_password_from_an_admin_is_changed_upon_first_use(deploy):
    cloud = deploy(STRICT)
    cloud.login(cloud.admin.create("user", options={"ignore_change_password_upon_first_use": True}))
    user = cloud.admin.create("user")
    cloud.login(user, status=401)
    change(cloud, user, PASSWORD, "mine")
    cloud.login(user, "mine")
    cloud.admin.update("user", user, password="reset")
    cloud.login(user, "reset", status=401)


def test_users_are_filtered_by_the_expiry_of_their_passwords(deploy, wait):
    cloud = deploy(AGING)
    admin = cloud.admin
    early, group = admin.create("user", name="early"), admin.create("group")
    wait(days=1)
    for user in (early, admin.create("user", name="late")):
        admin.put(f"/v3/groups/{group['id']}/users/{user['id']}")
    time = early["password_expires_at"][:19] + "Z"
    expected = {"": "early", "lt:": "", "lte:": "early", "gt:": "late", "gte:": "early late", "neq:": "late"}
    for path in ("/v3/users", f"/v3/groups/{group['id']}/users"):
        for comparison, names in expected.items():
            found = admin.get(f"{path}?password_expires_at={comparison}{time}").json["users"]
            assert sorted(user["name"] for user in found) == names.split()
        for bad in (f"near:{time}", "lt:soon", ""):
            assert "password_expires_at" in admin.get(f"{path}?password_expires_at={bad}", status=400)


def test_an_inactive_user_counts_as_disabled_until_enabled(deploy, admin, wait):
    lasting = {"ignore_password_expiry": True}
    older = admin.create("user")  # from before the rule was set
    cloud = deploy(AGING)
    idle, busy = (cloud.admin.create("user", options=lasting) for _ in range(2))
    exempt = cloud.admin.create("user", options={**lasting, "ignore_user_inactivity": True})
    wait(days=15)
    cloud.login(busy)
    wait(days=6)
    cloud.login(busy)
    cloud.login(exempt)
    for user in (idle, older):
        cloud.login(user, status=401)
        assert cloud.admin.get(f"/v3/users/{user['id']}").json["user"]["enabled"] is False
        assert cloud.admin.update("user", user, enabled=True)["enabled"] is True
        cloud.login(user)


@pytest.mark.parametrize(
    "options",
    [{"lock_password": "yes"}, {"unheard_of": True}]
    + [{"multi_factor_auth_rules": rules} for rules in (["totp"], [[]], [[1]], [["a", "a"]], [["a"], ["a"]])],
)
def test_bad_options_are_refused(admin, options):
    assert "options" in admin.post("/v3/users", {"user": {"name": "ann", "options": options}}, status=400)


def test_a_token_from_before_a_change_of_password_is_not_found(cloud, admin):
    user = admin.create("user")
    session = cloud.login(user)
    change(cloud, user, PASSWORD, "another")
    cloud.rescope(session, status=404)
