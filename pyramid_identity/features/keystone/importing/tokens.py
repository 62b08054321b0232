"""The keys and revocation events that keep Keystone's live tokens working."""

import json
from pathlib import Path

from pyramid_identity.api.http.formats import timestamp
from pyramid_identity.features.keystone.importing.conf import Conf, read_text
from pyramid_identity.features.keystone.importing.database import Database, microseconds
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.features.keystone.tokens import formats
from pyramid_identity.features.keystone.tokens.events import KeystoneEvent
from pyramid_identity.features.keystone.tokens.keys import KeystoneKeys
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import words
from pyramid_identity.model.record import DAY, SECOND, Row, now
from pyramid_identity.model.tokens import LONGEST_GRACE, LONGEST_LIFETIME

DEFAULT_METHODS = words("external password token oauth1 mapped application_credential ec2credential")
# By provider: the option that names the folder of its keys, and its default.
FOLDERS = {
    formats.FERNET: ("fernet_tokens", "key_repository", "/etc/keystone/fernet-keys/"),
    formats.JWS: ("jwt_tokens", "jws_public_key_repository", "/etc/keystone/jws-keys/public"),
}
EVENT_FIELDS = (
    *("user_id", "project_id", "domain_id", "role_id", "trust_id", "consumer_id", "access_token_id"),
    *("audit_id", "audit_chain_id"),
)
# For how long after the import Keystone may go on issuing tokens.
TIME_TO_SWITCH = DAY


def read(plan: Plan, database: Database, conf: Conf) -> None:
    provider = conf.get("token", "provider", formats.FERNET)
    try:
        keys = _keys(plan, conf, provider)
    except SetupError as error:
        plan.notes.append(f"Keystone's tokens will not be valid here, so clients log in again. {error}")
        return
    until = _trusted_until(conf)
    latest: dict[str, int] = {}
    shapes = set()
    for row in database.rows("revocation_event"):
        fields = _fields(row)
        id, second = KeystoneEvent.id_of(fields), (microseconds(row["issued_before"]) or 0) // SECOND
        latest[id] = max(second, latest.get(id, 0))
        shapes.add(tuple(sorted(fields)))
    for id, second in latest.items():
        plan.add(KeystoneEvent(id=id, issued_before=second, discard_at=until + DAY))  # never before the keys
    accepted = conf.get("jwt_tokens", "jws_accepted_algorithms", ["ES256"], words) if provider == formats.JWS else ()
    record = KeystoneKeys(
        id=provider,
        sealed_keys=json.dumps(keys),
        methods=conf.get("auth", "methods", list(DEFAULT_METHODS), _listed),
        algorithms=[name for name in formats.ALGORITHMS if name in accepted],
        event_shapes=sorted(map(list, shapes)),
        discard_at=until,
    )
    plan.add(record)
    plan.notes.append(f"Keystone's tokens are valid here. Its keys are trusted until {timestamp(until)}, then dropped.")


def _listed(text: str) -> list[str]:
    """As oslo.config splits a list: an empty or repeated entry takes up a bit too."""
    return [each.strip() for each in text.split(",")]


def _keys(plan: Plan, conf: Conf, provider: str) -> list[str]:
    if provider not in FOLDERS:
        raise SetupError(f"[token] provider is {provider}, and only fernet and jws are known.")
    group, option, default = FOLDERS[provider]
    folder = Path(conf.get(group, option, default))
    try:
        paths = [path for path in folder.iterdir() if path.is_file()]
    except OSError as error:
        raise SetupError(f"Cannot read [{group}] {option}, {folder}: {error.strerror}.") from None
    keys = []
    for path in sorted(path for path in paths if provider == formats.JWS or path.name.isdecimal()):
        text = read_text(path).strip()
        try:
            formats.check_key(provider, text)
            keys.append(text)
        except ValueError:
            plan.notes.append(f"{path} holds no key for tokens, and is passed over.")
    if not keys:
        raise SetupError(f"[{group}] {option}, {folder}, holds no key.")
    return keys


def _trusted_until(conf: Conf) -> int:
    """The marks that end these tokens are kept no longer than the two bounds."""
    lifetime = conf.get("token", "expiration", 3600, int) * SECOND
    grace = conf.get("token", "allow_expired_window", 172800, int) * SECOND
    return int(now() + min(TIME_TO_SWITCH + lifetime, LONGEST_LIFETIME) + min(grace, LONGEST_GRACE)) // SECOND * SECOND


def _fields(row: Row) -> dict[str, str]:
    fields = {name: row[name] for name in EVENT_FIELDS if row[name] is not None}
    if expires_at := microseconds(row["expires_at"]):
        fields["expires_at"] = str(expires_at // SECOND)
        if "domain_id" in fields:  # such an event is about one token, and names its scope
            fields["domain_scope_id"] = fields.pop("domain_id")
    return fields
