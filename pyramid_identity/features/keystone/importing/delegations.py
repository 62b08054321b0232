"""Credentials, trusts, application credentials and OAuth."""

import json
from contextlib import suppress
from typing import Any

from cryptography.fernet import InvalidToken

from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.features.keystone import hashes
from pyramid_identity.features.keystone.importing import credential_keys
from pyramid_identity.features.keystone.importing.columns import longest_password, record
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.database import Database, from_json, microseconds
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.features.oauth1.records import AccessToken, Consumer, RequestToken
from pyramid_identity.model.delegations import AccessRule, ApplicationCredential, Trust
from pyramid_identity.model.users import Credential


def read(plan: Plan, database: Database, conf: Conf) -> None:
    _credentials(plan, database, conf)
    _trusts(plan, database)
    _application_credentials(plan, database, longest_password(conf))
    _oauth(plan, database)


def _credentials(plan: Plan, database: Database, conf: Conf) -> None:
    folder, rows = credential_keys.folder(conf), list(database.rows("credential"))
    if not rows:
        return
    keys = credential_keys.opener(conf)
    for row in rows:
        credential = record(Credential, row)
        try:
            blob = keys.decrypt(row["encrypted_blob"]).decode()
        except (InvalidToken, ValueError):
            plan.leave_out(credential, f"no key in {folder} decrypts it")
            continue
        if credential.type == credentials.EC2:
            with suppress(ValueError):  # Keystone encodes these as JSON once more
                blob = inner if isinstance(inner := json.loads(blob), str) else blob
        pair = credentials.key_pair_in(credential.type, blob)
        plan.add(credential.but(sealed_blob=blob, access_hash=pair and credentials.hash_of_access(pair.access)))


def _expiry(time: Any) -> dict[str, int | None]:
    expires_at = microseconds(time or None)
    return {"expires_at": expires_at, "discard_at": delegating.discard_at(expires_at)}


def _trusts(plan: Plan, database: Database) -> None:
    roles = database.grouped("trust_role", "trust_id")
    for row in database.rows("trust"):
        if row["deleted_at"] is None:
            # Before Train, these two were kept in `extra`.
            older = from_json(row["extra"]) or {}
            trust = record(
                Trust,
                row,
                role_ids=[each["role_id"] for each in roles[row["id"]]],
                redelegation_count=row["redelegation_count"] or older.get("redelegation_count") or 0,
                redelegated_trust_id=row["redelegated_trust_id"] or older.get("redelegated_trust_id"),
                **_expiry(row["expires_at_int"] or row["expires_at"]),
            )
            plan.add(trust)


def _application_credentials(plan: Plan, database: Database, longest: int) -> None:
    rule_ids = {}
    for row in database.rows("access_rule"):
        rule_ids[row["id"]] = row["external_id"]
        plan.add(record(AccessRule, row, id=row["external_id"]))
    roles = database.grouped("application_credential_role", "application_credential_id")
    rules = database.grouped("application_credential_access_rule", "application_credential_id")
    for row in database.rows("application_credential"):
        credential = record(
            ApplicationCredential,
            row,
            role_ids=[each["role_id"] for each in roles[row["internal_id"]]],
            access_rule_ids=[rule_ids[each["access_rule_id"]] for each in rules[row["internal_id"]]],
            secret_hash=hashes.imported(row["secret_hash"], longest) or "",
        )
        if credential.secret_hash:
            plan.add(credential)
        else:
            plan.leave_out(credential, "Keystone 30 cannot verify its hash either")


def _oauth(plan: Plan, database: Database) -> None:
    for row in database.rows("consumer"):
        plan.add(record(Consumer, row, sealed_secret=row["secret"]))
    for row in database.rows("request_token"):
        token = record(
            RequestToken,
            row,
            project_id=row["requested_project_id"],
            role_ids=from_json(row["role_ids"]) or [],
            sealed_secret=row["request_secret"],
            sealed_verifier=row["verifier"],
            **_expiry(row["expires_at"]),
        )
        plan.add(token)
    for row in database.rows("access_token"):
        role_ids, expiry = from_json(row["role_ids"]), _expiry(row["expires_at"])
        plan.add(record(AccessToken, row, role_ids=role_ids, sealed_secret=row["access_secret"], **expiry))
