"""EC2 credentials: an access key and a secret that stand for a user on one project."""

import json
import secrets
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from pyramid_identity.core import tokens
from pyramid_identity.core.accounts import inactivity
from pyramid_identity.core.delegation import aws_signatures, delegating
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import credentials
from pyramid_identity.model.errors import NotFound, Unauthorized
from pyramid_identity.model.record import Json
from pyramid_identity.model.users import Credential, User

METHOD = "ec2credential"


class Ec2Key(NamedTuple):
    credential: Credential
    pair: credentials.KeyPair

    @property
    def attributes(self) -> Json:
        """As both API versions show it."""
        origin = self.pair.origin
        return {
            "user_id": self.credential.user_id,
            "tenant_id": self.credential.project_id,
            "access": self.pair.access,
            "secret": self.pair.secret,
            "trust_id": origin.id if origin and origin.type == "trust" else None,
        }


def create(unit: Unit, user_id: str, project_id: str, access: str | None = None, secret: str | None = None) -> Ec2Key:
    """An access key or a secret that is not given is generated."""
    access = access or secrets.token_hex(16)
    blob = json.dumps({"access": access, "secret": secret or secrets.token_hex(16), "trust_id": None})
    credentials.create(unit, {"type": credentials.EC2, "user_id": user_id, "project_id": project_id, "blob": blob})
    return need(unit, access)


def find(unit: Unit, access: str) -> Credential | None:
    return unit.first(Credential, access_hash=credentials.hash_of_access(access))


def need(unit: Unit, access: str, user_id: str | None = None) -> Ec2Key:
    credential = find(unit, access)
    pair = credentials.key_pair_of(unit, credential) if credential else None
    if not (credential and pair and user_id in (None, credential.user_id)):
        raise NotFound("EC2 access key not found.")  # Heat looks for these words
    return Ec2Key(credential, pair)


def of_user(unit: Unit, user_id: str) -> list[Ec2Key]:
    unit.need(User, user_id)
    owned = unit.find(Credential, user_id=user_id)
    return [Ec2Key(each, pair) for each in owned if (pair := credentials.key_pair_of(unit, each))]


def delete(unit: Unit, access: str, user_id: str | None = None) -> None:
    unit.lock()
    credentials.delete(unit, need(unit, access, user_id).credential.id)


def token_for_ec2(unit: Unit, request: Json) -> tokens.Token:
    """For a service alone to ask: whoever has seen a signed request could otherwise turn it into a token."""
    return _log_in(unit, request["access"], lambda secret: aws_signatures.check_ec2(secret, request))


def token_for_s3(unit: Unit, access: str, string_to_sign: bytes, signature: str) -> tokens.Token:
    return _log_in(unit, access, lambda secret: aws_signatures.check_s3(secret, string_to_sign, signature))


def _log_in(unit: Unit, access: str, check: Callable[[str], None]) -> tokens.Token:
    unit.journal.login_methods = (METHOD,)
    delegating.need_method(unit, METHOD)
    key = need(unit, access)
    if not key.pair.secret:
        raise Unauthorized("The EC2 credential has no secret.")
    check(key.pair.secret)
    inactivity.admit(unit, key.credential.user_id)
    proof = replace(delegating.proof_through(unit, key.credential), methods=(METHOD,))
    return tokens.issue(unit, proof, proof.scope)
