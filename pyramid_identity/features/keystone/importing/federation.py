"""Providers, mappings, who their users are here, and the settings that Apache held."""

from collections.abc import Iterator, Sequence

from pyramid_identity.core.identity import Identity
from pyramid_identity.features.certificates.settings import WHOLE_ISSUER
from pyramid_identity.features.federation import mapping, records
from pyramid_identity.features.federation.entitlements import MINUTE
from pyramid_identity.features.federation.people import distinct_name
from pyramid_identity.features.federation.records import Link, Protocol, Provider, ServiceProvider
from pyramid_identity.features.federation.settings import Federation
from pyramid_identity.features.keystone.importing import certificates, columns
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.database import Database, from_json, microseconds
from pyramid_identity.features.keystone.importing.plan import Plan, describe
from pyramid_identity.model.errors import Invalid
from pyramid_identity.model.options import words
from pyramid_identity.model.record import now
from pyramid_identity.model.tokens import LONGEST_LIFETIME
from pyramid_identity.model.users import AssertedMembership, User

# By our setting: Keystone's option of the same meaning.
AS_A_PROVIDER = {
    "service_key": "keyfile",
    "service_certificate": "certfile",
    "idp_entity_id": "idp_entity_id",
    "assertion_lifetime": "assertion_expiration_time",
}


def read(plan: Plan, database: Database, conf: Conf, target: Identity) -> None:
    """Call it once the users are read."""
    _read_providers(plan, database)
    _read_mappings(plan, database)
    for row in database.rows("service_provider"):
        plan.add(columns.record(ServiceProvider, row))
    own = {row["user_id"] for table in ("local_user", "nonlocal_user") for row in database.rows(table)}
    for row in database.rows("federated_user"):
        link = Link.of(row["idp_id"], row["protocol_id"], row["unique_id"], row["user_id"], row["user_id"] not in own)
        plan.add(link.but(display_name=row["display_name"]))
    _tell_namesakes_apart(plan)
    default_ttl = conf.get("federation", "default_authorization_ttl", 0, int)
    _read_memberships(plan, database, default_ttl)
    ours: Federation = target.features["federation"]
    plan.settings += (f"identity.federation.{line.replace('%', '%%')}" for line in _settings(plan, conf, ours))
    for provider in plan.of(Provider).values():
        if provider.enabled and ours.connector(provider.id) is None:
            lines = _lines_to_fill_in(plan, conf, provider)
            plan.to_fill_in += (f"identity.federation.{provider.id}.{line}".replace("%", "%%") for line in lines)


def method_names(plan: Plan) -> set[str]:
    """Keystone lists these among its login methods. Here they need no listing."""
    return {"mapped", "openid", "saml2", *(protocol.name for protocol in plan.of(Protocol).values())}


def _read_providers(plan: Plan, database: Database) -> None:
    remote_ids = database.grouped("idp_remote_ids", "idp_id")
    by_setting: dict[str, str] = {}
    for row in sorted(database.rows("identity_provider"), key=lambda row: (not row["enabled"], row["id"].swapcase())):
        provider = columns.record(Provider, row, remote_ids=sorted(each["remote_id"] for each in remote_ids[row["id"]]))
        if (first := by_setting.setdefault(provider.id.lower(), provider.id)) == provider.id:
            plan.add(provider)
        else:
            plan.leave_out(provider, f"its id differs from {first!r} only in case")
    for row in database.rows("federation_protocol"):
        plan.add(columns.record(Protocol, row, id=Protocol.id_of(row["idp_id"], row["id"]), name=row["id"]))


def _read_mappings(plan: Plan, database: Database) -> None:
    for row in database.rows("mapping"):
        rules = from_json(row["rules"])
        rules = from_json(rules) if isinstance(rules, str) else rules  # Keystone encodes them twice
        found = records.Mapping(id=row["id"], rules=rules, schema_version=row.get("schema_version") or "1.0")
        plan.add(found)
        try:
            mapping.check(found.rules, found.schema_version)
        except Invalid as fault:
            plan.losses.append(f"The {describe(found)} may refuse the logins that reach its fault. {fault}")


