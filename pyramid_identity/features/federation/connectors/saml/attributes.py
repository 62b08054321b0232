"""What a mapping sees of an assertion: the names that mod_auth_mellon and mod_shib would give it."""

import re
from collections.abc import Callable, Mapping

from pyramid_identity.features.federation.connectors.saml.documents import SAML, Element, every, only, tag, text_of
from pyramid_identity.features.federation.connectors.saml.entities import Entity

EDU_PERSON, MACE = "urn:oid:1.3.6.1.4.1.5923.1.1.1", "urn:mace:dir:attribute-def"
# Those of the attribute map that Shibboleth comes with.
SHIBBOLETH_NAMES = {
    "urn:oasis:names:tc:SAML:attribute:subject-id": "subject-id",
    "urn:oasis:names:tc:SAML:attribute:pairwise-id": "pairwise-id",
    **dict.fromkeys([f"{EDU_PERSON}.6", f"{MACE}:eduPersonPrincipalName"], "eppn"),
    **dict.fromkeys([f"{EDU_PERSON}.9", f"{MACE}:eduPersonScopedAffiliation"], "affiliation"),
    **dict.fromkeys([f"{EDU_PERSON}.7", f"{MACE}:eduPersonEntitlement"], "entitlement"),
}
SCOPED = {"subject-id", "pairwise-id", "eppn", "affiliation", "eduPersonPrincipalName", "eduPersonScopedAffiliation"}
TARGETED_ID, PERSISTENT = f"{EDU_PERSON}.10", f"{SAML}:nameid-format:persistent"


def of(
    assertion: Element, entity: Entity, audience: str, decrypt: Callable[[Element], Element]
) -> Mapping[str, list[str]]:
    found: dict[str, list[str]] = {}
    subject = only(assertion, "saml:Subject")
    name_ids = every(subject, "saml:NameID") + [decrypt(each) for each in every(subject, "saml:EncryptedID")]
    lasting_ids = [each for each in name_ids if each.get("Format") == PERSISTENT]
    for each in every(assertion, "saml:AttributeStatement/*"):
        attribute = decrypt(each) if each.tag == tag("saml:EncryptedAttribute") else each
        name = attribute.get("Name", "")
        names = [known for known in (name, attribute.get("FriendlyName")) if known]
        names += [f"MELLON_{known}" for known in names] + ([SHIBBOLETH_NAMES[name]] if name in SHIBBOLETH_NAMES else [])
        values = [text for value in every(attribute, "saml:AttributeValue") if (text := text_of(value))]
        bare_names = (known.removeprefix("MELLON_") for known in names)
        if entity.scopes and any(SHIBBOLETH_NAMES.get(bare, bare) in SCOPED for bare in bare_names):
            values = [value for value in values if _is_in_scope(value, entity)]
        for known in names:
            found.setdefault(known, []).extend(values)
        if name == TARGETED_ID:
            lasting_ids += every(attribute, "saml:AttributeValue/saml:NameID")
    # Last, so that no attribute can pose as one of these.
    found["REMOTE_USER"] = found["MELLON_NAME_ID"] = [text for each in name_ids if (text := text_of(each))]
    found["Shib-Identity-Provider"] = found["MELLON_IDP"] = [entity.id]
    found["persistent-id"] = [f"{entity.id}!{audience}!{text}" for each in lasting_ids if (text := text_of(each))]
    return {name: list(dict.fromkeys(values)) for name, values in found.items() if values}


def _is_in_scope(value: str, entity: Entity) -> bool:
    """In a federation, one university must not name the people of another."""
    domain = value.partition("@")[2]
    try:
        return any(
            re.fullmatch(scope if is_pattern else re.escape(scope), domain, re.IGNORECASE | re.ASCII)
            for scope, is_pattern in entity.scopes
        )
    except re.error:
        return False
