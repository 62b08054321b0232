"""This cloud as an identity provider to another: the SAML that Keystone to Keystone exchanges."""

import json
import secrets
import time

from pyramid_identity.core.access import memberships
from pyramid_identity.core.storage.unit import Unit
from pyramid_identity.core.tokens import Token
from pyramid_identity.core.tokens.authorization import Authorization
from pyramid_identity.features.federation.connectors.saml.documents import (
    BEARER,
    FOR_THE_CLIENT,
    NAMESPACES,
    SAML,
    SUCCESS,
    Element,
    Flaw,
    envelope,
    instant,
    make,
    new_id,
    written,
)
from pyramid_identity.features.federation.connectors.saml.keys import KeyPair
from pyramid_identity.features.federation.records import ServiceProvider
from pyramid_identity.model.errors import NOT_AUTHORIZED, Forbidden, Invalid
from pyramid_identity.model.projects import Project
from pyramid_identity.model.record import SECOND
from pyramid_identity.model.users import Group


def answer(
    unit: Unit, token: Token, cloud: ServiceProvider, issuer: str, seconds: int, keys: KeyPair, for_ecp: bool
) -> bytes:
    """A signed word on the token's user, which ends no later than the token."""
    if not cloud.enabled:
        raise Forbidden(f"{NOT_AUTHORIZED} The service provider is disabled.")
    if token.claims.delegation:  # the other cloud would give it all that the user's name and groups are worth there
        raise Forbidden(f"{NOT_AUTHORIZED} A token from a trust or another lent credential gets no SAML assertion.")
    end = min(time.time() + seconds, token.claims.expires_at / SECOND)
    try:
        made = _response(_attributes(unit, token.authorization), issuer, cloud.sp_url, instant(end), keys)
        if for_ecp:
            relay_state = (cloud.relay_state_prefix or "") + secrets.token_hex(16)
            made = envelope([make("ecp:RelayState", relay_state, **FOR_THE_CLIENT)], made)
    except Flaw as flaw:
        raise Invalid(str(flaw)) from None
    return written(made)


def _attributes(unit: Unit, held: Authorization) -> dict[str, list[str]]:
    """By names, since ids mean nothing in the other cloud."""
    if not (held.project and held.domain):
        action = "Use a project scoped token when attempting to create a SAML assertion."
        raise Forbidden(f"{NOT_AUTHORIZED.removesuffix('.')}: {action}")
    groups = unit.by_id(Group, memberships.group_ids(unit, held.user.id, held.origin)).values()
    named = ({"name": group.name, "domain": {"name": unit.need(Project, group.domain_id).name}} for group in groups)
    return {
        "openstack_user": [held.user.name],
        "openstack_roles": [role.name for role in held.roles],
        "openstack_project": [held.project.name],
        "openstack_project_domain": [held.domain.name],
        "openstack_user_domain": [held.user_domain.name],
        "openstack_groups": [f"JSON:{json.dumps(group)}" for group in named],
    }


def _response(attributes: dict[str, list[str]], issuer: str, recipient: str, end: str, keys: KeyPair) -> Element:
    """It names no audience, since the record of a service provider holds no entity id."""
    now, (user,) = instant(time.time()), attributes["openstack_user"]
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
            make("saml:NameID", user),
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
