"""Hashes that Keystone 30 made log in, and are argon2id afterwards, unless the way back is kept."""

import bcrypt
import pytest

from pyramid_identity.features.keystone import hashes
from pyramid_identity.model.users import User

PASSWORD = "pässword-9"
BCRYPT = "$2b$04$OOcZ5h2OIBd6jlyP3yRcn.J5LQv19geaqP3.CvCk7P4Ia3l3DoTyK"
SCRYPT = "$scrypt$ln=4,r=8,p=1$2j+SI9PIyq9IWauSBiAtEQ$icGb5Oc/1lve3xKAN/+leqp7pjQlW5rz+Q39FWcIkpI"
PBKDF2 = (
    "$pbkdf2-sha512$1000$kKlsbW+lsifHS7XWbh5fNA$"
    "zLW4UrrnEPBFRn9cZG82Jvm89AAF34krFa5Sz022ehkGVk1uVawXNa6KSU/0BLNG3TzzVRWUSWxUbpYon677SQ"
)
BCRYPT_SHA256 = "$bcrypt-sha256$v=2,t=2b,r=4$Vv9Ou1h9vzMjkEtF287Wbu$Gbzy.rkb0IuLKXbp9iKwi3.YPLj0UIG"

LONG_PASSWORD = "é" * 50
BCRYPT_OF_72_BYTES = "$2b$04$QF0G4HtqnwKj5sf1aDO2wujYD5rHlregyjh8UMpIJZwVw8SHbVd1i"
PBKDF2_OF_21_BYTES = (
    "$pbkdf2-sha512$1000$fp+Mnop9O9pbRq0c2NXWGA$"
    "GDqzsNEtVJimd6ar9dxkleFOTjL3BLZfG0v319sJpQKI2Yu/XfxAk9mlDLI6QP6YzwJ9A2E5UAhI7nwSkTwe+Q"
)


@pytest.mark.parametrize(
    ("hashed", "longest", "password"),
    [
        *((BCRYPT.replace("2b", variant, 1), 72, PASSWORD) for variant in ("2a", "2b", "2x", "2y")),
        *((hashed, 4096, PASSWORD) for hashed in (BCRYPT_SHA256, SCRYPT, PBKDF2, PBKDF2.replace("+", "."))),
        (BCRYPT_OF_72_BYTES, 72, LONG_PASSWORD),
        (BCRYPT_OF_72_BYTES, 4096, LONG_PASSWORD),
        (PBKDF2_OF_21_BYTES, 21, LONG_PASSWORD),
    ],
    ids=lambda value: str(value)[:14],
)
def test_a_login_replaces_the_hash(cloud, store, hashed, longest, password):
    user = cloud.admin.create("user", domain_id="default")
    with store.identity.transaction() as unit:
        record = unit.need(User, user["id"])
        unit.replace(record, record.but(password_hash=hashes.imported(hashed, longest)))

    cloud.login(user, "x" + password, status=401)
    first = cloud.login(user, password)

    with store.identity.transaction() as unit:
        assert unit.need(User, user["id"]).password_hash.startswith("$argon2id$")
    assert cloud.admin.accepts(first)
    cloud.login(user, password)
    cloud.login(user, password + "x", status=401)  # from now on, every byte counts


@pytest.mark.parametrize(
    "hashed", ["$6$rounds=10000$salt$digest", "$2$04$" + BCRYPT[7:], "$7$x$y", "plain", SCRYPT[:20]]
)
def test_what_keystone_cannot_verify_is_not_imported(hashed):
    assert hashes.imported(hashed, 72) is None


def test_a_damaged_hash_is_a_wrong_password(store):
    assert not store.identity.hasher.verify(hashes.imported(SCRYPT.replace("ln=4", "ln=0"), 72), PASSWORD)


WAY_BACK = {"identity.keystone.way_back": "true"}


def stored_hash(store, user):
    with store.identity.transaction() as unit:
        return unit.need(User, user["id"]).password_hash


def keystone_accepts(stored, secret):
    return bcrypt.checkpw(secret.encode()[:72], hashes.exported(stored, 72).encode())


@pytest.mark.parametrize("password", [PASSWORD, "x" * 71, "x" * 72, LONG_PASSWORD], ids=len)
def test_with_the_way_back_bcrypt_can_check_a_password_and_every_byte_counts_here(cloud, deploy, store, password):
    earlier = cloud.admin.create("user", password=password)
    keeping = deploy(WAY_BACK)
    for user in (earlier, keeping.admin.create("user", password=password)):
        keeping.login(user, password)
        assert keystone_accepts(hashed := stored_hash(store, user), password)
        for wrong in (password + "x", password[:-1] + "y"):
            keeping.login(user, wrong, status=401)
        keeping.login(user, password)
        assert stored_hash(store, user) == hashed


@pytest.mark.parametrize(
    ("hashed", "longest", "password", "stays"),
    [
        (BCRYPT, 72, PASSWORD, True),
        (SCRYPT, 4096, PASSWORD, True),
        (PBKDF2_OF_21_BYTES, 21, LONG_PASSWORD, True),
        (BCRYPT_OF_72_BYTES, 72, LONG_PASSWORD, False),
    ],
    ids=lambda value: str(value)[:14],
)
def test_with_the_way_back_an_imported_hash_stays_unless_bcrypt_cut_it(deploy, store, hashed, longest, password, stays):
    cloud = deploy(WAY_BACK)
    user = cloud.admin.create("user")
    with store.identity.transaction() as unit:
        record = unit.need(User, user["id"])
        unit.replace(record, record.but(password_hash=hashes.imported(hashed, longest)))
    cloud.login(user, password)
    if stays:
        assert hashes.exported(stored_hash(store, user), longest) == hashed
    else:
        assert keystone_accepts(stored_hash(store, user), password)
        cloud.login(user, password + "x", status=401)
