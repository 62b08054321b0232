"""Checks a provider's Response, by the rules of the Web Browser SSO and ECP profiles."""

import hashlib
import math
import time
from base64 import b64decode
from collections.abc import Callable, Collection
from typing import NamedTuple

from pyramid_identity.features.federation.connectors.interface import OneTimeProof
from pyramid_identity.features.federation.connectors.saml import keys
from pyramid_identity.features.federation.connectors.saml.documents import (
    BEARER,
    SUCCESS,
    Element,
    Flaw,
    every,
    moment,
    only,
    parse,
    quoted,
    tag,
    text_of,
    written,
)
from pyramid_identity.features.federation.connectors.saml.entities import Entity

LEEWAY = 60  # seconds by which clocks may differ
LONGEST_LIFE = 24 * 3600
KNOWN_CONDITIONS = {tag(f"saml:{name}") for name in ("AudienceRestriction", "OneTimeUse", "ProxyRestriction")}


class Expected(NamedTuple):
    audience: str
    recipients: Collection[str]
    request_id: str | None  # None for the answer of another cloud, for which nobody asked


class Relayed(NamedTuple):
    """What an ECP client posted. Nothing in it has been checked."""

    response: Element
    relay_state: str
    issuer: str | None


def posted(field: str) -> Element:
    """From a browser's form."""
    try:
        return parse(b64decode(field))
    except ValueError:
        raise Flaw("SAMLResponse is not base64.") from None


def relayed(body: bytes) -> Relayed:
    envelope = parse(body)
    response = only(envelope, "soap:Body/samlp:Response")
    states = every(envelope, "soap:Header/ecp:RelayState")
    issuers = every(response, "saml:Issuer") + every(response, "saml:Assertion/saml:Issuer")
    return Relayed(response, text_of(states[0]) if states else "", text_of(issuers[0]) if issuers else None)


def signed_assertion(
    response: Element, trusted: Callable[[str], Entity], decrypt: Callable[[Element], Element]
) -> tuple[Element, Entity]:
    """The response's one assertion, and the entity whose signature covers it."""
    if response.tag != tag("samlp:Response"):
        raise Flaw("The message is not a SAML 2 Response.")
    response, signer = _alone(response), None
    if only(response, "samlp:Status/samlp:StatusCode").get("Value") != SUCCESS:
        codes = [each.get("Value", "").rpartition(":")[2] for each in every(response, "samlp:Status//*[@Value]")]
        raise Flaw(f"The provider refused: {quoted(' '.join([*codes, text_of(only(response, 'samlp:Status'))]))}.")
    if keys.is_signed(response):
        signer = trusted(text_of(only(response, "saml:Issuer")))
        try:
            keys.verify(response, signer.signing_certificates())
        except keys.WrongSignature:
            # For ECP, SimpleSAMLphp renames a prefix of an encrypted assertion after it has signed the response.
            # That leaves the response as good as unsigned, and the assertion's own signature must hold.
            if not every(response, "saml:EncryptedAssertion"):
                raise
            signer = None
    found = every(response, "saml:Assertion") + every(response, "saml:EncryptedAssertion")
    if len(found) != 1:
        raise Flaw(f"There must be one assertion, and there are {len(found)}.")
    assertion = _alone(found[0] if found[0].tag == tag("saml:Assertion") else decrypt(found[0]))
    if assertion.tag != tag("saml:Assertion") or assertion.get("Version") != "2.0" or not assertion.get("ID"):
        raise Flaw("The response holds no SAML 2 assertion.")
    issuer = text_of(only(assertion, "saml:Issuer"))
    if any(text_of(each) != issuer for each in every(response, "saml:Issuer")):
        raise Flaw("The response and its assertion have different issuers.")
    if signer is None:
        if not keys.is_signed(assertion):
            raise keys.WrongSignature("Neither the response nor its assertion is signed by the provider.")
        signer = trusted(issuer)
        keys.verify(assertion, signer.signing_certificates())
    return assertion, signer


def _alone(element: Element) -> Element:
    """As a document of its own, so that a signature in it can refer to nothing else."""
    return parse(written(element))


def check(response: Element, assertion: Element, expected: Expected) -> OneTimeProof:
    """That the assertion is for us, for this login, and for now. The response may be unsigned: it can only refuse."""
    if (destination := response.get("Destination")) and destination not in expected.recipients:
        raise Flaw(f"The response's destination is {quoted(destination)}.")
    if response.get("InResponseTo", expected.request_id) != expected.request_id:
        raise Flaw("The response answers another request.")
    _check_conditions(assertion, expected)
    if not (statements := every(assertion, "saml:AuthnStatement")):
        raise Flaw("The assertion does not say that anyone logged in.")
    for statement in statements:
        _check_times(statement, "SessionNotOnOrAfter")
    now, issued = time.time(), moment(assertion, "IssueInstant")
    if issued is None or not now - LONGEST_LIFE < issued <= now + LEEWAY:
        raise Flaw(f"The assertion was issued at {quoted(assertion.get('IssueInstant'))}. Compare the clocks.")
    end = min(_confirmed_until(assertion, expected), issued + LONGEST_LIFE)
    name = f"saml\0{text_of(only(assertion, 'saml:Issuer'))}\0{assertion.get('ID')}"
    # One leeway for the provider's clock, and one for those of the other nodes.
    return OneTimeProof(hashlib.sha256(name.encode()).hexdigest(), math.ceil(end - now) + 2 * LEEWAY)


def _check_conditions(assertion: Element, expected: Expected) -> None:
    for conditions in every(assertion, "saml:Conditions"):
        _check_times(conditions)
        if any(each.tag not in KNOWN_CONDITIONS for each in every(conditions, "*")):
            raise Flaw("The assertion has a condition that is not known here.")
    restrictions = every(assertion, "saml:Conditions/saml:AudienceRestriction")
    if not restrictions and expected.request_id:  # Keystone names a recipient alone
        raise Flaw("The assertion names no audience.")
    for restriction in restrictions:
        if expected.audience not in (audiences := [text_of(each) for each in every(restriction, "saml:Audience")]):
            raise Flaw(f"The assertion's audience is {quoted(' '.join(audiences))}, and not {expected.audience!r}.")


def _confirmed_until(assertion: Element, expected: Expected) -> float:
    """One confirmation must hold now. Another may hold later, so the latest end counts."""
    path = f"saml:SubjectConfirmation[@Method='{BEARER}']/saml:SubjectConfirmationData[@NotOnOrAfter]"
    confirmations = every(only(assertion, "saml:Subject"), path)
    failure = Flaw("The assertion has no bearer confirmation that ends.")
    for data in confirmations:
        try:
            if data.get("Recipient") not in expected.recipients:
                wanted = " or ".join(map(repr, expected.recipients))
                raise Flaw(f"The assertion's recipient is {quoted(data.get('Recipient'))}, and not {wanted}.")
            if data.get("InResponseTo") != expected.request_id:
                raise Flaw("The assertion answers another request, or none.")
            _check_times(data)
        except Flaw as flaw:
            failure = flaw
        else:
            return max(moment(each, "NotOnOrAfter") or 0 for each in confirmations)
    raise failure


def _check_times(element: Element, end_name: str = "NotOnOrAfter") -> None:
    now, start, end = time.time(), moment(element, "NotBefore"), moment(element, end_name)
    if start is not None and now + LEEWAY < start:
        raise Flaw(f"The assertion is not good before {quoted(element.get('NotBefore'))}. Compare the clocks.")
    if end is not None and now - LEEWAY >= end:
        raise Flaw(f"The assertion expired at {quoted(element.get(end_name))}.")
