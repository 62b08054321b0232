"""Providers, mappings, and who their users are."""

import json
from collections.abc import Collection, Iterator
from operator import attrgetter

from pyramid_identity.features.federation.people import distinct_name
from pyramid_identity.features.federation.records import Link, Mapping, Protocol, Provider, ServiceProvider
from pyramid_identity.features.keystone.exporting.rows import Entry, moment, row
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.record import now
from pyramid_identity.model.users import AssertedMembership, User


def entries(plan: Plan, mapping_columns: Collection[str]) -> Iterator[Entry]:
    for provider in plan.of(Provider).values():
        remote_ids = [("idp_remote_ids", {"idp_id": provider.id, "remote_id": id}) for id in set(provider.remote_ids)]
        main = row("identity_provider", provider, "id domain_id enabled description authorization_ttl")
        yield Entry(provider, [main, *remote_ids])
    for mapping in list(plan.of(Mapping).values()):
        columns = "id schema_version" if "schema_version" in mapping_columns else "id"
        if columns == "id" and mapping.schema_version != "1.0":
            plan.leave_out(mapping, f"this Keystone is too old for schema_version {mapping.schema_version}")
        else:
            yield Entry(mapping, [row("mapping", mapping, columns, rules=json.dumps(json.dumps(mapping.rules)))])
    for protocol in plan.of(Protocol).values():
        columns = "idp_id mapping_id remote_id_attribute"
        yield Entry(protocol, [row("federation_protocol", protocol, columns, id=protocol.name)])
    for partner in plan.of(ServiceProvider).values():
        columns = "id auth_url sp_url enabled description relay_state_prefix"
        yield Entry(partner, [row("service_provider", partner, columns)])
    for link in plan.of(Link).values():
        if link.sponsor_id in plan.of(Protocol):  # in Keystone, a link goes with its protocol
            columns = "user_id idp_id protocol_id unique_id"
            yield Entry(link, [row("federated_user", link, columns, display_name=_display_name(plan, link))])
    yield from _memberships(plan)


def _display_name(plan: Plan, link: Link) -> str | None:
    """It is the name of a user that a login made. In Keystone, namesakes need no telling apart."""
    user = plan.of(User).get(link.user_id)
    if user and link.is_ephemeral and user.name != distinct_name(link.display_name or "", user.id):
        return user.name
    return link.display_name


def _memberships(plan: Plan) -> Iterator[Entry]:
    """Those that still last. Keystone has one for each provider, whatever the protocol."""
    latest = {
        (each.user_id, each.group_id, protocol.idp_id): each
        for each in sorted(plan.of(AssertedMembership).values(), key=attrgetter("verified_at"))
        if now() < each.expires_at and (protocol := plan.of(Protocol).get(each.sponsor_id))
    }
    for (_, _, idp_id), each in latest.items():
        given = {"idp_id": idp_id, "last_verified": moment(each.verified_at)}
        yield Entry(each, [row("expiring_user_group_membership", each, "user_id group_id", **given)])