def _tell_namesakes_apart(plan: Plan) -> None:
    """As a login would. A user with a password keeps its name."""
    ephemeral = {link.user_id for link in plan.of(Link).values() if link.is_ephemeral}
    users = plan.of(User)
    taken = {(user.domain_id, user.name_key) for user in users.values() if user.id not in ephemeral}
    for user in (users[id] for id in sorted(ephemeral & users.keys())):
        if (user.domain_id, user.name_key) in taken:
            plan.add(renamed := user.but(name=distinct_name(user.name, user.id)))
            plan.notes.append(f"The federated {describe(user)} has a namesake, and is shown as {renamed.name!r}.")
        taken.add((user.domain_id, user.name_key))


def _read_memberships(plan: Plan, database: Database, default_ttl: int) -> None:
    """Those that still last, or that a live token may name.

    Keystone does not note by which protocol each came, so it goes to the user's first.
    """
    sponsors = {(link.user_id, link.idp_id): link.sponsor_id for link in reversed(plan.of(Link).values())}
    for row in database.rows("expiring_user_group_membership"):
        provider, sponsor_id = plan.of(Provider).get(row["idp_id"]), sponsors.get((row["user_id"], row["idp_id"]))
        if not (provider and provider.enabled and sponsor_id):
            continue
        verified_at = microseconds(row["last_verified"]) or 0
        expires_at = verified_at + (provider.authorization_ttl or default_ttl) * MINUTE
        if now() < max(expires_at, verified_at + LONGEST_LIFETIME):
            id = AssertedMembership.id_of(row["user_id"], row["group_id"], sponsor_id)
            times = {"since": 0, "verified_at": verified_at, "expires_at": expires_at}
            plan.add(columns.record(AssertedMembership, row, id=id, sponsor_id=sponsor_id, **times))


def _settings(plan: Plan, conf: Conf, ours: Federation) -> Iterator[str]:
    if not set(dashboards := conf.repeated("federation", "trusted_dashboard")) <= set(ours.dashboards):
        yield f"dashboards = {' '.join(dashboards)}"
    if (minutes := conf.get("federation", "default_authorization_ttl", 0, int)) != ours.default_authorization_ttl:
        yield f"default_authorization_ttl = {minutes}"
    held = {"idp_entity_id": ours.idp_entity_id, "assertion_lifetime": str(ours.assertion_lifetime)}
    for setting, option in AS_A_PROVIDER.items() if plan.of(ServiceProvider) else ():
        value = conf.get("saml", option)
        if value and (value != held[setting] if setting in held else not ours.service_pems):
            yield f"{setting} = {value}"


def _lines_to_fill_in(plan: Plan, conf: Conf, provider: Provider) -> Sequence[str]:
    """Keystone does not know how a provider speaks. The names of its protocols and attributes tell."""
    protocols = [each for each in plan.of(Protocol).values() if each.idp_id == provider.id]
    mappings = [plan.of(records.Mapping).get(each.mapping_id) for each in protocols]
    names = [remote["type"] for each in mappings if each for rule in each.rules for remote in rule["remote"]]
    names += (f"{each.name} {each.remote_id_attribute}" for each in protocols)
    is_issuer = provider.id in certificates.issuers(conf)
    if is_issuer and not {each.name for each in protocols} & set(conf.get("auth", "methods", (), words)):
        return ()  # its certificates get no token
    if is_issuer or any(name.startswith("SSL_CLIENT_") for name in names):
        attribute = conf.get("federation", "remote_id_attribute", WHOLE_ISSUER)
        attribute = next(filter(None, (conf.get(each.name, "remote_id_attribute") for each in protocols)), attribute)
        return (
            f"trusted_proxies = {certificates.PROXY}",
            f"certificate_header = {certificates.HEADER}",
            f"remote_id_attribute = {attribute}",
        )
    if any(word in name.lower() for name in names for word in ("oidc", "openid")):
        issuer = provider.remote_ids[0] if len(provider.remote_ids) == 1 else "<the issuer of OIDCProviderMetadataURL>"
        return (
            f"issuer = {issuer}",
            "client_id = <OIDCClientID>",
            "client_secret = <OIDCClientSecret>",
            "callback_path = <the path of OIDCRedirectURI>",
        )
    return (
        "metadata = <the provider's SAML metadata: Shibboleth's MetadataProvider, or MellonIdPMetadataFile>",
        "entity_id = <Shibboleth's entityID, or MellonSPentityId>",
        "callback_path = </Shibboleth.sso/SAML2/POST, or MellonEndpointPath with /postResponse>",
    )
