"""This cloud as an identity provider to another: the SAML that Keystone to Keystone exchanges."""

import json
import secrets
import time
from collections.abc import Sequence
from typing import NamedTuple

from pyramid_identity.features.federation.connectors.saml.documents import (
    BEARER,
    FOR_THE_CLIENT,
    NAMESPACES,
    SAML,
    SUCCESS,
    Element,
    envelope,
    instant,
    make,
    new_id,
    written,
)
from pyramid_identity.features.federation.connectors.saml.keys import KeyPair


class Person(NamedTuple):
    """By names, since ids mean nothing in the other cloud."""

    user: str
    user_domain: str
    project: str
    project_domain: str
    roles: Sequence[str]
    groups: Sequence[tuple[str, str]]  # each with its domain


def response(person: Person, issuer: str, recipient: str, seconds: int, keys: KeyPair) -> Element:
    """It names no audience, since the record of a service provider holds no entity id."""
    now, end = instant(time.time()), instant(time.time() + seconds)
    attributes = {
        "openstack_user": [person.user],
        "openstack_roles": person.roles,
        "openstack_project": [person.project],
        "openstack_project_domain": [person.project_domain],
        "openstack_user_domain": [person.user_domain],
        "openstack_groups": [f"JSON:{json.dumps({'name': n, 'domain': {'name': d}})}" for n, d in person.groups],
    }
    statement = [
        make("saml:Attribute", *map(_value, values), Name=name, NameFormat=f"{SAML}:attrname-format:uri")
        for name, values in attributes.items()
        if values
    ]
    confirmation = make("saml:SubjectConfirmationData", NotOnOrAfter=end, Recipient=recipient)
    context = make(
        "saml:AuthnContext",
        make("saml:AuthnContextClassRef", f"{SAML}:ac:classes:Password"),
        make("saml:AuthenticatingAuthority", issuer),
    )
    assertion = make(
        "saml:Assertion",
        _issuer(issuer),
        make(
            "saml:Subject",
            make("saml:NameID", person.user),
            make("saml:SubjectConfirmation", confirmation, Method=BEARER),
        ),
        make("saml:AuthnStatement", context, AuthnInstant=now, SessionIndex=new_id(), SessionNotOnOrAfter=end),
        make("saml:AttributeStatement", *statement),
        ID=new_id(),
        IssueInstant=now,
        Version="2.0",
    )
    keys.sign(assertion)
    status = make("samlp:Status", make("samlp:StatusCode", Value=SUCCESS))
    about = {"ID": new_id(), "Destination": recipient, "IssueInstant": now, "Version": "2.0"}
    return make("samlp:Response", _issuer(issuer), status, assertion, **about)


def for_ecp(response: Element, relay_state_prefix: str) -> Element:
    return envelope([make("ecp:RelayState", relay_state_prefix + secrets.token_hex(16), **FOR_THE_CLIENT)], response)


def metadata(issuer: str, login_url: str, keys: KeyPair) -> bytes:
    role = make(
        "md:IDPSSODescriptor",
        keys.key_descriptor("signing"),
        make("md:NameIDFormat", f"{SAML}:nameid-format:transient"),
        make("md:SingleSignOnService", Binding=f"{SAML}:bindings:URI", Location=login_url),
        protocolSupportEnumeration=NAMESPACES["samlp"],
    )
    return written(make("md:EntityDescriptor", role, entityID=issuer))


def _issuer(name: str) -> Element:
    return make("saml:Issuer", name, Format=f"{SAML}:nameid-format:entity")


def _value(text: str) -> Element:
    return make("saml:AttributeValue", text)
