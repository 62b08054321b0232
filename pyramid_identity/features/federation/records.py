"""Providers and their protocols, mappings, the users that they know, and the clouds that we are a provider to."""

from collections.abc import Sequence
from dataclasses import field

from pyramid_identity.core.access.sponsors import Sponsorship
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.model.record import Json, Record, Text, hashed_id, stored
from pyramid_identity.model.tokens import Origin
from pyramid_identity.model.users import Sponsor


@stored("identity_provider", belongs_to={"domain_id": "project"})
class Provider(Record):
    domain_id: str  # of its users, unless a mapping names another
    enabled: bool = False
    description: Text | None = None
    remote_ids: Sequence[str] = field(default_factory=list)  # the issuers or entity ids that it goes by
    authorization_ttl: int | None = None  # minutes for which the groups of a login outlast its tokens


@stored("mapping")
class Mapping(Record):
    rules: Sequence[Json]
    schema_version: str = "1.0"


@stored("protocol", indexes=("mapping_id",), belongs_to={"idp_id": "identity_provider"})
class Protocol(Sponsor):
    """Its id is `Protocol.id_of` its provider and its name, which the API shows as the id."""

    idp_id: str
    name: str
    mapping_id: str
    remote_id_attribute: str | None = None

    @staticmethod
    def id_of(provider_id: str, name: str) -> str:
        return Origin(provider_id, name, None).sponsor_id

    @staticmethod
    def is_open(unit: Unit, provider_id: str, name: str) -> bool:
        provider = unit.get(Provider, provider_id)
        return bool(provider and provider.enabled and unit.get(Protocol, Protocol.id_of(provider_id, name)))


@stored(
    "federated_user", indexes=("unique_id",), belongs_to={"user_id": "user", "idp_id": "identity_provider"}, audit=None
)
class Link(Sponsorship):
    """Who a provider's subject is here. It outlasts its protocol, so that making that again loses no user."""

    idp_id: str
    protocol_id: str
    unique_id: str  # the mapped id or name, percent-encoded
    display_name: str | None = None
    grant_ids: Sequence[str] | None = None  # those that its logins made, for `explain`

    @staticmethod
    def id_of(provider_id: str, protocol_id: str, unique_id: str) -> str:
        return hashed_id(provider_id, protocol_id, unique_id)

    @classmethod
    def of(cls, provider_id: str, protocol_id: str, unique_id: str, user_id: str, is_ephemeral: bool) -> "Link":
        return cls(
            id=cls.id_of(provider_id, protocol_id, unique_id),
            idp_id=provider_id,
            protocol_id=protocol_id,
            unique_id=unique_id,
            user_id=user_id,
            sponsor_id=Protocol.id_of(provider_id, protocol_id),
            is_ephemeral=is_ephemeral,
        )

    def is_in_force(self, unit: Unit) -> bool:
        return Protocol.is_open(unit, self.idp_id, self.protocol_id)


@stored("service_provider")
class ServiceProvider(Record):
    auth_url: Text
    sp_url: Text
    enabled: bool = False
    description: Text | None = None
    relay_state_prefix: str = "ss:mem:"


@stored("saml_arrival", audit=None)
class Arrival(Record):
    """An assertion that an ECP client has posted. Its id is that of the assertion's one-time proof."""

    sealed_assertion: Text = field(repr=False)
    discard_at: int
