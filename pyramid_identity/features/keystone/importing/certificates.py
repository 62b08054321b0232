"""The settings of a Keystone that takes client certificates."""

from collections.abc import Iterator

from pyramid_identity.core.identity import Identity
from pyramid_identity.features.certificates.settings import (
    OAUTH2_METHODS,
    WHOLE_ISSUER,
    Certificates,
    issuer_variable,
    provider_ids,
)
from pyramid_identity.features.federation.records import Mapping
from pyramid_identity.features.keystone.importing.conf import Conf
from pyramid_identity.features.keystone.importing.plan import Plan
from pyramid_identity.model.options import words

PREFIX = "identity.certificates"
PROXY, HEADER = "<the address of the proxy that verifies client certificates>", "ClientCertificate"


def issuers(conf: Conf) -> dict[str, str]:
    """By the id of each one's provider."""
    names = conf.repeated("tokenless_auth", "trusted_issuer")
    return {id: name for name in names for id in provider_ids(name).values()}


def read(plan: Plan, conf: Conf, target: Identity) -> None:
    """Call it once the mappings are read."""
    ours: Certificates = target.features["certificates"]
    methods = [name for name in OAUTH2_METHODS if name in conf.get("oauth2", "oauth2_authn_methods", [name], words)]
    if not methods:
        plan.without_effect.append("[oauth2] oauth2_authn_methods, which names no method that Keystone knows")
    elif set(methods) != ours.oauth2_methods:
        plan.settings.append(f"{PREFIX}.oauth2_methods = {' '.join(methods)}")
    mapping_id = conf.get("oauth2", "oauth2_cert_dn_mapping_id", "oauth2_mapping")
    lines = [f"{PREFIX}.oauth2_mapping = {mapping_id}"] if mapping_id != ours.oauth2_mapping else []
    plan.settings += (line.replace("%", "%%") for line in (*lines, *_tokenless(plan, conf, ours)))
    has_clients = "tls_client_auth" in methods and mapping_id in plan.of(Mapping)
    if (has_clients or issuers(conf)) and not ours.trusted_proxies:
        plan.to_fill_in += (f"{PREFIX}.trusted_proxies = {PROXY}", f"{PREFIX}.header = {HEADER}")


def _tokenless(plan: Plan, conf: Conf, ours: Certificates) -> Iterator[str]:
    if not (trusted := issuers(conf)):
        return
    attribute = conf.get("tokenless_auth", "issuer_attribute", WHOLE_ISSUER)
    try:
        if issuer_variable(attribute) != ours.issuer_attribute:
            yield f"{PREFIX}.issuer_attribute = {attribute}"
    except ValueError as error:
        plan.without_effect.append(f"[tokenless_auth] issuer_attribute, since {PREFIX}.issuer_attribute {error}")
    if (protocol := conf.get("tokenless_auth", "protocol", "x509")) != ours.tokenless_protocol:
        yield f"{PREFIX}.tokenless_protocol = {protocol}"
    if not trusted.keys() <= set(ours.tokenless_issuers.values()):
        yield f"{PREFIX}.tokenless_issuers ="
        yield from (f"    {name}" for name in trusted.values())
