"""Consumers, their tokens, and the requests that they have signed."""

from collections.abc import Sequence
from dataclasses import field

from pyramid_identity.model.delegations import Expiring, Loan
from pyramid_identity.model.record import Extensible, Record, Text, stored


@stored("consumer", audit="account", extension="OS-OAUTH1")
class Consumer(Extensible):
    """An OAuth 1.0a client."""

    description: Text | None = None
    sealed_secret: Text = ""


_OWNERS = {"consumer_id": "consumer", "project_id": "project", "authorizing_user_id": "user"}


@stored("request_token", belongs_to=_OWNERS, audit="credential", extension="OS-OAUTH1")
class RequestToken(Expiring):
    consumer_id: str
    project_id: str
    sealed_secret: Text
    discard_at: int | None = None
    # Set when a user authorizes it.
    authorizing_user_id: str | None = None
    role_ids: Sequence[str] = field(default_factory=list)
    sealed_verifier: Text | None = None


@stored("access_token", belongs_to=_OWNERS, audit="credential", extension="OS-OAUTH1")
class AccessToken(Loan):
    lender_field = "authorizing_user_id"
    ignores_asked_scope = True  # keystoneauth passes on the scope in its settings, and counts on that

    consumer_id: str
    project_id: str
    authorizing_user_id: str
    sealed_secret: Text
    discard_at: int | None = None


@stored("nonce", audit=None)
class Nonce(Record):
    """A signed OAuth request that has been served, kept for as long as its timestamp would pass."""

    discard_at: int
