"""What `doctor` finds of providers: whether the store and the .ini agree, and what each provider answers."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from pyramid_identity.core.identity import Identity
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.upkeep.diagnosis import Finding, error, warning
from pyramid_identity.features.federation.connectors.fetching import safe_url
from pyramid_identity.features.federation.records import Mapping, Protocol, Provider
from pyramid_identity.features.federation.settings import Federation


def examine(identity: Identity, unit: Unit) -> Iterator[Finding]:
    federation: Federation = identity.features["federation"]
    providers = unit.find(Provider)
    for name in sorted(federation.connectors.keys() - {provider.id.lower() for provider in providers}):
        yield warning(f"The .ini trusts {name!r}, which is no provider. Run: openstack identity provider create {name}")
    enabled = [provider for provider in providers if provider.enabled]
    issuer_ids = set(identity.features["certificates"].tokenless_issuers.values())  # these need no connector
    for provider in enabled:
        yield from _records(unit, federation, provider, provider.id in issuer_ids)
    with ThreadPoolExecutor(federation.waiting) as threads:  # one that is away takes its whole time-out
        for findings in threads.map(lambda provider: _answers(federation, provider), enabled):
            yield from findings
    yield from _dashboards(federation)
    if federation.service_pems and federation.service_pems.days_left() < 30:
        yield warning(
            "identity.federation.service_certificate ends within 30 days, or has ended. "
            "Issue a new one for the same key, and give it to the partners."
        )


def _records(unit: Unit, federation: Federation, provider: Provider, is_issuer: bool) -> Iterator[Finding]:
    protocols, connector = unit.find(Protocol, idp_id=provider.id), federation.connector(provider.id)
    if protocols and not (connector or is_issuer):
        yield error(
            f"Provider {provider.id!r} has a protocol, but no trust settings, so its logins are refused. "
            f"Set identity.federation.{provider.id}.issuer, .metadata or .trusted_proxies."
        )
    if connector and not protocols:
        yield warning(f"Provider {provider.id!r} has no protocol. Make one with: openstack federation protocol create")
    for protocol in protocols:
        if unit.get(Mapping, protocol.mapping_id) is None:
            yield error(
                f"Protocol {protocol.name!r} of provider {provider.id!r} names the mapping {protocol.mapping_id!r}, "
                "which does not exist. Make it with: openstack mapping create"
            )


def _answers(federation: Federation, provider: Provider) -> list[Finding]:
    connector = federation.connector(provider.id)
    faults = connector.faults(provider.remote_ids) if connector else ()
    return [(error if is_error else warning)(f"Provider {provider.id!r}: {text}") for is_error, text in faults]


def _dashboards(federation: Federation) -> Iterator[Finding]:
    for dashboard in federation.dashboards:
        start = f"identity.federation.dashboards has {dashboard}"
        try:
            safe_url(dashboard)
        except ValueError:
            yield warning(f"{start}, where a token would travel in the clear. Use an https:// URL.")
        if dashboard.rstrip("/").count("/") < 3:
            yield warning(f"{start}, which has no path. Horizon's origin ends in /auth/websso/.")
