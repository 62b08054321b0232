"""Making and changing providers, their protocols and their mappings."""

from pyramid_identity.core import hierarchy
from pyramid_identity.core.access import deletion
from pyramid_identity.core.access.losses import Losses
from pyramid_identity.core.revocation import marks, predecessor
from pyramid_identity.core.storage import records
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tenancy import projects
from pyramid_identity.features.federation import entitlements, mapping
from pyramid_identity.features.federation.records import Mapping, Protocol, Provider
from pyramid_identity.model.errors import Conflict, Duplicate, Invalid, NotFound
from pyramid_identity.model.record import KEY_LENGTH, Json, new_id, now
from pyramid_identity.model.users import AssertedMembership


def need(unit: Unit, id: str) -> Provider:
    if provider := unit.get(Provider, id):
        return provider
    raise NotFound(f"Could not find Identity Provider: {id[:KEY_LENGTH]}.")


def create(unit: Unit, attributes: Json) -> Provider:
    """Without a `domain_id`, it gets a domain of its own."""
    unit.lock()
    id, domain_id = attributes["id"], attributes.get("domain_id")
    if domain_id:
        hierarchy.need_domain(unit, domain_id)
    # The settings of one would serve the other too.
    if namesake := next((each for each in unit.find(Provider) if each.id.lower() == id.lower()), None):
        raise Duplicate(f"An identity provider with the id {namesake.id} already exists.")
    if not domain_id:
        domain_id, description = new_id(), f"Auto generated federated domain for Identity Provider: {id}"
        projects.create_domain(unit, {"id": domain_id, "name": domain_id, "description": description})
    return records.create(unit, Provider.new({**_with_own_remote_ids(unit, id, attributes), "domain_id": domain_id}))


def update(unit: Unit, id: str, changes: Json, default_ttl: int) -> Provider:
    unit.lock()
    old = need(unit, id)
    new = records.update(unit, old, _with_own_remote_ids(unit, id, changes), fixed=("domain_id",))
    for protocol in unit.find(Protocol, idp_id=id):
        if new.enabled and not old.enabled:
            predecessor.keep_ended(unit, marks.of_sponsor(protocol.id))
        if old.enabled and not new.enabled:
            entitlements.withdraw(unit, protocol)
        elif old.authorization_ttl != new.authorization_ttl:
            _retime(unit, protocol, (new.authorization_ttl or default_ttl) * entitlements.MINUTE)
    return new


def delete(unit: Unit, id: str) -> None:
    unit.lock()
    deletion.delete(unit, need(unit, id))


def _with_own_remote_ids(unit: Unit, id: str, attributes: Json) -> Json:
    if "remote_ids" not in attributes:
        return attributes
    wanted = set(attributes["remote_ids"] or ())
    for other in unit.find(Provider):
        if other.id != id and (shared := wanted.intersection(other.remote_ids)):
            raise Conflict(f"Duplicate remote ID: {min(shared)} is one of the identity provider {other.id}.")
    return {**attributes, "remote_ids": sorted(wanted)}


def _retime(unit: Unit, protocol: Protocol, lifetime: int) -> None:
    """A membership whose time is up stays ended until the next login, so a longer time revives no token."""
    moment, losses = now(), Losses(unit)
    lasting = [each for each in unit.find(AssertedMembership, sponsor_id=protocol.id) if moment < each.expires_at]
    losses.expect([each for each in lasting if each.verified_at + lifetime <= moment])
    for each in lasting:
        unit.replace(each, each.but(expires_at=each.verified_at + lifetime))
    losses.settle()


def need_protocol(unit: Unit, provider_id: str, name: str) -> Protocol:
    if protocol := unit.get(Protocol, Protocol.id_of(provider_id, name)):
        return protocol
    provider_id, name = provider_id[:KEY_LENGTH], name[:KEY_LENGTH]
    raise NotFound(f"Could not find federated protocol {name} for Identity Provider: {provider_id}.")


def create_protocol(unit: Unit, provider_id: str, name: str, attributes: Json) -> Protocol:
    unit.lock()
    _check_mapping_id(unit, attributes)
    protocol = Protocol(
        id=Protocol.id_of(provider_id, name), idp_id=need(unit, provider_id).id, name=name, **attributes
    )
    if unit.get(Protocol, protocol.id):
        raise Duplicate(f"The identity provider {provider_id} already has the protocol {name}.")
    predecessor.keep_ended(unit, marks.of_sponsor(protocol.id))
    return records.create(unit, protocol)


def update_protocol(unit: Unit, provider_id: str, name: str, changes: Json) -> Protocol:
    unit.lock()
    _check_mapping_id(unit, changes)
    return records.update(unit, need_protocol(unit, provider_id, name), changes)


def delete_protocol(unit: Unit, provider_id: str, name: str) -> None:
    unit.lock()
    deletion.delete(unit, need_protocol(unit, provider_id, name))


def _check_mapping_id(unit: Unit, attributes: Json) -> None:
    if "mapping_id" in attributes and unit.get(Mapping, attributes["mapping_id"]) is None:
        raise Invalid(f"Invalid mapping id: {attributes['mapping_id']}")


def create_mapping(unit: Unit, attributes: Json) -> Mapping:
    new = Mapping.new(_given(attributes))
    mapping.check(new.rules, new.schema_version)
    return records.create(unit, new)


def update_mapping(unit: Unit, id: str, changes: Json) -> Mapping:
    """It keeps its schema version unless told otherwise."""
    new = unit.need(Mapping, id).but(**_given(changes))
    mapping.check(new.rules, new.schema_version)  # compiling can be slow, so it comes before the lock
    checked = {"rules": new.rules, "schema_version": new.schema_version}
    return records.update(unit, records.current(unit, Mapping, id), {**changes, **checked})


def _given(attributes: Json) -> Json:
    """Clients send a null or empty `schema_version` for none."""
    return {name: value for name, value in attributes.items() if value or name != "schema_version"}
