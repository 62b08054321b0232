"""Credentials, trusts, application credentials and OAuth."""

import hashlib
import json
from collections.abc import Iterator
from datetime import timedelta

from cryptography.fernet import Fernet

from pyramid_identity.core.tenancy.credentials import EC2
from pyramid_identity.features.keystone import hashes
from pyramid_identity.features.keystone.exporting.people import NOT_CHECKABLE
from pyramid_identity.features.keystone.exporting.rows import Entry, TableRow, moment, parents_first, row
from pyramid_identity.features.keystone.importing import credential_keys
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.features.oauth1.records import AccessToken, Consumer, RequestToken
from pyramid_identity.model.delegations import AccessRule, ApplicationCredential, Trust
from pyramid_identity.model.roles import Role
from pyramid_identity.model.users import Credential


def entries(plan: Plan, conf: Conf, longest: int) -> Iterator[Entry]:
    yield from _credentials(plan, conf)
    yield from _trusts(plan)
    yield from _application_credentials(plan, longest)
    yield from _oauth(plan)


def _credentials(plan: Plan, conf: Conf) -> Iterator[Entry]:
    if not plan.of(Credential):
        return
    key = credential_keys.primary(conf)
    # By this Keystone knows which credentials a rotation has yet to reach.
    key_hash, cipher = hashlib.sha1(key.encode(), usedforsecurity=False).hexdigest(), Fernet(key.strip())
    for credential in list(plan.of(Credential).values()):
        id, type, blob = credential.id, credential.type, credential.sealed_blob
        if credential.access_hash:  # Keystone finds a key pair by its id, and encodes it as JSON once more
            id, type, blob = credential.access_hash, EC2, json.dumps(blob)
        elif type == EC2:
            plan.leave_out(credential, "its type is ec2, and its blob holds no access key")
            continue
        secret = {"encrypted_blob": cipher.encrypt(blob.encode()).decode(), "key_hash": key_hash}
        yield Entry(credential, [row("credential", credential, "user_id project_id extra", id=id, type=type, **secret)])


def _trusts(plan: Plan) -> Iterator[Entry]:
    columns = (
        "id trustor_user_id trustee_user_id project_id impersonation remaining_uses redelegated_trust_id "
        "redelegation_count extra"
    )
    for trust in parents_first(plan.of(Trust), "redelegated_trust_id"):
        roles = [("trust_role", {"trust_id": trust.id, "role_id": id}) for id in set(trust.role_ids)]
        # The older column expires_at stays empty. It is in a unique key, which two trusts of ours may share.
        yield Entry(trust, [row("trust", trust, columns, expires_at_int=trust.expires_at), *roles])


def _application_credentials(plan: Plan, longest: int) -> Iterator[Entry]:
    rule_numbers = {id: number for number, id in enumerate(plan.of(AccessRule), 1)}
    for rule in plan.of(AccessRule).values():
        ids = {"id": rule_numbers[rule.id], "external_id": rule.id}
        yield Entry(rule, [row("access_rule", rule, "user_id service method path", **ids)])
    for number, credential in enumerate(list(plan.of(ApplicationCredential).values()), 1):
        hashed = hashes.exported(credential.secret_hash, longest)
        if not hashed:
            plan.leave_out(credential, NOT_CHECKABLE)
            continue
        columns = "id name description user_id project_id expires_at unrestricted"
        rows = [row("application_credential", credential, columns, internal_id=number, secret_hash=hashed)]
        own = {"application_credential_id": number}
        for id in plan.of(Role).keys() & credential.role_ids:
            rows.append(("application_credential_role", {**own, "role_id": id}))
        # If a rule is not stored, its foreign key keeps the credential out, which would else allow more.
        for id in set(credential.access_rule_ids):
            rows.append(("application_credential_access_rule", {**own, "access_rule_id": rule_numbers.get(id, 0)}))
        yield Entry(credential, rows)


def _oauth(plan: Plan) -> Iterator[Entry]:
    for consumer in plan.of(Consumer).values():
        yield Entry(consumer, [row("consumer", consumer, "id description extra", secret=consumer.sealed_secret)])
    for request in plan.of(RequestToken).values():
        own = {"request_secret": request.sealed_secret, "verifier": request.sealed_verifier}
        yield Entry(request, [_token("request_token", request, requested_project_id=request.project_id, **own)])
    for access in plan.of(AccessToken).values():
        own = {"access_secret": access.sealed_secret, "project_id": access.project_id}
        yield Entry(access, [_token("access_token", access, **own)])


def _token(table: str, token: RequestToken | AccessToken, **own: str | None) -> TableRow:
    expires_at = None
    if token.expires_at and (seconds := moment(token.expires_at)):
        expires_at = f"{seconds + timedelta(microseconds=token.expires_at % 1_000_000):%Y-%m-%dT%H:%M:%S.%fZ}"
    role_ids = json.dumps(token.role_ids) if token.authorizing_user_id else None
    return row(table, token, "id consumer_id authorizing_user_id", role_ids=role_ids, expires_at=expires_at, **own)
