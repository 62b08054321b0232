"""A consumer gets a request token, a user authorizes it, and the consumer trades it for an access token."""

import hmac
import secrets
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyramid_identity.core.delegation import delegating
from pyramid_identity.core.encryption import keys
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.oauth1.records import AccessToken, Consumer, RequestToken
from pyramid_identity.model.errors import Conflict, Unauthorized
from pyramid_identity.model.record import SECOND, Json, new_id, now

if TYPE_CHECKING:
    from pyramid_identity.features.oauth1.signatures import SignedRequest

METHOD = "oauth1"
SECRET_BYTES = 16
# People copy a verifier by hand, so it has no characters that look alike.
VERIFIER_CHARACTERS = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789"
VERIFIER_LENGTH = 8

Environ = Mapping[str, Any]


def secret_of(unit: Unit, record: Consumer | RequestToken | AccessToken) -> str:
    return keys.open_secret(unit, record.sealed_secret, record.id)


def create_consumer(unit: Unit, attributes: Json) -> Consumer:
    return records.create(unit, Consumer.new({**attributes, **_id_and_secret(unit)}))


def create_request_token(unit: Unit, environ: Environ, project_id: str, seconds: int) -> RequestToken:
    expires_at = _expiry(unit, seconds)
    consumer = _signed(environ).verify(unit)
    token = RequestToken(
        consumer_id=consumer.id,
        project_id=project_id,
        expires_at=expires_at,
        discard_at=expires_at,
        **_id_and_secret(unit),
    )
    return records.create(unit, token)


def authorize(unit: Unit, request_token_id: str, user_id: str, roles: Sequence[Json]) -> str:
    """A user lends these roles to the consumer. Returns the verifier, for the user to hand over."""
    token = records.current(unit, RequestToken, request_token_id)
    if token.has_expired:
        raise Unauthorized("The request token has expired.")
    if token.authorizing_user_id not in (None, user_id):
        raise Conflict("Another user has authorized this request token.")
    role_ids = delegating.role_ids(unit, roles)
    if lacking := set(role_ids) - delegating.held_role_ids(unit, user_id, token.project_id):
        raise Unauthorized(f"The user has no role {min(lacking)} on the requested project.")
    verifier = "".join(secrets.choice(VERIFIER_CHARACTERS) for _ in range(VERIFIER_LENGTH))
    sealed = keys.seal_secret(unit, verifier, token.id)
    records.update(unit, token, {"authorizing_user_id": user_id, "role_ids": role_ids, "sealed_verifier": sealed})
    return verifier


def create_access_token(unit: Unit, environ: Environ, seconds: int) -> AccessToken:
    """Spends the request token."""
    expires_at = _expiry(unit, seconds)
    request = _signed(environ, "oauth_token", "oauth_verifier")
    token = unit.get(RequestToken, request.parameters["oauth_token"])
    if token is None:
        raise request.refusal()
    request.verify(unit, token)
    # It was read before the lock was taken.
    if token.has_expired or unit.get(RequestToken, token.id) != token:
        raise Unauthorized("The request token has expired, or has been used.")
    if not (token.authorizing_user_id and token.sealed_verifier):
        raise Unauthorized("No user has authorized the request token.")
    verifier = keys.open_secret(unit, token.sealed_verifier, token.id)
    if not hmac.compare_digest(verifier.encode(), request.parameters["oauth_verifier"].encode()):
        raise Unauthorized("The oauth_verifier is wrong.")
    records.delete(unit, token)
    access_token = AccessToken(
        consumer_id=token.consumer_id,
        project_id=token.project_id,
        authorizing_user_id=token.authorizing_user_id,
        role_ids=token.role_ids,
        expires_at=expires_at,
        discard_at=delegating.discard_at(expires_at),
        **_id_and_secret(unit),
    )
    return records.create(unit, access_token)


def signing_access_token(unit: Unit, environ: Environ) -> AccessToken:
    """The access token that a login is signed with."""
    request = _signed(environ, "oauth_token")
    token = unit.get(AccessToken, request.parameters["oauth_token"])
    if token is None:
        raise request.refusal()
    request.verify(unit, token)
    return token


def need_access_token(unit: Unit, user_id: str, id: str) -> AccessToken:
    return delegating.need_owned(unit, AccessToken, id, authorizing_user_id=user_id)


def delete_access_token(unit: Unit, user_id: str, id: str) -> None:
    unit.lock()
    records.delete(unit, need_access_token(unit, user_id, id))


def _signed(environ: Environ, *required: str) -> "SignedRequest":
    from pyramid_identity.features.oauth1.signatures import SignedRequest

    return SignedRequest(environ, *required)


def _id_and_secret(unit: Unit) -> Json:
    unit.lock()  # so that the key is not retired meanwhile
    id = new_id()
    return {"id": id, "sealed_secret": keys.seal_secret(unit, secrets.token_hex(SECRET_BYTES), id)}


def _expiry(unit: Unit, seconds: int) -> int | None:
    delegating.need_method(unit, METHOD)
    return now() + seconds * SECOND if seconds else None
