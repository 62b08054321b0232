"""What many of Keystone's tables have in common."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from pyramid_identity.features.keystone import hashes
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.database import from_json
from pyramid_identity.model.record import KEY_LENGTH, FieldType, Json, Kind, R, Row

# Keystone's stand-ins for "no domain". The first is also a hidden project.
ROOT, NULL = "<<keystone.domain.root>>", "<<null>>"
OPTION_NAMES = {
    "1000": "ignore_change_password_upon_first_use",
    "1001": "ignore_password_expiry",
    "1002": "ignore_lockout_failure_attempts",
    "1003": "lock_password",
    "1004": "ignore_user_inactivity",
    "MFAR": "multi_factor_auth_rules",
    "MFAE": "multi_factor_auth_enabled",
    "IMMU": "immutable",
}
# Keystone has let these into `extra` at times, and hides them. The first was in the clear.
_HIDDEN = {"user": ("password", "tenants", "groups", "domains"), "trust": ("roles", "allow_redelegation")}
# Fields of ours that Keystone keeps in `extra`. No other key of it may set a field: clients write what they like there.
PROMOTED = {
    "user": ("description",),
    "region": ("url",),
    "service": ("name", "description"),
}


def record(cls: type[R], row: Row, **given: Any) -> R:
    """Each field comes from `given`, or else from the column of its name."""
    types, flags, hidden = _layout(cls.kind)
    values: dict[str, Any] = {name: bool(row[name]) if name in flags else row[name] for name in types if name in row}
    if "extra" in types:
        extra = from_json(row["extra"]) or {}
        for name in PROMOTED.get(cls.kind.name, ()):
            if name in extra and (text := extra.pop(name)) is not None:
                values[name] = str(text)[: KEY_LENGTH if types[name] is FieldType.KEY else None]
        values["extra"] = {name: value for name, value in extra.items() if name not in hidden}
    return cls(**values | given)


@cache
def _layout(kind: Kind) -> tuple[dict[str, FieldType], set[str], set[str]]:
    types = {field.name: field.type for field in kind.fields if field.name != "name_key"}
    flags = {name for name, type in types.items() if type is FieldType.BOOL}
    return types, flags, {*_HIDDEN.get(kind.name, ()), *types} - {"extra"}


def options(rows: Iterable[Row]) -> Json:
    """Like Keystone, this passes over an option that it does not know."""
    values = {OPTION_NAMES.get(row["option_id"]): from_json(row["option_value"]) for row in rows}
    return {name: value for name, value in values.items() if name and value is not None}


def longest_password(conf: Conf) -> int:
    """The bytes of a password that Keystone checks. It goes by the algorithm that is set, not by that of the hash."""
    longest: int = conf.get("identity", "max_password_length", 4096, int)
    is_bcrypt = conf.get("identity", "password_hash_algorithm", "bcrypt") == "bcrypt"
    return min(longest, hashes.BCRYPT_BYTES) if is_bcrypt else longest
