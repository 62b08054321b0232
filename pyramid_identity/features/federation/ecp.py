"""Logins of programs by SAML: a client fetches a request, posts its provider's answer, and comes back for the token.

Another cloud's client begins at the second step. After that step the assertion waits in the store, for any node: one
with many groups would not fit a cookie.
"""

import dataclasses
import json
from typing import NamedTuple

from pyramid_identity.core.encryption import keys, sealed
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.features.federation import login
from pyramid_identity.features.federation.connectors.interface import Assertion, OneTimeProof, Refused
from pyramid_identity.features.federation.connectors.saml import answers
from pyramid_identity.features.federation.connectors.saml.connector import SamlConnector
from pyramid_identity.features.federation.connectors.saml.documents import Element, Flaw, quoted
from pyramid_identity.features.federation.records import Arrival, Protocol, Provider
from pyramid_identity.features.federation.settings import Federation
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.record import SECOND, Json, now

REQUEST_SECONDS, TICKET_SECONDS = 600, 120
CONTEXT = "ecp request"


class Posted(NamedTuple):
    """An answer, and the login that it claims to be for."""

    response: Element
    issuer: str
    state: Json | None  # None if we did not ask for it


def begin(unit: Unit, federation: Federation, root_url: str, provider_id: str, protocol_id: str) -> bytes:
    provider, connector = _way_in(unit, federation, provider_id, protocol_id)

    def seal(state: Json) -> str:
        whole = {**state, "way": [provider_id, protocol_id]}
        return sealed.write(unit, whole, now() + REQUEST_SECONDS * SECOND, CONTEXT)

    return connector.begin_ecp(root_url, seal, provider.remote_ids)


def read(unit: Unit, body: bytes) -> Posted:
    try:
        response, relay_state, issuer = answers.relayed(body)
    except Flaw as flaw:
        raise Invalid(f"The body is not a SAML response in a SOAP envelope. {flaw}") from None
    return Posted(response, issuer or "", sealed.read(unit, relay_state, CONTEXT))


def way_of(unit: Unit, federation: Federation, posted: Posted) -> tuple[str, str]:
    """A provider and a protocol. Another cloud's answer names no protocol: its client chooses at the last step."""
    if posted.state:
        return posted.state["way"][0], posted.state["way"][1]
    for provider in sorted(unit.find(Provider), key=lambda provider: not provider.remote_ids):
        connector = federation.connector(provider.id)
        if isinstance(connector, SamlConnector) and connector.speaks_for(posted.issuer, provider.remote_ids):
            protocol = unit.first(Protocol, idp_id=provider.id)
            return provider.id, protocol.name if protocol else ""
    raise Refused(f"No provider with SAML metadata has the remote id {quoted(posted.issuer)}.")


def accept(
    unit: Unit, federation: Federation, root_url: str, provider_id: str, protocol_id: str, posted: Posted
) -> str:
    """Returns a ticket. The record lasts as long as the assertion would pass, so a replay gets none."""
    provider, connector = _way_in(unit, federation, provider_id, protocol_id)
    assertion = connector.finish_ecp(root_url, posted.state, posted.response, provider.remote_ids)
    assert assertion.one_time_proof
    id, seconds = assertion.one_time_proof
    unit.lock()
    if unit.get(Arrival, id):
        raise Refused("This answer of the provider has been used before.")
    content = keys.seal_secret(unit, json.dumps(dataclasses.asdict(assertion)), id)
    unit.insert(Arrival(id=id, sealed_assertion=content, discard_at=now() + max(seconds, TICKET_SECONDS) * SECOND))
    return sealed.write(unit, {"id": id}, now() + TICKET_SECONDS * SECOND, f"ticket of {provider_id}")


def claim(unit: Unit, provider_id: str, ticket: str) -> Assertion | None:
    """The login spends the assertion's proof, so a ticket works once."""
    state = sealed.read(unit, ticket, f"ticket of {provider_id}")
    if not (state and (arrival := unit.get(Arrival, state["id"]))):
        return None
    fields = json.loads(keys.open_secret(unit, arrival.sealed_assertion, arrival.id))
    return Assertion(**fields | {"one_time_proof": OneTimeProof(*fields["one_time_proof"])})


def _way_in(unit: Unit, federation: Federation, provider_id: str, protocol_id: str) -> tuple[Provider, SamlConnector]:
    provider, _, connector = login.way_in(unit, federation, provider_id, protocol_id)
    if not isinstance(connector, SamlConnector):
        raise Refused("The provider has no SAML metadata.")
    return provider, connector
