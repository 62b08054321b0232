"""From a provider's checked word to a token."""

from contextlib import suppress

from pyramid_identity.core import tokens
from pyramid_identity.core.accounts import guesses, inactivity
from pyramid_identity.core.logins import login, multi_factor
from pyramid_identity.core.logins.multi_factor import MoreFactorsNeeded
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation import entitlements, mapping, people
from pyramid_identity.features.federation.connectors.interface import Assertion, Attributes, Connector, Refused
from pyramid_identity.features.federation.people import LockNeeded
from pyramid_identity.features.federation.records import Mapping, Protocol, Provider
from pyramid_identity.features.federation.settings import Federation
from pyramid_identity.model.errors import (
    Conflict,
    Contention,
    Forbidden,
    Invalid,
    NotFound,
    ReadOnly,
    Unauthorized,
    Unavailable,
)
from pyramid_identity.model.tokens import Origin, Proof

ATTEMPTS = 3


def way_in(
    unit: Unit, federation: Federation, provider_id: str, protocol_id: str
) -> tuple[Provider, Protocol, Connector]:
    """Raises `Refused` unless a login through this provider and protocol could work."""
    provider, protocol, _ = records_of(unit, provider_id, protocol_id)
    return provider, protocol, _connector(federation, provider_id)


def _connector(federation: Federation, provider_id: str) -> Connector:
    if (connector := federation.connector(provider_id)) is None:
        raise Refused(f"The .ini has no identity.federation.{provider_id}.issuer, .metadata or .trusted_proxies.")
    return connector


def records_of(unit: Unit, provider_id: str, protocol_id: str) -> tuple[Provider, Protocol, Mapping]:
    def read() -> tuple[Provider, Protocol, Mapping]:
        provider = unit.get(Provider, provider_id)
        protocol = unit.get(Protocol, Protocol.id_of(provider_id, protocol_id))
        if provider is None or protocol is None:
            raise Refused("There is no such provider, or it has no such protocol.")
        if not provider.enabled:
            raise Refused("The provider is disabled.")
        if (rules := unit.get(Mapping, protocol.mapping_id)) is None:
            raise Refused(f"The protocol's mapping {protocol.mapping_id!r} does not exist.")
        return provider, protocol, rules

    return unit.remember(("way in", provider_id, protocol_id), read)


def mapped_by(rules: Mapping, attributes: Attributes) -> mapping.Mapped:
    if (mapped := mapping.apply(rules.rules, rules.schema_version, attributes)) is None:
        misses = mapping.misses(rules.rules, attributes)
        raise Refused(" ".join([f"No rule of the mapping {rules.id!r} matches.", *misses]))
    return mapped


def log_in(
    unit: Unit, federation: Federation, provider_id: str, protocol_id: str, assertion: Assertion
) -> tokens.Token:
    """It writes in transactions of its own, since a login may be a GET. `unit` must not hold the lock."""
    once = assertion.one_time_proof
    if once and not guesses.spend(unit, f"federation {once.id}", once.seconds):
        raise Refused("This answer of the provider has been used before.")
    # A lost race is run again here: running the request again would spend the provider's code or answer twice.
    for _ in range(ATTEMPTS):
        with suppress(Contention):
            with unit.apart() as own:
                try:
                    outcome = _issue(own, federation, provider_id, protocol_id, assertion)
                finally:
                    unit.journal.claimed_user_id = own.journal.claimed_user_id
            unit.journal.writes += own.journal.writes
            unit.journal.committed = len(unit.journal.writes)
            if isinstance(outcome, MoreFactorsNeeded):
                raise outcome  # only now, since its receipt rests on the groups that were written
            unit.journal.issued = outcome.claims
            return outcome
    raise Unavailable("The store is too busy. Try again.")


def _issue(
    unit: Unit, federation: Federation, provider_id: str, protocol_id: str, assertion: Assertion
) -> tokens.Token | MoreFactorsNeeded:
    provider, protocol, rules = records_of(unit, provider_id, protocol_id)
    _check_remote_id(provider, protocol, _connector(federation, provider_id), assertion)
    mapped = mapped_by(rules, assertion.attributes)
    try:
        try:
            proof = _settle(unit, federation, provider, protocol, rules, mapped, assertion)
        except LockNeeded:
            unit.lock()
            if records_of(unit, provider_id, protocol_id) != (provider, protocol, rules):
                raise Refused("The provider or its mapping changed during the login.") from None
            proof = _settle(unit, federation, provider, protocol, rules, mapped, assertion)
        multi_factor.check(unit, proof, None)
        return tokens.issue(unit, proof, login.choose_scope(unit, proof, None), unit.lock() if unit.is_locked else None)
    except Refused:
        raise
    except MoreFactorsNeeded as needed:
        return needed
    except Unauthorized:
        raise Refused("The user or its domain is disabled.") from None
    except (Invalid, Forbidden, NotFound, Conflict, ReadOnly) as error:
        raise Refused(f"What the mapping gives cannot be made: {str(error)!r}") from None


def remote_ids_named(protocol: Protocol, connector: Connector, assertion: Assertion) -> list[str]:
    """Empty if a proxy speaks, and nothing says where it names the provider."""
    if assertion.remote_id:
        return [assertion.remote_id]
    attribute = protocol.remote_id_attribute or connector.settings.get("remote_id_attribute")
    return list(assertion.attributes.get(attribute) or [""]) if attribute else []


def _check_remote_id(provider: Provider, protocol: Protocol, connector: Connector, assertion: Assertion) -> None:
    named = remote_ids_named(protocol, connector, assertion)
    if provider.remote_ids and named and not set(named) <= set(provider.remote_ids):
        raise Refused(f"{named[0][:255]!r} is not among the provider's remote_ids.")


def _settle(
    unit: Unit,
    federation: Federation,
    provider: Provider,
    protocol: Protocol,
    rules: Mapping,
    mapped: mapping.Mapped,
    assertion: Assertion,
) -> Proof:
    """Make the user and what it holds match the mapping. Without the lock, the first change raises `LockNeeded`."""
    is_local, groups_as_of = mapped.user["type"] == "local", None
    if is_local:
        user = people.local(unit, provider, mapped.user)
    else:
        user = people.ephemeral(unit, provider, protocol, mapped.user, assertion.attributes.get("REMOTE_USER") or ())
    unit.journal.claimed_user_id = user.id
    if not inactivity.is_enabled(unit, user):
        raise Unauthorized
    if not is_local:
        minutes = provider.authorization_ttl or federation.default_authorization_ttl
        groups_as_of = entitlements.settle_groups(unit, user, protocol, mapped, provider.domain_id, minutes)
        entitlements.settle_projects(unit, user, protocol, mapped, provider.domain_id, rules.schema_version == "3.0")
    if inactivity.is_due(unit, user.id):
        people.writing(unit)
        inactivity.restart(unit, user.id)
    origin = Origin(provider.id, protocol.name, groups_as_of)
    return Proof(user.id, methods=(protocol.name,), notes=origin.notes)
