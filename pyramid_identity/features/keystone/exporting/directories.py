"""Domain configuration and id mappings: the domains whose users are in LDAP."""

import json
from collections.abc import Iterator

from pyramid_identity.core.directories.options import IDENTITY
from pyramid_identity.core.identity import Identity
from pyramid_identity.features.keystone.exporting.rows import Entry, row
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.directories import DomainConfig, IdMapping

# An option that Keystone does not know would keep it from loading the domain.
OURS_ALONE = ("cache_time", "group_ad_primary", "referral_urls", "tls_cacert")


def entries(plan: Plan, conf: Conf, source: Identity) -> Iterator[Entry]:
    for config in plan.of(DomainConfig).values():
        tables = {"whitelisted_config": config.groups, "sensitive_config": json.loads(config.sealed_secrets or "{}")}
        rows = []
        for table, groups in tables.items():
            for group, name, value in ((group, *each) for group, values in groups.items() for each in values.items()):
                if group in (IDENTITY, "ldap") and name not in OURS_ALONE:
                    rows.append(row(table, config, "domain_id", group=group, option=name, value=json.dumps(value)))
                else:
                    plan.losses.append(f"The {describe(config)} loses [{group}] {name}, which Keystone does not have.")
        yield Entry(config, rows)
    for mapping in plan.of(IdMapping).values():
        yield Entry(mapping, [row("id_mapping", mapping, "domain_id local_id entity_type", public_id=mapping.id)])

    flags = ("domain_specific_drivers_enabled", "domain_configurations_from_database")
    if plan.of(DomainConfig) and not all(conf.flag(IDENTITY, name) for name in flags):
        plan.notes.append(f"Keystone heeds a stored configuration only with [identity] {' and '.join(flags)}.")
    in_ini = [f"identity.domain.{name}" for name in source.configuration.names(r"domain\.(.+)\.driver")]
    in_ini += ["identity.driver.users"] if source.stores.by_area["users"].driver.read_only else []
    plan.notes += (f"Keystone needs its own settings for the directory that {each} names." for each in in_ini)
